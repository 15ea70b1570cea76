/* The birth and death of processes: fork, exit, wait, and the end of them all at reboot. */
#include "mm.h"
#include <sys/wait.h>
#include <unistd.h>
#include "mproc.h"

#define MAX_PID 30000
#define SLOTS_KEPT_FOR_ROOT 4	/* so that root can still end a fork bomb */
#define ANY_CHILD (-1)

static struct mproc *free_slot(void)
{
	int to_spare = mp->mp_effuid == SUPER_USER ? 0 : SLOTS_KEPT_FOR_ROOT;
	struct mproc *first = NULL;

	for (struct mproc *rmp = INIT_MPROC; rmp < &mproc[NR_PROCS]; rmp++) {
		if (rmp->mp_flags & IN_USE)
			continue;
		if (first == NULL)
			first = rmp;
		if (to_spare-- == 0)
			return first;
	}
	return NULL;
}

/* A pid stays taken while a group is named after it. */
static bool pid_is_taken(pid_t pid)
{
	for_each_process(rmp)
		if (rmp->mp_pid == pid || rmp->mp_procgrp == pid)
			return true;
	return false;
}

static pid_t new_pid(void)
{
	static pid_t last = INIT_PID;

	do
		last = last % MAX_PID + 1;
	while (pid_is_taken(last));
	return last;
}

int do_fork(void)
{
	struct mproc *child = free_slot();
	if (child == NULL)
		return EAGAIN;

	phys_bytes base = alloc_mem(private_size(&mp->mp_map));
	if (base == NO_MEM)
		return ENOMEM;

	pid_t pid = new_pid();
	*child = *mp;
	child->mp_pid = pid;
	child->mp_parent = mp;
	child->mp_map.base = base;
	child->mp_sigpending = 0;

	sys_fork(who, slot_of(child), pid, base);
	tell_fs(FORK, who, slot_of(child), pid);
	reply(slot_of(child), 0);
	return pid;
}

static bool is_wanted(const struct mproc *parent, const struct mproc *child)
{
	pid_t wanted = parent->mp_wpid;

	if (child->mp_parent != parent || child == parent)
		return false;
	if (wanted > 0)
		return child->mp_pid == wanted;
	if (wanted == 0)
		return child->mp_procgrp == parent->mp_procgrp;
	return wanted == ANY_CHILD || -child->mp_procgrp == wanted;
}

/* Ends the parent's wait with this zombie, and frees its slot. */
static void reap(struct mproc *zombie)
{
	struct mproc *parent = zombie->mp_parent;
	message m = {.m_type = zombie->mp_pid, .m2_i1 = zombie->mp_exitstatus};

	sys_reap(slot_of(parent), zombie->mp_utime, zombie->mp_stime);
	zombie->mp_flags = 0;
	parent->mp_flags &= ~WAITING;
	send(slot_of(parent), &m);
}

/* Also serves wait. No process is ever stopped, so WUNTRACED makes no difference. */
int do_waitpid(void)
{
	int options = mm_in.m_type == WAIT ? 0 : mm_in.m1_i2;
	bool has_child = false;

	if (options & ~(WNOHANG | WUNTRACED))
		return EINVAL;
	mp->mp_wpid = mm_in.m_type == WAIT ? ANY_CHILD : mm_in.m1_i1;

	for_each_process(child) {
		if (!is_wanted(mp, child))
			continue;
		if (child->mp_flags & ZOMBIE) {
			reap(child);
			return SUSPEND;
		}
		has_child = true;
	}
	if (!has_child)
		return ECHILD;
	if (options & WNOHANG)
		return 0;
	mp->mp_flags |= WAITING;
	return SUSPEND;
}

static void tell_parent(struct mproc *zombie)
{
	struct mproc *parent = zombie->mp_parent;

	if ((parent->mp_flags & WAITING) && is_wanted(parent, zombie))
		reap(zombie);
	sig_proc(parent, SIGCHLD);
}

/* Takes away all but the slot. Says whether the process controlled a terminal. */
static bool dismantle(struct mproc *rmp)
{
	/* FS may be in the middle of a call for it. Its memory must stay until FS has let go. */
	sys_stop(slot_of(rmp));
	tell_fs(EXIT, slot_of(rmp), 0, 0);

	bool had_terminal = sys_xit(slot_of(rmp), &rmp->mp_utime, &rmp->mp_stime);
	release_memory(rmp);
	rmp->mp_flags = IN_USE | ZOMBIE;
	return had_terminal;
}

void mm_exit(struct mproc *rmp, int wait_status)
{
	if (rmp == INIT_MPROC)
		panic("init died with status 0x%x", wait_status);

	bool had_terminal = dismantle(rmp);
	rmp->mp_exitstatus = wait_status;

	for_each_process(child) {
		if (child->mp_parent != rmp)
			continue;
		child->mp_parent = INIT_MPROC;
		if (child->mp_flags & ZOMBIE)
			tell_parent(child);
	}
	tell_parent(rmp);
	if (had_terminal)
		signal_processes(-rmp->mp_procgrp, SIGHUP, NULL);
}

int do_mm_exit(void)
{
	mm_exit(mp, (mm_in.m1_i1 & BYTE) << 8);
	return SUSPEND;
}

/* Closing every file first frees those that were unlinked while open, and leaves the disk clean. */
int do_reboot(void)
{
	int how = mm_in.m1_i1;

	if (mp->mp_effuid != SUPER_USER)
		return EPERM;
	if (how != RBT_HALT && how != RBT_REBOOT)
		return EINVAL;

	for_each_process(rmp)
		if (is_alive(rmp))
			dismantle(rmp);
	tell_fs(SYNC, 0, 0, 0);
	sys_abort(how);
	return SUSPEND;
}
