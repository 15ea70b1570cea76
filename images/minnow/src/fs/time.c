/* The calls about time: time, stime, times and utime. */
#include "fs.h"

int do_time(void)
{
	m_out.m2_l1 = clock_get_time();
	return OK;
}

int do_stime(void)
{
	if (!is_super_user())
		return EPERM;
	clock_set_time(m_in.m2_l1);
	return OK;
}

int do_times(void)
{
	long ticks[5];
	int r = sys_times(who, ticks);

	m_out.m4_l1 = ticks[0];
	m_out.m4_l2 = ticks[1];
	m_out.m4_l3 = ticks[2];
	m_out.m4_l4 = ticks[3];
	m_out.m4_l5 = ticks[4];
	return r;
}

/* Whoever may write a file may set its times to now. Only its owner may choose them. */
int do_utime(void)
{
	struct path path;
	bool to_now = m_in.m2_i1 == 0;
	int r = lookup(&path, m_in.m2_p1, to_now ? m_in.m2_i2 : m_in.m2_i1);

	if (r != OK)
		return r;

	struct inode *ip = path.inode;

	if (!owns(ip) && !to_now)
		return EPERM;
	if (!owns(ip) && check_access(ip, W_OK) != OK)
		return EACCES;
	touch(ip, ATIME | MTIME | CTIME);
	if (!to_now) {
		ip->d.atime = m_in.m2_l1;
		ip->d.mtime = m_in.m2_l2;
	}
	return OK;
}
