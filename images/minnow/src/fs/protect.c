/* Who may do what to a file: access, chmod, chown and umask. */
#include "fs.h"

#define ALL_ACCESS	(R_OK | W_OK | X_OK)
#define ANY_EXECUTE	(S_IXUSR | S_IXGRP | S_IXOTH)
#define OWNER_SHIFT	6
#define GROUP_SHIFT	3
#define KEEP_ID		(-1)

static int granted(const struct inode *ip)
{
	/* Even root may not run a file that nobody may run. */
	if (is_super_user())
		return is_directory(ip) || (ip->d.mode & ANY_EXECUTE) ? ALL_ACCESS : R_OK | W_OK;
	if (fp->effective.uid == ip->d.uid)
		return ip->d.mode >> OWNER_SHIFT;
	if (fp->effective.gid == ip->d.gid)
		return ip->d.mode >> GROUP_SHIFT;
	return ip->d.mode;
}

/* The access wanted is made of R_OK, W_OK and X_OK. */
int check_access(const struct inode *ip, int wanted)
{
	return (granted(ip) & wanted) == wanted ? OK : EACCES;
}

bool owns(const struct inode *ip)
{
	return is_super_user() || fp->effective.uid == ip->d.uid;
}

/* Answers for the real user, in the directories on the way as well. */
int do_access(void)
{
	struct identity effective = fp->effective;
	struct path path;
	int wanted = m_in.m3_i2;

	if (wanted & ~ALL_ACCESS)
		return EINVAL;
	fp->effective = fp->real;

	int r = lookup_m3(&path);

	if (r == OK)
		r = check_access(path.inode, wanted);
	fp->effective = effective;
	return r;
}

int do_chmod(void)
{
	struct path path;
	mode_t mode = m_in.m3_i2 & MODE_BITS;
	int r = lookup_m3(&path);

	if (r != OK)
		return r;

	struct inode *ip = path.inode;

	if (!owns(ip))
		return EPERM;
	if (!is_super_user() && ip->d.gid != fp->effective.gid)
		mode &= ~S_ISGID;
	ip->d.mode = (ip->d.mode & S_IFMT) | mode;
	touch(ip, CTIME);
	return OK;
}

static uint16_t new_id(int requested, uint16_t present)
{
	return (int16_t)requested == KEEP_ID ? present : requested;
}

/* Only root gives files away. An owner may move a file into the owner's own group. */
int do_chown(void)
{
	struct path path;
	int r = lookup(&path, m_in.m1_p1, m_in.m1_i1);

	if (r != OK)
		return r;

	struct inode *ip = path.inode;
	uid_t uid = new_id(m_in.m1_i2, ip->d.uid);
	gid_t gid = new_id(m_in.m1_i3, ip->d.gid);
	bool gives_away = uid != ip->d.uid || (gid != ip->d.gid && gid != fp->effective.gid);

	if (!owns(ip) || (gives_away && !is_super_user()))
		return EPERM;
	ip->d.uid = uid;
	ip->d.gid = gid;
	ip->d.mode &= ~(S_ISUID | S_ISGID);
	touch(ip, CTIME);
	return OK;
}

int do_umask(void)
{
	mode_t old = fp->umask;

	fp->umask = m_in.m1_i1 & RWX_BITS;
	return old;
}
