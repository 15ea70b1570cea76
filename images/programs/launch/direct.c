/* The director's steps. The host learns how far the script has got from a system call that no kernel has, because the
 * screen belongs to the user's programs.
 */
#include <lib.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <unistd.h>
#include "launch.h"

#define TELL_HOST 0x7000
#define NO_PROCESS (-1)
#define CLOSED (-1)

/* New processes wait for the end of this pipe, so that all exist before any can take the CPU from us. */
static int gate[2] = {CLOSED, CLOSED};
static clock_t beginning;
static int own_number = -1;
static jmp_buf woken;

/* A status other than 0 says why the step failed. After a failed command, the host decides whether to go on. */
static void tell_host(int label, int status)
{
	message m = {.m1_i1 = label, .m1_i2 = status};

	_syscall(MM, TELL_HOST, &m);
	while (status == NO_PROCESS)
		pause();
}

static clock_t now(void)
{
	struct tms unused;

	return times(&unused);
}

/* To the nearest second, since an alarm has nothing finer. */
static int seconds_until(int second)
{
	int ticks = beginning + second * TICKS_PER_SECOND - now() + TICKS_PER_SECOND / 2;

	return ticks > 0 ? ticks / TICKS_PER_SECOND : 0;
}

static _Noreturn void collect_children(void)
{
	while (wait(NULL) > 0) {}
	for (;;)
		pause();
}

static void wake(int number)
{
	longjmp(woken, number);
}

/* The alarm jumps out, because it may ring before a wait has begun. */
static void wait_until(int second)
{
	sigset_t alarm_only = 1UL << SIGALRM;
	int seconds = seconds_until(second);

	if (seconds == 0)
		return;
	if (setjmp(woken) == 0) {
		signal(SIGALRM, wake);
		alarm(seconds);
		collect_children();
	}
	signal(SIGALRM, SIG_DFL);
	sigprocmask(SIG_UNBLOCK, &alarm_only, NULL);
}

static void close_gate_end(int end)
{
	if (gate[end] != CLOSED)
		close(gate[end]);
	gate[end] = CLOSED;
}

static void release(void)
{
	close_gate_end(0);
	close_gate_end(1);
}

/* This and run() return true in the child. */
static int start(int label, int number)
{
	char byte;

	if (gate[0] == CLOSED && pipe(gate) < 0)
		tell_host(label, NO_PROCESS);
	while (waitpid(-1, NULL, WNOHANG) > 0) {}
	started[number] = fork();
	if (started[number] < 0)
		tell_host(label, NO_PROCESS);
	if (started[number] > 0)
		return 0;
	own_number = number;
	close_gate_end(1);
	read(gate[0], &byte, 1);
	return 1;
}

static int run(int label)
{
	int status = 0;
	pid_t pid = fork();

	if (pid < 0 || (pid > 0 && waitpid(pid, &status, 0) < 0))
		status = NO_PROCESS;
	if (status != 0)
		tell_host(label, status);
	return pid == 0;
}

int direct(void)
{
	char typed[16];

	for (int place = 0;; place = after(place)) {
		int32_t *given = arguments(place);

		switch (script[place]) {
		case RUN:
		case START:
			if (script[place] == RUN ? run(given[0]) : start(given[0], given[2])) {
				release();
				return given[1];
			}
			break;
		case RELEASE:	release();					break;
		case REPORT:	tell_host(given[0], 0);				break;
		case HOLD:	read(STDIN_FILENO, typed, sizeof typed);	break;
		case BEGIN:	beginning = now();				break;
		case AT:	wait_until(given[0]);				break;
		case TELL:	kill(started[given[0]], SIGUSR1);		break;
		case RETIRE:	collect_children();
		case KILL_PROCESS:
			/* Until it has run, it has no session of its own. */
			kill(-started[given[0]], SIGKILL);
			kill(started[given[0]], SIGKILL);
			break;
		default:	act(place);
		}
	}
}

/* Two signals may arrive as one, so the time tells which order is meant. */
int latest_order(int otherwise)
{
	for (int place = 0; script[place] != RETIRE; place = after(place)) {
		int32_t *given = arguments(place);

		if (script[place] == TELL && given[0] == own_number && seconds_until(given[1]) == 0)
			otherwise = given[2];
	}
	return otherwise;
}
