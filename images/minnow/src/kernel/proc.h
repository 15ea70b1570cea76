/* The process table and the ready queues. */
#ifndef PROC_H
#define PROC_H

/* A process's registers, in the order in which the processor and entry.S push them. */
struct frame {
	uint32_t edi, esi, ebp, spare, ebx, edx, ecx, eax;
	uint32_t error_code;
	uint32_t eip, cs, eflags, esp, ss;
};

enum proc_kind { KIND_EMPTY, KIND_TASK, KIND_SERVER, KIND_USER, KIND_IDLE };

struct proc {
	struct frame p_reg;		/* entry.S knows where these two are */
	phys_bytes p_cr3;		/* its page directory; 0 for a task */

	int p_nr;
	enum proc_kind p_kind;
	int p_flags;			/* why it cannot run; 0 when it can */
	struct proc *p_nextready;	/* next in its ready queue */
	struct mem_map p_map;

	message *p_messbuf;		/* the message it is blocked on, as the kernel sees it */
	int p_getfrom;			/* while RECEIVING */
	int p_sendto;			/* while SENDING */
	struct proc *p_callerq;		/* the first process waiting to send to this one */
	struct proc *p_sendlink;	/* the next one waiting with this one */
	bool p_notified;		/* a notification awaits its next receive */

	sigset_t p_pending;		/* signals that MM has yet to collect: for this process, */
	sigset_t p_group_pending;	/* for the group that it leads, */
	int p_fault;			/* and the one, if any, for a fault of its own */
	clock_t p_alarm;		/* the uptime at which it gets SIGALRM, or 0 */

	pid_t p_pid;
	char p_name[PROC_NAME_LEN];
	clock_t user_time;		/* ticks that found it running */
	clock_t sys_time;		/* ticks that found a task or server running on its bill */
	clock_t child_utime;		/* the same, summed over the children it has waited for */
	clock_t child_stime;
};

_Static_assert(sizeof(struct frame) == FRAME_SIZE && offsetof(struct proc, p_cr3) == P_CR3, "see layout.h");

/* p_flags */
#define STOPPED 0x01	/* dead, or about to be */
#define SENDING 0x04
#define RECEIVING 0x08
#define SIGNALLED 0x10	/* held until MM has seen to a signal from the kernel */

/* The ready queues, most urgent first. */
#define TASK_Q 0
#define SERVER_Q 1
#define USER_Q 2
#define NQ 3

EXTERN struct proc proc[NR_TASKS + NR_PROCS];	/* the tasks come first */
EXTERN struct proc *proc_ptr;			/* the process that is running */
EXTERN struct proc *bill_ptr;			/* the user who pays for it, or IDLE */
EXTERN struct proc *rdy_head[NQ];
EXTERN struct proc *rdy_tail[NQ];		/* stale while the head is NIL_PROC */

#define NIL_PROC ((struct proc *)0)
#define proc_addr(n) (&proc[NR_TASKS + (n)])
#define proc_number(p) ((p)->p_nr)
#define BEG_PROC_ADDR (&proc[0])
#define BEG_USER_ADDR proc_addr(LOW_USER)
#define END_PROC_ADDR proc_addr(NR_PROCS)

#define isokprocn(n) ((unsigned)(n) + NR_TASKS < NR_TASKS + NR_PROCS)
#define isemptyp(p) ((p)->p_kind == KIND_EMPTY)
#define istaskp(p) ((p)->p_kind == KIND_TASK)
#define isservp(p) ((p)->p_kind == KIND_SERVER)
#define isuserp(p) ((p)->p_kind == KIND_USER)

enum access { FOR_READING, FOR_WRITING };

/* A pointer to these bytes of a process's space, or NULL unless it could use them all that way itself.
 * They must all be data or all be pure text, since the two lie apart in memory. */
static inline void *reach(const struct proc *rp, vir_bytes address, vir_bytes bytes, enum access access)
{
	const struct mem_map *map = &rp->p_map;
	vir_bytes end = address + bytes;

	if (istaskp(rp))
		return (void *)address;
	if (end < address || end > map->data_end)
		return NULL;
	if (end > map->guard && address < map->guard + PAGE_SIZE)
		return NULL;
	if (address >= map->data_start)
		return phys2vir(map->base + address - map->data_start);
	return access == FOR_READING && end <= map->data_start ? phys2vir(map->text_base + address) : NULL;
}

/* The same for the buffer of a request to a driver. */
static inline void *reach_buffer(const message *m_ptr, vir_bytes bytes, enum access access)
{
	return reach(proc_addr(m_ptr->PROC_NR), (vir_bytes)m_ptr->ADDRESS, bytes, access);
}

#endif
