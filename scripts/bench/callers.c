/* callers getpid|write PROCESSES SECONDS groups|plain: counts the system calls that many processes make. */
#include <fcntl.h>
#include <lib.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t stop;
static int gate[2], counts[2];

static void check(bool ok, const char *what)
{
	if (ok)
		return;
	perror(what);
	exit(1);
}

static void on_stop(int signal)
{
	stop = signal;
}

/* Out of every 14 processes, 5, 5 and 4 join the three groups. */
static void join_group(pid_t pid, int index)
{
	message request = { .m1_i1 = pid, .m1_i2 = 1 + index % 14 / 5 };

	check(_syscall(MM, SETPROCGROUP, &request) == 0, "setprocgroup");
}

/* Each has its own alarm, since an unpatched kernel may starve a parent that would stop them.
 * None exits, because that would be work of another kind inside the measured stretch.
 */
static _Noreturn void make_calls(int sink, int seconds)
{
	unsigned calls = 0;
	char nothing;

	alarm(seconds);
	close(gate[1]);
	read(gate[0], &nothing, 1);
	for (; !stop; calls++) {
		if (sink >= 0)
			write(sink, "", 1);
		else
			getpid();
	}
	write(counts[1], &calls, sizeof calls);
	for (;;)
		pause();
}

int main(int argc, char **argv)
{
	check(argc == 5, "arguments");
	int sink = strcmp(argv[1], "write") == 0 ? open("/dev/null", O_WRONLY) : -1;
	int processes = atoi(argv[2]);
	unsigned total = 0, calls;

	check(pipe(gate) == 0 && pipe(counts) == 0, "pipe");
	signal(SIGALRM, on_stop);
	for (int i = 0; i < processes; i++) {
		pid_t child = fork();

		check(child >= 0, "fork");
		if (child == 0)
			make_calls(sink, atoi(argv[3]));
		if (strcmp(argv[4], "groups") == 0)
			join_group(child, i);
	}

	/* The host reads its instruction counter while everyone sleeps. */
	sleep(1);
	printf("ready\n");
	fflush(stdout);
	sleep(1);
	close(gate[1]);

	for (int i = 0; i < processes; i++, total += calls)
		check(read(counts[0], &calls, sizeof calls) == sizeof calls, "read");
	printf("made %u calls\n", total);
	fflush(stdout);
	return pause();
}
