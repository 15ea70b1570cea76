/* MM's requests to FS and to the tasks, as functions. src/kernel/system.c is the other end of most. */
#include "mm.h"

int tell_fs(int type, int proc_nr, int second, int third)
{
	message m = {.PROC1 = proc_nr, .m1_i2 = second, .m1_i3 = third};

	return _taskcall(FS_PROC_NR, type, &m);
}

int copy_from_caller(void *to, const void *from, vir_bytes bytes)
{
	return sys_copy(who, (vir_bytes)from, MM_PROC_NR, (vir_bytes)to, bytes);
}

int copy_to_caller(void *to, const void *from, vir_bytes bytes)
{
	return sys_copy(MM_PROC_NR, (vir_bytes)from, who, (vir_bytes)to, bytes);
}

void sys_mem(phys_bytes *start, phys_bytes *end)
{
	message m;

	_taskcall(SYSTASK, SYS_MEM, &m);
	*start = m.m4_l1;
	*end = m.m4_l2;
}

void sys_getmap(int proc_nr, struct mem_map *map)
{
	_taskcall(SYSTASK, SYS_GETMAP, &(message){.PROC1 = proc_nr, .m1_p1 = (char *)map});
}

vir_bytes sys_getsp(int proc_nr)
{
	message m = {.PROC1 = proc_nr};

	_taskcall(SYSTASK, SYS_GETSP, &m);
	return m.m1_i2;
}

void sys_brk(int proc_nr, vir_bytes guard)
{
	_taskcall(SYSTASK, SYS_BRK, &(message){.PROC1 = proc_nr, .m1_i2 = guard});
}

void sys_fork(int parent_nr, int child_nr, pid_t child_pid, phys_bytes base)
{
	message m = {.PROC1 = parent_nr, .PROC2 = child_nr, .PID = child_pid, .m1_p1 = (char *)base};

	_taskcall(SYSTASK, SYS_FORK, &m);
}

void sys_newmap(int proc_nr, struct mem_map *map)
{
	_taskcall(SYSTASK, SYS_NEWMAP, &(message){.PROC1 = proc_nr, .m1_p1 = (char *)map});
}

void sys_exec(int proc_nr, struct mem_map *map, vir_bytes entry, vir_bytes stack, char name[PROC_NAME_LEN])
{
	message m = {.PROC1 = proc_nr, .m1_i2 = entry, .m1_i3 = stack, .m1_p1 = (char *)map, .m1_p2 = name};

	_taskcall(SYSTASK, SYS_EXEC, &m);
}

void sys_stop(int proc_nr)
{
	_taskcall(SYSTASK, SYS_STOP, &(message){.PROC1 = proc_nr});
}

/* Says whether the process controlled a terminal. */
bool sys_xit(int proc_nr, clock_t *user_time, clock_t *system_time)
{
	message m = {.PROC1 = proc_nr};

	_taskcall(SYSTASK, SYS_XIT, &m);
	*user_time = m.m2_l1;
	*system_time = m.m2_l2;
	return m.m2_i1;
}

void sys_reap(int parent_nr, clock_t user_time, clock_t system_time)
{
	_taskcall(SYSTASK, SYS_REAP, &(message){.m2_i1 = parent_nr, .m2_l1 = user_time, .m2_l2 = system_time});
}

/* Says whether any process from this slot on had signals to collect. */
bool sys_getsig(int first_slot, struct kernel_signals *signals)
{
	message m = {.m4_l1 = first_slot};
	int result = _taskcall(SYSTASK, SYS_GETSIG, &m);

	*signals = (struct kernel_signals){.slot = m.m4_l1, .own = m.m4_l2, .for_group = m.m4_l3, .fault = m.m4_l4};
	return result == OK;
}

void sys_endsig(int proc_nr)
{
	_taskcall(SYSTASK, SYS_ENDSIG, &(message){.PROC1 = proc_nr});
}

int sys_sendsig(int proc_nr, int number, sighandler_t handler, vir_bytes trampoline, sigset_t old_mask)
{
	message m = {
		.PROC1 = proc_nr, .m1_i2 = number, .m1_i3 = old_mask,
		.m1_p1 = (char *)handler, .m1_p2 = (char *)trampoline,
	};

	return _taskcall(SYSTASK, SYS_SENDSIG, &m);
}

int sys_sigreturn(int proc_nr, char *context)
{
	return _taskcall(SYSTASK, SYS_SIGRETURN, &(message){.PROC1 = proc_nr, .m1_p1 = context});
}

void sys_abort(int how)
{
	_taskcall(SYSTASK, SYS_ABORT, &(message){.m1_i1 = how});
}

int clock_set_alarm(int proc_nr, unsigned delay)
{
	message m = {.PROC_NR = proc_nr, .SECONDS = delay};

	_taskcall(CLOCK, SET_ALARM, &m);
	return m.SECONDS;
}
