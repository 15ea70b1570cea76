/* The system task: it does for MM and FS what needs the process table or another's memory.
 *
 * The servers are trusted to name real processes. Addresses that come from users are always checked.
 * src/lib/syslib/sys_calls.c and src/mm/kernel_calls.c build the requests.
 */
#include "kernel.h"
#include <unistd.h>
#include "proc.h"

static message m;

/* A record that the requesting server passes by address. */
static void *servers_record(const message *m_ptr, const char *address, size_t size, enum access access)
{
	void *record = reach(proc_addr(m_ptr->m_source), (vir_bytes)address, size, access);

	if (record == NULL)
		panic("bad address in request %d to the system task", m_ptr->m_type);
	return record;
}

static struct mem_map *map_in(const message *m_ptr)
{
	return servers_record(m_ptr, m_ptr->m1_p1, sizeof(struct mem_map), FOR_WRITING);
}

/* Makes PROC2 a copy of PROC1 at physical address m1_p1. Like its parent, it then awaits MM's reply. */
static int do_fork(message *m_ptr)
{
	struct proc *rpp = proc_addr(m_ptr->PROC1);
	struct proc *rpc = proc_addr(m_ptr->PROC2);
	struct mem_map map = rpp->p_map;

	map.base = (phys_bytes)m_ptr->m1_p1;
	phys_copy(rpp->p_map.base, map.base, data_bytes(&map));

	*rpc = *rpp;
	rpc->p_nr = m_ptr->PROC2;
	rpc->p_pid = m_ptr->PID;
	rpc->p_flags = RECEIVING;
	rpc->p_messbuf = (message *)((char *)rpp->p_messbuf + (map.base - rpp->p_map.base));
	rpc->p_pending = rpc->p_group_pending = 0;
	rpc->p_alarm = 0;
	install_map(rpc, &map);

	rpc->user_time = rpc->sys_time = 0;
	rpc->child_utime = rpc->child_stime = 0;
	return OK;
}

/* Frees PROC1's slot. The reply has its total times, and in m2_i1 whether it controlled a terminal. */
static int do_xit(message *m_ptr)
{
	struct proc *rc = proc_addr(m_ptr->PROC1);

	m_ptr->m2_i1 = tty_disown(rc);
	m_ptr->m2_l1 = rc->user_time + rc->child_utime;
	m_ptr->m2_l2 = rc->sys_time + rc->child_stime;

	lock_set_flags(rc, STOPPED);
	cancel_send(rc);
	rc->p_flags = STOPPED;
	rc->p_kind = KIND_EMPTY;
	rc->p_map = (struct mem_map){0};
	rc->p_pending = rc->p_group_pending = 0;
	rc->p_fault = 0;
	rc->p_alarm = 0;
	return OK;
}

/* Process m2_i1 has waited for a child, whose times now count among its children's. */
static int do_reap(const message *m_ptr)
{
	struct proc *rp = proc_addr(m_ptr->m2_i1);

	rp->child_utime += m_ptr->m2_l1;
	rp->child_stime += m_ptr->m2_l2;
	return OK;
}

/* Gives PROC1 fresh memory to load a program into. Until SYS_EXEC, copies see text and data as one. */
static int do_newmap(const message *m_ptr)
{
	const struct mem_map *map = map_in(m_ptr);
	vir_bytes size = program_bytes(map);

	memset(phys2vir(map->text_base), 0, size);
	proc_addr(m_ptr->PROC1)->p_map = (struct mem_map){.base = map->text_base, .data_end = size, .guard = size};
	return OK;
}

void start_program(struct proc *rp, const struct mem_map *map, vir_bytes entry, vir_bytes stack)
{
	install_map(rp, map);
	rp->p_reg = (struct frame){
		.eip = entry,
		.cs = has_separate_text(map) ? SEPARATE_CS : USER_CS,
		.eflags = EFLAGS_INTERRUPTS | EFLAGS_IOPL_1,
		.esp = stack,
		.ss = FLAT_DS,
	};
}

/* Starts the program loaded into PROC1, and tells MM through the map if its text is now shared.
 * A successful exec gets no reply, so the process stops waiting for one. */
