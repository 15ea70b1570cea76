/* Acts out an experiment, on any kernel. The first process is the director: it forks all others, and they follow their
 * own parts of the same script.
 */
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>
#include "launch.h"

#define SCRIPT_WORDS 12288

int32_t script[SCRIPT_WORDS];
pid_t started[MAX_STARTED];

static jmp_buf ordered;

static void take_order(int number)
{
	longjmp(ordered, number);
}

int main(int argc, char **argv)
{
	static int place;
	sigset_t orders = 1UL << SIGUSR1;
	int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;

	if (read(file, script, sizeof script) <= 0 || close(file) < 0)
		return 2;
	/* An order may come before its process has run at all, so children inherit the handler, blocked. */
	sigprocmask(SIG_BLOCK, &orders, NULL);
	signal(SIGUSR1, take_order);
	place = direct();

	if (setjmp(ordered) != 0) {
		drop_everything();
		place = latest_order(place);
	}
	sigprocmask(SIG_UNBLOCK, &orders, NULL);
	for (;;)
		place = act(place);
}
