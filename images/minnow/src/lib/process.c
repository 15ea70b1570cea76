/* The calls to MM that make, identify and wait for processes, and move the break. */
#include <lib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char _end[];
static char *current_break = _end;

static int call_mm(int number, int argument)
{
	message m = { .m1_i1 = argument };
	return _syscall(MM, number, &m);
}

/* Some calls answer two questions, and this is the second answer. */
static int second_result(int number)
{
	message m = { 0 };
	return _syscall(MM, number, &m) < 0 ? -1 : m.m2_i1;
}

pid_t fork(void) { return call_mm(FORK, 0); }
pid_t getpid(void) { return call_mm(GETPID, 0); }
pid_t getppid(void) { return second_result(GETPID); }
pid_t getpgrp(void) { return call_mm(GETPGRP, 0); }
pid_t setsid(void) { return call_mm(SETSID, 0); }
uid_t getuid(void) { return call_mm(GETUID, 0); }
uid_t geteuid(void) { return second_result(GETUID); }
gid_t getgid(void) { return call_mm(GETGID, 0); }
gid_t getegid(void) { return second_result(GETGID); }
int setuid(uid_t uid) { return call_mm(SETUID, uid); }
int setgid(gid_t gid) { return call_mm(SETGID, gid); }
unsigned alarm(unsigned seconds) { return call_mm(ALARM, seconds); }
int pause(void) { return call_mm(PAUSE, 0); }
int reboot(int how) { return call_mm(REBOOT, how); }

static pid_t collect(int number, pid_t pid, int *status, int options)
{
	message m = { .m1_i1 = pid, .m1_i2 = options };
	pid_t child = _syscall(MM, number, &m);

	if (child > 0 && status)
		*status = m.m2_i1;
	return child;
}

pid_t wait(int *status) { return collect(WAIT, -1, status, 0); }
pid_t waitpid(pid_t pid, int *status, int options) { return collect(WAITPID, pid, status, options); }

int brk(void *end)
{
	message m = { .m1_p1 = end };

	if (_syscall(MM, BRK, &m) < 0)
		return -1;
	current_break = m.m2_p1;
	return 0;
}

void *sbrk(int increment)
{
	char *old = current_break;
	size_t wanted = (size_t)old + increment;

	if (increment < 0 && wanted > (size_t)old) {
		errno = ENOMEM;
		return (void *)-1;
	}
	return increment == 0 || brk((void *)wanted) == 0 ? old : (void *)-1;
}
