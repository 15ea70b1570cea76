/* Messages and scheduling: the heart of the kernel.
 *
 *   sys_call    a process has trapped to send, receive or both
 *   interrupt   an interrupt handler wakes a task
 *   lock_...    the same machinery, for tasks, which run with interrupts on
 *
 * A process is in a ready queue exactly when its p_flags is 0, and the running process is the head
 * of the first queue that has one. Tasks never preempt each other, and nor do servers.
 */
#include "kernel.h"
#include "proc.h"

static void pick_proc(void);
static void ready(struct proc *rp);
static void unready(struct proc *rp);
static void sched(void);

/* True while a task is changing the queues. Interrupt handlers must then leave them alone. */
static volatile bool switching;

/* The notifications put off for that reason: bit NR_TASKS + n stands for process n. */
static unsigned held;

static inline void set_flags(struct proc *rp, int flags)
{
	if (rp->p_flags == 0)
		unready(rp);
	rp->p_flags |= flags;
}

static inline void clear_flags(struct proc *rp, int flags)
{
	if (rp->p_flags == 0)
		return;
	rp->p_flags &= ~flags;
	if (rp->p_flags == 0)
		ready(rp);
}

static inline bool awaits(const struct proc *rp, int source)
{
	return (rp->p_flags & (SENDING | RECEIVING)) == RECEIVING &&
	       (rp->p_getfrom == ANY || rp->p_getfrom == source);
}

static inline void copy_message(const struct proc *from, struct proc *to)
{
	const message *in = from->p_messbuf;
	message *out = to->p_messbuf;

	/* Word by word: a string instruction takes longer to start than this takes to finish. */
#pragma clang loop unroll(full)
	for (unsigned word = 1; word < sizeof(message) / sizeof(int); word++)
		((volatile int *)out)[word] = ((const int *)in)[word];
	out->m_source = from->p_nr;
}

static void copy_notification(struct proc *to)
{
	to->p_messbuf->m_source = HARDWARE;
	to->p_messbuf->m_type = HARD_INT;
	to->p_notified = false;
}

/* Hands over the caller's message if the other is waiting for it. If not, the caller joins its line. */
static int mini_send(struct proc *caller, struct proc *to)
{
	if (awaits(to, caller->p_nr)) {
		copy_message(caller, to);
		clear_flags(to, RECEIVING);
		return OK;
	}
	/* Nobody may be left waiting for a user, who might never listen. */
	if (!istaskp(to) && !isservp(to))
		return ESRCH;

	struct proc **link = &to->p_callerq;
	while (*link != NIL_PROC)
		link = &(*link)->p_sendlink;
	*link = caller;
	caller->p_sendlink = NIL_PROC;
	caller->p_sendto = to->p_nr;
	set_flags(caller, SENDING);
	return OK;
}

/* Takes a notification or the oldest message from that source, if there is one. */
static bool take_message(struct proc *caller, int source)
{
	if (caller->p_notified && (source == ANY || source == HARDWARE)) {
		copy_notification(caller);
		return true;
	}
	for (struct proc **link = &caller->p_callerq; *link != NIL_PROC; link = &(*link)->p_sendlink) {
		struct proc *sender = *link;

		if (source == ANY || source == sender->p_nr) {
			*link = sender->p_sendlink;
			copy_message(sender, caller);
			clear_flags(sender, SENDING);
			return true;
		}
	}
	return false;
}

static void mini_rec(struct proc *caller, int source)
{
	/* A caller whose request is still in line cannot have its reply yet. */
	if (!(caller->p_flags & SENDING) && take_message(caller, source))
		return;
	caller->p_getfrom = source;
	set_flags(caller, RECEIVING);
}

static int exchange(struct proc *caller, int operation, int partner, vir_bytes address)
{
	if (isuserp(caller) && (operation != BOTH || (partner != MM_PROC_NR && partner != FS_PROC_NR)))
		return EPERM;
	if (!isokprocn(partner) && !(operation == RECEIVE && partner == ANY))
		return ESRCH;
	caller->p_messbuf = reach(caller, address, sizeof(message), FOR_WRITING);
	if (caller->p_messbuf == NULL)
		return EFAULT;

	if (operation & SEND) {
		int result = mini_send(caller, proc_addr(partner));

		if (result != OK)
			return result;
	}
	if (operation & RECEIVE)
		mini_rec(caller, partner);
	return OK;
}

