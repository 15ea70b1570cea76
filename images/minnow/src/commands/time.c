/* time: runs a program and tells how long it took. */
#include <signal.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <time.h>
#include "tool.h"

static void show(const char *label, clock_t ticks)
{
	fprintf(stderr, "%-4s %ld.%02ld\n", label, ticks / CLK_TCK, ticks % CLK_TCK * 100 / CLK_TCK);
}

int main(int argc, char **argv)
{
	struct tms before, after;
	int status;

	if (argc < 2)
		usage("PROGRAM [ARGUMENT]...");
	clock_t start = times(&before);
	pid_t child = fork();
	if (child < 0)
		return warn("cannot start a process");
	if (child == 0)
		become(argv + 1);

	/* An interrupted program's times are still worth telling. */
	signal(SIGINT, SIG_IGN);
	signal(SIGQUIT, SIG_IGN);
	waitpid(child, &status, 0);
	show("real", times(&after) - start);
	show("user", after.tms_cutime - before.tms_cutime);
	show("sys", after.tms_cstime - before.tms_cstime);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
