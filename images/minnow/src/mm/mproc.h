/* MM's part of the process table. Slots are numbered as in the kernel; MM's and FS's own stay empty. */
#ifndef MPROC_H
#define MPROC_H

struct mproc {
	unsigned mp_flags;
	pid_t mp_pid;
	pid_t mp_procgrp;		/* its leader's pid. Every group is a whole session */
	struct mproc *mp_parent;
	uid_t mp_realuid, mp_effuid;
	gid_t mp_realgid, mp_effgid;

	struct mem_map mp_map;
	vir_bytes mp_lowest_guard;	/* the guard page never moves down into data or bss */

	struct sigaction mp_sigact[_NSIG + 1];
	vir_bytes mp_sigreturn;		/* the library's trampoline, which handlers return to */
	sigset_t mp_sigmask;		/* blocked */
	sigset_t mp_sigpending;
	sigset_t mp_saved_mask;		/* while SIGSUSPENDED: the mask to go back to */

	pid_t mp_wpid;			/* while WAITING: for whom, as waitpid puts it */
	int mp_exitstatus;		/* while a ZOMBIE: what wait will report, */
	clock_t mp_utime, mp_stime;	/* and the times to add to the parent's children's */
};

/* mp_flags */
#define IN_USE 0x01
#define WAITING 0x02		/* in wait or waitpid */
#define ZOMBIE 0x04		/* dead, but not yet waited for */
#define PAUSED 0x08		/* in pause or sigsuspend */
#define SIGSUSPENDED 0x10

EXTERN struct mproc mproc[NR_PROCS];

#define INIT_MPROC (&mproc[INIT_PROC_NR])
#define slot_of(rmp) ((int)((rmp) - mproc))
#define is_alive(rmp) (((rmp)->mp_flags & (IN_USE | ZOMBIE)) == IN_USE)

/* Visits every process, zombies too. */
#define for_each_process(rmp) \
	for (struct mproc *rmp = INIT_MPROC; rmp < &mproc[NR_PROCS]; rmp++) \
		if (rmp->mp_flags & IN_USE)

#endif