static void notify(struct proc *rp)
{
	rp->p_notified = true;
	if (awaits(rp, HARDWARE)) {
		copy_notification(rp);
		clear_flags(rp, RECEIVING);
		pick_proc();
	}
}

static void release_held(void)
{
	for (struct proc *rp = BEG_PROC_ADDR; held != 0; rp++, held >>= 1)
		if (held & 1)
			notify(rp);
}

/* The result is stored now, even if the caller blocks: nothing that can fail is left by then. */
HOT void sys_call(int operation, int partner, vir_bytes address)
{
	struct proc *caller = proc_ptr;

	caller->p_reg.eax = exchange(caller, operation, partner, address);
	if (held != 0)
		release_held();
}

/* Notifies a task or a server from ring 0. What is held waits for the busy task's next trap. */
void interrupt(int proc_nr)
{
	if (switching)
		held |= 1u << (NR_TASKS + proc_nr);
	else
		notify(proc_addr(proc_nr));
}

/* Takes a dying process out of the line it stands in. Interrupt handlers never touch those lines. */
void cancel_send(struct proc *rp)
{
	if (!(rp->p_flags & SENDING))
		return;

	struct proc **link = &proc_addr(rp->p_sendto)->p_callerq;
	while (*link != rp)
		link = &(*link)->p_sendlink;
	*link = rp->p_sendlink;
}

static inline int queue_of(const struct proc *rp)
{
	return istaskp(rp) ? TASK_Q : isservp(rp) ? SERVER_Q : USER_Q;
}

/* Decides who runs next. The work of tasks and servers is billed to the user who ran last. */
static void pick_proc(void)
{
	if (rdy_head[TASK_Q] != NIL_PROC)
		proc_ptr = rdy_head[TASK_Q];
	else if (rdy_head[SERVER_Q] != NIL_PROC)
		proc_ptr = rdy_head[SERVER_Q];
	else if (rdy_head[USER_Q] != NIL_PROC)
		bill_ptr = proc_ptr = rdy_head[USER_Q];
	else
		bill_ptr = proc_ptr = proc_addr(IDLE);
}

static inline void enqueue_last(int queue, struct proc *rp)
{
	if (rdy_head[queue] == NIL_PROC)
		rdy_head[queue] = rp;
	else
		rdy_tail[queue]->p_nextready = rp;
	rdy_tail[queue] = rp;
	rp->p_nextready = NIL_PROC;
}

/* Queues a process that can run again. A user goes to the front, which favours those that wait a lot. */
static void ready(struct proc *rp)
{
	if (!isuserp(rp) || rdy_head[USER_Q] == NIL_PROC) {
		enqueue_last(queue_of(rp), rp);
		return;
	}
	rp->p_nextready = rdy_head[USER_Q];
	rdy_head[USER_Q] = rp;
}

/* Takes a process out of its queue, wherever in it that is. */
static void unready(struct proc *rp)
{
	int queue = queue_of(rp);
	struct proc *before = NIL_PROC;
	struct proc **link = &rdy_head[queue];

	while (*link != rp) {
		if (*link == NIL_PROC)
			return;
		before = *link;
		link = &before->p_nextready;
	}
	*link = rp->p_nextready;
	if (rdy_tail[queue] == rp)
		rdy_tail[queue] = before;
	if (rp == proc_ptr)
		pick_proc();
}

/* The user at the front has had its quantum: send it to the back. */
static void sched(void)
{
	struct proc *rp = rdy_head[USER_Q];

	if (rp == NIL_PROC)
		return;
	rdy_head[USER_Q] = rp->p_nextready;
	enqueue_last(USER_Q, rp);
	pick_proc();
}

static inline void set_switching(bool value)
{
	barrier();
	switching = value;
	barrier();
}

void lock_notify(int proc_nr)
{
	set_switching(true);
	notify(proc_addr(proc_nr));
	set_switching(false);
}

void lock_pick_proc(void)
{
	set_switching(true);
	pick_proc();
	set_switching(false);
}

void lock_ready(struct proc *rp)
{
	set_switching(true);
	ready(rp);
	set_switching(false);
}

void lock_unready(struct proc *rp)
{
	set_switching(true);
	unready(rp);
	set_switching(false);
}

void lock_sched(void)
{
	set_switching(true);
	sched();
	set_switching(false);
}

void lock_set_flags(struct proc *rp, int flags)
{
	set_switching(true);
	set_flags(rp, flags);
	set_switching(false);
}

void lock_clear_flags(struct proc *rp, int flags)
{
	set_switching(true);
	clear_flags(rp, flags);
	set_switching(false);
}
