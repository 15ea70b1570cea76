/* Requests to the system and clock tasks that either server may make. */
#include <minix/com.h>
#include <minix/syslib.h>

int sys_copy(int from_proc, vir_bytes from, int to_proc, vir_bytes to, vir_bytes bytes)
{
	message m;

	m.PROC1 = from_proc;
	m.PROC2 = to_proc;
	m.m1_i3 = bytes;
	m.m1_p1 = (char *)from;
	m.m1_p2 = (char *)to;
	return _taskcall(SYSTASK, SYS_COPY, &m);
}

int sys_check(int proc_nr, vir_bytes address, vir_bytes bytes)
{
	message m = {.PROC1 = proc_nr, .m1_i3 = bytes, .m1_p1 = (char *)address};

	return _taskcall(SYSTASK, SYS_CHECK, &m);
}

int sys_times(int proc_nr, long ticks[5])
{
	message m = {.PROC1 = proc_nr};
	int result = _taskcall(SYSTASK, SYS_TIMES, &m);

	ticks[0] = m.m4_l1;
	ticks[1] = m.m4_l2;
	ticks[2] = m.m4_l3;
	ticks[3] = m.m4_l4;
	ticks[4] = m.m4_l5;
	return result;
}

int sys_kill(int proc_nr, int signal_nr)
{
	message m = {.PROC1 = proc_nr, .m1_i2 = signal_nr};

	return _taskcall(SYSTASK, SYS_KILL, &m);
}

long clock_get_time(void)
{
	message m;

	_taskcall(CLOCK, GET_TIME, &m);
	return m.SECONDS;
}

void clock_set_time(long now)
{
	message m = {.SECONDS = now};

	_taskcall(CLOCK, SET_TIME, &m);
}
