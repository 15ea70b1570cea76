/* The first process. It keeps a root shell on each terminal, and collects orphans. */
#include <err.h>
#include <fcntl.h>
#include <minix/com.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define SHELL "/bin/sh"
#define HOME "/root"
#define RETRY_SECONDS 5

static struct terminal {
	const char *device;
	pid_t shell;	/* not positive while there is none */
} terminals[] = { { "/dev/console", 0 }, { "/dev/tty00", 0 } };

#define TERMINALS_END (terminals + sizeof terminals / sizeof *terminals)

static _Noreturn void become_shell(const char *device)
{
	static char *const environment[] = { "HOME=" HOME, "PATH=/bin:/usr/bin", "SHELL=" SHELL, "USER=root", NULL };

	/* The first terminal that a session leader opens becomes its controlling one. */
	setsid();
	if (open(device, O_RDWR) == STDIN_FILENO) {
		dup(STDIN_FILENO);
		dup(STDIN_FILENO);
		chdir(HOME);
		execve(SHELL, (char *[]){ "-sh", NULL }, environment);
		warn("cannot run " SHELL);
	}
	sleep(RETRY_SECONDS);
	_exit(1);
}

/* Returns false if a shell is still missing, which happens while the process table or memory is full. */
static bool start_missing_shells(void)
{
	bool complete = true;

	for (struct terminal *terminal = terminals; terminal < TERMINALS_END; terminal++) {
		if (terminal->shell <= 0 && (terminal->shell = fork()) == 0)
			become_shell(terminal->device);
		complete &= terminal->shell > 0;
	}
	return complete;
}

int main(void)
{
	if (getpid() != INIT_PID)
		return warnx("is already running");
	umask(022);
	for (;;) {
		bool complete = start_missing_shells();
		pid_t ended = waitpid(-1, NULL, complete ? 0 : WNOHANG);

		if (ended <= 0)
			sleep(1);
		for (struct terminal *terminal = terminals; terminal < TERMINALS_END; terminal++)
			if (terminal->shell == ended)
				terminal->shell = 0;
	}
}
