/* Processes that behave in one particular way, for the tests in test/scheduler. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL_SETPROCGROUP SETPROCGROUP
#define CALL_SETSCHEDULE SETSCHEDULE
#define CALL_GETSCHEDULE GETSCHEDULE
#include "../programs/common/report.c"
#include "../programs/common/schedule.c"

#define ORDINARY_USER 7

static int own_group;

/* In hundredths of a tick, roughly. */
static void work(int amount)
{
	for (volatile int loops = 0; loops < 160 * amount; loops++)
		continue;
}

static void on_signal(int number) { (void)number; }
static void spin(void) { }
static void rest(void) { pause(); }
static void dodge(void) { sleep(1); work(60); }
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
	work(125);
	if (fork() > 0)
		_exit(0);
}

static void relay(void)
{
	work(200);
	if (fork() > 0)
		_exit(0);
	setprocgroup(0, own_group);
}

static void spawn(void)
{
	if (fork() == 0) {
		setprocgroup(0, own_group);
		work(200);
		_exit(0);
	}
	wait(NULL);
}

/* Takes turns with a partner in int, which does a fifth of a tick's work in each. */
static _Noreturn void talk(int amount)
{
	int there[2], back[2];
	char token = 0;

	if (pipe(there) < 0 || pipe(back) < 0)
		fail("pipe");
	if (fork() == 0) {
		setprocgroup(0, INT_GROUP);
		while (read(there[0], &token, 1) == 1 && write(back[1], &token, 1) == 1)
			work(20);
	}
	for (;;) {
		write(there[1], &token, 1);
		work(amount);
		read(back[0], &token, 1);
	}
}

static void pair(void) { talk(20); }
static void feed(void) { talk(500); }

/* One in each group wakes in the same tick every second. All but int then compute for a while. */
static void naps(void)
{
	setsid();
	for (int group = 0; group < GROUP_COUNT; group++) {
		if (fork() != 0)
			continue;
		setprocgroup(0, (group + 3) % GROUP_COUNT);
		for (;;) {
			signal(SIGUSR1, on_signal);
			pause();
			work(group == 2 ? 10 : 300);
		}
	}
	signal(SIGUSR1, SIG_IGN);
	setprocgroup(0, BASE_GROUP);
	for (;;) {
		sleep(1);
		kill(0, SIGUSR1);
	}
}

static volatile sig_atomic_t alarm_has_rung;
static void on_alarm(int number) { alarm_has_rung = number; }

static unsigned work_for(int seconds)
{
	unsigned done = 0;

	alarm_has_rung = 0;
	signal(SIGALRM, on_alarm);
	for (alarm(seconds); !alarm_has_rung; done++)
		work(1);
	return done;
}

/* Prints the work that it does in 20 seconds, between a warm-up and a second for others to finish.
 * The time comes from the processor's own counter, since Bochs may lose ticks.
 */
static void count(void)
{
	work_for(3);
	uint64_t start = __builtin_ia32_rdtsc();
	unsigned done = work_for(20);
	unsigned time = (__builtin_ia32_rdtsc() - start) >> 10;
	work_for(1);
	log_line("group %d did %u in %u", own_group, done, time);
	_exit(0);
}

/* Ends just after a tick, so that what the shell starts next has a tick of its own to wake in. */
static int stagger(void)
{
	struct tms unused;

	for (clock_t start = times(&unused); times(&unused) == start;)
		continue;
	return 0;
}

static const struct {
	const char *name;
	void (*act)(void);
} roles[] = {
	{ "spin", spin }, { "rejoin", rejoin }, { "hop", hop }, { "recompute", recompute }, { "reweigh", reweigh },
	{ "switch", switch_policy }, { "write", write_to_null }, { "fork", fork_and_wait }, { "chain", fork_chain },
	{ "pause", rest }, { "dodge", dodge }, { "relay", relay }, { "spawn", spawn }, { "pipe", pair }, { "feed", feed },
	{ "naps", naps }, { "count", count },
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

/* actor ROLE GROUP: joins the group and plays the role without pause. `stagger` and `work` take no group, and end. */
int main(int argc, char **argv)
{
	if (argc == 5)
		return crowd(argv + 2);
	if (strcmp(argv[1], "stagger") == 0)
		return stagger();
	if (strcmp(argv[1], "work") == 0) {
		work(700);
		return 0;
	}
	own_group = atoi(argv[2]);
	for (size_t i = 0; i < sizeof roles / sizeof *roles; i++)
		if (strcmp(argv[1], roles[i].name) == 0 && setprocgroup(0, own_group) == 0)
			for (;;)
				roles[i].act();
	return 1;
}
