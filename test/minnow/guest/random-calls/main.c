/* random-calls SEED COUNT: has unprivileged workers make random system calls until COUNT have been
 * answered, then prints how often each call met each result, as lines of "call errno times".
 *
 * Workers are expected to wreck themselves. This process stays root, out of their reach, and
 * replaces them. What a worker had not yet reported when it died is not counted.
 */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "random-calls.h"

#define WORKER_CALLS 1024

/* Wide enough for anything, since a worker may have scribbled on its report. */
static int times_seen[UINT8_MAX + 1][UINT8_MAX + 1];
static int answered;

static void become(int user)
{
	if (setgid(user) != 0 || setuid(user) != 0 || geteuid() == 0)
		abort();
}

/* A worker begins with two files and the console, but not the terminal that the results go to. */
static _Noreturn void start_worker(int user, uint32_t seed, int report)
{
	dup2(report, REPORT_FD);
	fcntl(REPORT_FD, F_SETFD, FD_CLOEXEC);
	for (int fd = 0; fd < REPORT_FD; fd++)
		close(fd);
	setsid();
	become(user);
	open("f", O_RDWR | O_CREAT | O_NONBLOCK, 0777);
	open("g", O_RDWR | O_CREAT | O_NONBLOCK, 0777);
	open("/dev/console", O_RDONLY | O_NONBLOCK);
	work(seed, WORKER_CALLS);
}

/* Reaches a worker's children too, wherever they have gone. */
static void signal_all_of(int user, int number)
{
	pid_t pid = fork();

	if (pid == 0) {
		become(user);
		kill(-1, number);
		_exit(0);
	}
	waitpid(pid, NULL, 0);
}

/* Counts until the workers have all gone. After a silent second they are interrupted; if that
 * does not help, killed. */
static void collect(int report, int user)
{
	static struct outcome outcomes[PIPE_BUF / sizeof(struct outcome)];

	for (int silences = 0;;) {
		alarm(1);

		int bytes = read(report, outcomes, sizeof outcomes);

		alarm(0);
		if (bytes == 0)
			return;
		silences = bytes < 0 ? silences + 1 : 0;
		if (silences > 0)
			signal_all_of(user, silences < 4 ? SIGUSR1 : SIGKILL);
		for (int i = 0; i < bytes / (int)sizeof *outcomes; i++) {
			times_seen[outcomes[i].call][outcomes[i].error]++;
			answered += outcomes[i].call != NO_CALL && outcomes[i].call < NCALLS;
		}
	}
}

static void run_worker(int user, uint32_t seed)
{
	int ends[2];
	pid_t pid;

	if (pipe(ends) != 0 || (pid = fork()) < 0) {
		perror("random-calls");
		exit(1);
	}
	if (pid == 0)
		start_worker(user, seed, ends[1]);
	close(ends[1]);
	collect(ends[0], user);
	close(ends[0]);
	signal_all_of(user, SIGKILL);
	waitpid(pid, NULL, 0);
}

int main(int argc, char *argv[])
{
	struct sigaction survive = {.sa_handler = return_from_signal};

	if (argc != 3)
		return 2;
	sigaction(SIGALRM, &survive, NULL);
	sigaction(SIGUSR1, &survive, NULL);
	sigaction(SIGPIPE, &survive, NULL);
	umask(0);
	mkdir(PLAYGROUND, 0777);
	if (chdir(PLAYGROUND) != 0 || chmod("/dev/console", 0666) != 0)
		return 1;

	seed_random(atoi(argv[1]));
	while (answered < atoi(argv[2]))
		run_worker(FIRST_USER + (below(8) == 0), below(UINT32_MAX));

	for (int call = NO_CALL + 1; call < NCALLS; call++) {
		for (int error = 0; error <= UINT8_MAX; error++) {
			if (times_seen[call][error] > 0)
				printf("%d %d %d\n", call, error, times_seen[call][error]);
		}
	}
	return 0;
}