static int do_exec(const message *m_ptr)
{
	struct proc *rp = proc_addr(m_ptr->PROC1);
	struct mem_map *map = map_in(m_ptr);

	share_text(map);
	memcpy(rp->p_name, servers_record(m_ptr, m_ptr->m1_p2, PROC_NAME_LEN, FOR_READING), PROC_NAME_LEN);
	start_program(rp, map, m_ptr->m1_i2, m_ptr->m1_i3);
	lock_clear_flags(rp, RECEIVING);
	return OK;
}

static int do_copy(const message *m_ptr)
{
	vir_bytes bytes = m_ptr->m1_i3;
	const void *from = reach(proc_addr(m_ptr->PROC1), (vir_bytes)m_ptr->m1_p1, bytes, FOR_READING);
	void *to = reach(proc_addr(m_ptr->PROC2), (vir_bytes)m_ptr->m1_p2, bytes, FOR_WRITING);

	if (bytes == 0)
		return OK;
	if (from == NULL || to == NULL)
		return EFAULT;
	memcpy(to, from, bytes);
	return OK;
}

static int do_check(const message *m_ptr)
{
	vir_bytes bytes = m_ptr->m1_i3;

	return bytes == 0 || reach(proc_addr(m_ptr->PROC1), (vir_bytes)m_ptr->m1_p1, bytes, FOR_READING) ? OK : EFAULT;
}

static int do_times(message *m_ptr)
{
	const struct proc *rp = proc_addr(m_ptr->PROC1);

	lock();		/* all five from the same tick */
	m_ptr->m4_l1 = rp->user_time;
	m_ptr->m4_l2 = rp->sys_time;
	m_ptr->m4_l3 = rp->child_utime;
	m_ptr->m4_l4 = rp->child_stime;
	m_ptr->m4_l5 = get_uptime();
	unlock();
	return OK;
}

static int do_print(const message *m_ptr)
{
	int length = m_ptr->m1_i1;
	const char *text = servers_record(m_ptr, m_ptr->m1_p1, length, FOR_READING);

	if (m_ptr->m_type == SYS_PANIC)
		panic("%s: %.*s", proc_addr(m_ptr->m_source)->p_name, length, text);
	printf("%.*s", length, text);
	return OK;
}

void sys_task(void)
{
	int r;

	for (;;) {
		receive(ANY, &m);
		r = OK;
		switch (m.m_type) {
		case SYS_COPY:		r = do_copy(&m); break;
		case SYS_CHECK:		r = do_check(&m); break;
		case SYS_TIMES:		r = do_times(&m); break;

		case SYS_FORK:		r = do_fork(&m); break;
		case SYS_NEWMAP:	r = do_newmap(&m); break;
		case SYS_EXEC:		r = do_exec(&m); break;
		case SYS_STOP:		lock_set_flags(proc_addr(m.PROC1), STOPPED); break;
		case SYS_XIT:		r = do_xit(&m); break;
		case SYS_REAP:		r = do_reap(&m); break;

		case SYS_MEM:		m.m4_l1 = free_memory_start; m.m4_l2 = free_memory_end; break;
		case SYS_GETMAP:	*map_in(&m) = proc_addr(m.PROC1)->p_map; break;
		case SYS_GETSP:		m.m1_i2 = proc_addr(m.PROC1)->p_reg.esp; break;
		case SYS_BRK:		move_guard(proc_addr(m.PROC1), m.m1_i2); break;

		case SYS_KILL:		cause_sig(proc_addr(m.PROC1), m.m1_i2); break;
		case SYS_GETSIG:	r = do_getsig(&m); break;
		case SYS_ENDSIG:	r = do_endsig(&m); break;
		case SYS_SENDSIG:	r = do_sendsig(&m); break;
		case SYS_SIGRETURN:	r = do_sigreturn(&m); break;

		case SYS_PUTS:		r = do_print(&m); break;
		case SYS_PANIC:		r = do_print(&m); break;
		case SYS_ABORT:		shut_down(m.m1_i1 == RBT_REBOOT); break;
		default:		r = ENOSYS;
		}
		m.m_type = r;
		send(m.m_source, &m);
	}
}
