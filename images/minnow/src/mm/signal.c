/* The system calls that send signals, wait for them and say what they should do. See also deliver.c. */
#include "mm.h"
#include "mproc.h"

/* Bits 0 to _NSIG, but for the signal that always gets through. MINIX 2's sigfillset sets bit 0 too. */
#define BLOCKABLE (((2ul << _NSIG) - 1) & ~(1ul << SIGKILL))

void set_sigmask(struct mproc *rmp, sigset_t mask)
{
	rmp->mp_sigmask = mask & BLOCKABLE;
}

/* Init is safe from every signal that it does not catch, since the system cannot do without it. */
bool is_ignored(const struct mproc *rmp, int number)
{
	sighandler_t handler = rmp->mp_sigact[number].sa_handler;

	return handler == SIG_IGN || (handler == SIG_DFL && (number == SIGCHLD || rmp == INIT_MPROC));
}

/* At exec the handlers go with the old program. What was ignored stays ignored. */
void reset_caught_signals(struct mproc *rmp)
{
	for (int number = 1; number <= _NSIG; number++) {
		struct sigaction *action = &rmp->mp_sigact[number];

		*action = (struct sigaction){.sa_handler = action->sa_handler == SIG_IGN ? SIG_IGN : SIG_DFL};
	}
}

int do_sigaction(void)
{
	int number = mm_in.m1_i2;
	const char *wanted = mm_in.m1_p1;
	char *old = mm_in.m1_p2;
	struct sigaction action;

	if (number < 1 || number > _NSIG)
		return EINVAL;
	if (wanted != NULL && copy_from_caller(&action, wanted, sizeof action) != OK)
		return EFAULT;
	if (wanted != NULL && number == SIGKILL && action.sa_handler != SIG_DFL)
		return EINVAL;
	if (old != NULL && copy_to_caller(old, &mp->mp_sigact[number], sizeof action) != OK)
		return EFAULT;
	if (wanted == NULL)
		return OK;

	mp->mp_sigact[number] = action;
	mp->mp_sigreturn = (vir_bytes)mm_in.m1_p3;
	if (is_ignored(mp, number))
		mp->mp_sigpending &= ~(1ul << number);
	return OK;
}

int do_sigprocmask(void)
{
	sigset_t old = mp->mp_sigmask;
	sigset_t set = mm_in.m2_l1;

	switch (mm_in.m2_i1) {
	case SIG_BLOCK:		set_sigmask(mp, old | set); break;
	case SIG_UNBLOCK:	set_sigmask(mp, old & ~set); break;
	case SIG_SETMASK:	set_sigmask(mp, set); break;
	case SIG_INQUIRE:	break;
	default:		return EINVAL;
	}
	mm_out.m2_l1 = old;
	return OK;
}

int do_sigpending(void)
{
	mm_out.m2_l1 = mp->mp_sigpending & mp->mp_sigmask;
	return OK;
}

int do_pause(void)
{
	mp->mp_flags |= PAUSED;
	return SUSPEND;
}

int do_sigsuspend(void)
{
	mp->mp_saved_mask = mp->mp_sigmask;
	mp->mp_flags |= SIGSUSPENDED;
	set_sigmask(mp, mm_in.m2_l1);
	return do_pause();
}

/* The reply only wakes the process. It goes on from the restored registers and never sees the result. */
int do_sigreturn(void)
{
	int result = sys_sigreturn(who, mm_in.m2_p1);

	if (result == OK)
		set_sigmask(mp, mm_in.m2_l1);
	return result;
}

int do_kill(void)
{
	int number = mm_in.m1_i2;

	if (number < 0 || number > _NSIG)
		return EINVAL;
	return signal_processes(mm_in.m1_i1, number, mp);
}

int do_alarm(void)
{
	return clock_set_alarm(who, mm_in.m1_i1);
}
