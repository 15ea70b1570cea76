/* The calls to MM that send, block and catch signals, and sleep, which is made of them. */
#include <lib.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define ALL_SIGNALS ((2UL << _NSIG) - 2)

/* A handler returns here. Four words up, its frame looks like a call of sigreturn(context). */
__attribute__((naked)) static void trampoline(void)
{
	__asm__("addl $16, %esp; jmp sigreturn");
}

int sigreturn(struct sigcontext *context)
{
	message m = { .m2_l1 = context->sc_mask, .m2_i2 = context->sc_flags, .m2_p1 = (char *)context };
	return _syscall(MM, SIGRETURN, &m);
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old)
{
	message m = { .m1_i2 = number, .m1_p1 = (char *)action, .m1_p2 = (char *)old, .m1_p3 = (char *)trampoline };
	return _syscall(MM, SIGACTION, &m);
}

/* The handler stays installed, and its signal is blocked while it runs. */
sighandler_t signal(int number, sighandler_t handler)
{
	struct sigaction old;
	return sigaction(number, &(struct sigaction){ .sa_handler = handler }, &old) < 0 ? SIG_ERR : old.sa_handler;
}

int kill(pid_t pid, int number)
{
	message m = { .m1_i1 = pid, .m1_i2 = number };
	return _syscall(MM, KILL, &m);
}

int raise(int number)
{
	return kill(getpid(), number);
}

/* Makes a call whose request and reply both carry a set. */
static int exchange_sets(int number, int how, sigset_t set, sigset_t *reply)
{
	message m = { .m2_i1 = how, .m2_l1 = set };

	if (_syscall(MM, number, &m) < 0)
		return -1;
	if (reply)
		*reply = m.m2_l1;
	return 0;
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old)
{
	return exchange_sets(SIGPROCMASK, set ? how : SIG_INQUIRE, set ? *set : 0, old);
}

int sigpending(sigset_t *set) { return exchange_sets(SIGPENDING, 0, 0, set); }
int sigsuspend(const sigset_t *mask) { return exchange_sets(SIGSUSPEND, 0, *mask, NULL); }

int sigemptyset(sigset_t *set)
{
	*set = 0;
	return 0;
}

int sigfillset(sigset_t *set)
{
	*set = ALL_SIGNALS;
	return 0;
}

int sigismember(const sigset_t *set, int number)
{
	if (number >= 1 && number <= _NSIG)
		return *set >> number & 1;
	errno = EINVAL;
	return -1;
}

int sigaddset(sigset_t *set, int number)
{
	if (sigismember(set, number) < 0)
		return -1;
	*set |= 1UL << number;
	return 0;
}

int sigdelset(sigset_t *set, int number)
{
	if (sigismember(set, number) < 0)
		return -1;
	*set &= ~(1UL << number);
	return 0;
}

void abort(void)
{
	raise(SIGABRT);
	signal(SIGABRT, SIG_DFL);
	sigprocmask(SIG_UNBLOCK, &(sigset_t){ 1UL << SIGABRT }, NULL);
	raise(SIGABRT);
	_exit(EXIT_FAILURE);
}

static void wake(int number)
{
	(void)number;
}

/* Returns the seconds left when a signal ends the sleep. The caller's own alarm still rings on time. */
unsigned sleep(unsigned seconds)
{
	const sigset_t alarm_only = 1UL << SIGALRM;
	sigset_t mask = 0;
	struct sigaction old;

	if (seconds == 0)
		return 0;
	/* Blocked until sigsuspend, so that the alarm cannot ring unheard. */
	sigprocmask(SIG_BLOCK, &alarm_only, &mask);
	unsigned callers = alarm(seconds);
	unsigned span = callers && callers < seconds ? callers : seconds;
	if (span < seconds)
		alarm(span);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake }, &old);
	sigsuspend(&(sigset_t){ mask & ~alarm_only });
	unsigned left = alarm(0);
	unsigned slept = left < span ? span - left : 0;

	sigaction(SIGALRM, &old, NULL);
	if (callers > slept)
		alarm(callers - slept);
	else if (callers)
		raise(SIGALRM);
	sigprocmask(SIG_SETMASK, &mask, NULL);
	return seconds - slept;
}
