/* MM's main loop: take a request, run its handler, reply. */
#include "mm.h"
#include "mproc.h"
#include "param.h"

static void mm_init(void)
{
	phys_bytes start, end;

	sys_mem(&start, &end);
	free_mem(start, end - start);

	/* The kernel has already made init. */
	*INIT_MPROC = (struct mproc){.mp_flags = IN_USE, .mp_pid = INIT_PID, .mp_parent = INIT_MPROC};
	sys_getmap(INIT_PROC_NR, &INIT_MPROC->mp_map);
	INIT_MPROC->mp_lowest_guard = INIT_MPROC->mp_map.guard;
}

static void serve_call(void)
{
	unsigned number = mm_in.m_type;

	who = mm_in.m_source;
	mp = &mproc[who];
	mm_out = (message){0};

	int result = number < NCALLS && call_vec[number] != NULL ? call_vec[number]() : no_sys();
	if (result != SUSPEND && is_alive(mp))
		reply(who, result);

	/* The call may have unblocked a signal, or one may have been put off until it was served. */
	check_pending(mp);
}

int main(void)
{
	mm_init();
	for (;;) {
		receive(ANY, &mm_in);
		if (mm_in.m_source == HARDWARE)
			take_kernel_signals();
		else
			serve_call();
	}
}

void reply(int proc_nr, int result)
{
	mm_out.m_type = result;
	send(proc_nr, &mm_out);
}

int no_sys(void)
{
	return ENOSYS;
}
