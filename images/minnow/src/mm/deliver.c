/* From a raised signal to its effect: nothing, a wait until it is unblocked, a handler, or death. */
#include "mm.h"
#include "mproc.h"

#define EVERYONE (-1)

/* A caught signal ends the call that the process is blocked in, if that call could last for ever. */
static void unpause(struct mproc *rmp)
{
	if (rmp->mp_flags & (PAUSED | WAITING)) {
		rmp->mp_flags &= ~(PAUSED | WAITING | SIGSUSPENDED);
		reply(slot_of(rmp), EINTR);
	} else {
		tell_fs(UNPAUSE, slot_of(rmp), 0, 0);
	}
}

/* Returns false if the signal has to stay pending until MM has served the process's next request. */
static bool run_handler(struct mproc *rmp, int number)
{
	struct sigaction *action = &rmp->mp_sigact[number];
	sigset_t mask_after = rmp->mp_flags & SIGSUSPENDED ? rmp->mp_saved_mask : rmp->mp_sigmask;
	int result = sys_sendsig(slot_of(rmp), number, action->sa_handler, rmp->mp_sigreturn, mask_after);

	if (result == EBUSY)
		return false;
	if (result != OK) {
		mm_exit(rmp, SIGSEGV);	/* its stack has no room for the frame */
		return true;
	}

	set_sigmask(rmp, rmp->mp_sigmask | action->sa_mask | (action->sa_flags & SA_NODEFER ? 0 : 1ul << number));
	if (action->sa_flags & SA_RESETHAND)
		action->sa_handler = SIG_DFL;
	unpause(rmp);
	return true;
}

/* Acts on every pending signal that is not blocked. */
void check_pending(struct mproc *rmp)
{
	sigset_t due;

	while (is_alive(rmp) && (due = rmp->mp_sigpending & ~rmp->mp_sigmask) != 0) {
		int number = due & 1ul << SIGKILL ? SIGKILL : __builtin_ctzl(due);

		if (is_ignored(rmp, number))
			;
		else if (rmp->mp_sigact[number].sa_handler == SIG_DFL)
			mm_exit(rmp, number);
		else if (!run_handler(rmp, number))
			return;
		rmp->mp_sigpending &= ~(1ul << number);
	}
}

void sig_proc(struct mproc *rmp, int number)
{
	if (!is_alive(rmp) || rmp->mp_sigact[number].sa_handler == SIG_IGN)
		return;
	rmp->mp_sigpending |= 1ul << number;
	check_pending(rmp);
}

static bool is_target(const struct mproc *rmp, pid_t target)
{
	if (target == EVERYONE)
		return rmp != INIT_MPROC;
	return target > 0 ? rmp->mp_pid == target : -rmp->mp_procgrp == target;
}

static bool may_signal(const struct mproc *sender, const struct mproc *rmp)
{
	return sender == NULL || sender->mp_effuid == SUPER_USER ||
	       sender->mp_realuid == rmp->mp_realuid || sender->mp_realuid == rmp->mp_effuid ||
	       sender->mp_effuid == rmp->mp_realuid || sender->mp_effuid == rmp->mp_effuid;
}

/* Target and result are as for kill; signal 0 only checks. Without a sender it comes from the system. */
int signal_processes(pid_t target, int number, const struct mproc *sender)
{
	int result = ESRCH;

	if (target == 0 && sender != NULL)
		target = -sender->mp_procgrp;

	for_each_process(rmp) {
		if (!is_target(rmp, target))
			continue;
		if (!may_signal(sender, rmp)) {
			result = result == OK ? OK : EPERM;
			continue;
		}
		result = OK;
		if (number != 0)
			sig_proc(rmp, number);
	}
	return result;
}

/* The instruction would only fault again, so a fault that cannot be caught now is fatal. */
static void check_fault(struct mproc *rmp, int number)
{
	if (is_ignored(rmp, number) || (rmp->mp_sigmask & 1ul << number))
		mm_exit(rmp, number);
}

/* The kernel has news of faults, alarms, broken pipes or signal keys. */
void take_kernel_signals(void)
{
	struct kernel_signals news;

	for (int slot = LOW_USER; sys_getsig(slot, &news); slot = news.slot + 1) {
		struct mproc *rmp = &mproc[news.slot];

		if (news.fault != 0)
			check_fault(rmp, news.fault);
		for (int number = 1; number <= _NSIG; number++) {
			if (news.for_group & 1ul << number)
				signal_processes(-rmp->mp_procgrp, number, NULL);
			if (news.own & 1ul << number)
				sig_proc(rmp, number);
		}
		if (is_alive(rmp))
			sys_endsig(news.slot);
	}
}
