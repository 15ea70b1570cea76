/* The file system server: receive a request, look up its handler, reply, and again.
 *
 * fs.h has the tables, and proto.h is a map of the other files.
 */
#include "fs.h"

int no_sys(void)
{
	return ENOSYS;
}

/* The caller may have been killed meanwhile, so a reply that fails is no error. */
HOT void reply(int proc_nr, int result)
{
	m_out.m_type = result;
	send(proc_nr, &m_out);
}

static int serve_user(void)
{
	unsigned call = m_in.m_type;

	fp = &fproc[who];
	return call < NCALLS && fp->pid != 0 ? call_vec[call]() : no_sys();
}

/* Serves the request in m_in, which is either new or suspended earlier. */
HOT void serve(void)
{
	who = m_in.m_source;

	int result = who == MM_PROC_NR ? serve_mm() : serve_user();

	if (result != SUSPEND)
		reply(who, result);
}

HOT int main(void)
{
	mount_root();
	init_processes();
	for (;;) {
		receive(ANY, &m_in);
		if (m_in.m_source == HARDWARE)
			wake_terminal_users();
		else
			serve();
		if (any_woken)
			retry_woken();
		sync_if_crowded();
	}
}
