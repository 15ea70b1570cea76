/* Processes that behave in one particular way, for the tests in test/scheduler. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL_SETPROCGROUP SETPROCGROUP
#define CALL_SETSCHEDULE SETSCHEDULE
#define CALL_GETSCHEDULE GETSCHEDULE
#include "../programs/common/report.c"
#include "../programs/common/schedule.c"

#define ORDINARY_USER 7

static void spin(void) { }
static void rejoin(void) { setprocgroup(0, IO_GROUP); }
static void hop(void) { setprocgroup(0, BASE_GROUP); setprocgroup(0, IO_GROUP); }
static void recompute(void) { setschedule(0, 0, 0, 0); }
static void reweigh(void) { setschedule(10, 4, 2, 0); setschedule(5, 2, 1, 0); }

static void write_to_null(void)
{
	static int sink;

	if (sink == 0)
		sink = open("/dev/null", O_WRONLY);
	write(sink, "", 1);
}

static void switch_policy(void)
{
	setschedule(0, 0, 0, SMOOTH_POLICY);
	setschedule(0, 0, 0, COUNTER_POLICY);
}

static void fork_and_wait(void)
{
	if (fork() == 0)
		_exit(0);
	wait(NULL);
}

/* Each child is new, so it comes with a full quantum. As root, its zombies could
 * also take the slots that are kept for the test's own shell.
 */
static void fork_chain(void)
{
	static bool is_user;

	if (!is_user)
		is_user = setuid(ORDINARY_USER) == 0;
	/* About a tick of work. A faster chain outruns init, fills the table and stalls by itself. */
	for (volatile int loops = 0; loops < 20000; loops++)
		continue;
	if (fork() > 0)
		_exit(0);
}

static const struct {
	const char *name;
	void (*act)(void);
} roles[] = {
	{ "spin", spin }, { "rejoin", rejoin }, { "hop", hop }, { "recompute", recompute }, { "reweigh", reweigh },
	{ "switch", switch_policy }, { "write", write_to_null }, { "fork", fork_and_wait }, { "chain", fork_chain },
};

/* actor crowd INT CAL IO: runs schedstat while the groups have that many members. */
static int crowd(char **counts)
{
	static pid_t members[200];
	int total = 0, status;

	for (int group = INT_GROUP; group < GROUP_COUNT; group++) {
		for (int n = atoi(counts[group - INT_GROUP]); n > 0; n--) {
			if ((members[total] = fork()) == 0)
				pause();
			if (members[total] < 0 || setprocgroup(members[total++], group) < 0)
				fail("crowd");
		}
	}
	if (fork() == 0)
		_exit(execl("/bin/schedstat", "schedstat", NULL));
	wait(&status);
	while (total > 0 && kill(members[--total], SIGKILL) == 0)
		wait(NULL);
	return status;
}

/* actor ROLE GROUP: joins the group and plays the role without pause. */
int main(int argc, char **argv)
{
	if (argc == 5)
		return crowd(argv + 2);
	for (size_t i = 0; i < sizeof roles / sizeof *roles; i++)
		if (strcmp(argv[1], roles[i].name) == 0 && setprocgroup(0, atoi(argv[2])) == 0)
			for (;;)
				roles[i].act();
	return 1;
}
