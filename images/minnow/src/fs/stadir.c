/* A file's status and a process's directories: stat, fstat, chdir and chroot. */
#include "fs.h"

static int report_status(struct inode *ip, char *address)
{
	update_times(ip);

	struct stat status = {
		.st_dev = ip->device,
		.st_ino = ip->number,
		.st_mode = ip->d.mode,
		.st_nlink = ip->d.links,
		.st_uid = ip->d.uid,
		.st_gid = ip->d.gid,
		.st_rdev = is_special(ip) ? ip->d.zone[0] : NO_DEVICE,
		.st_size = ip->pipe != NULL ? bytes_in_pipe(ip->pipe) : ip->d.size,
		.st_atime = ip->d.atime,
		.st_mtime = ip->d.mtime,
		.st_ctime = ip->d.ctime,
	};

	return copy_to_user(address, &status, sizeof status);
}

int do_stat(void)
{
	struct path path;
	int r = lookup(&path, m_in.m1_p1, m_in.m1_i1);

	return r != OK ? r : report_status(path.inode, m_in.m1_p2);
}

int do_fstat(void)
{
	struct filp *f = get_filp(m_in.m1_i1);

	return f == NULL ? EBADF : report_status(f->inode, m_in.m1_p1);
}

static int change_directory(struct inode **directory)
{
	struct path path;
	int r = lookup_m3(&path);

	if (r != OK)
		return r;
	if (!is_directory(path.inode))
		return ENOTDIR;
	if (check_access(path.inode, X_OK) != OK)
		return EACCES;
	release_inode(*directory);
	*directory = hold_inode(path.inode);
	return OK;
}

int do_chdir(void)
{
	return change_directory(&fp->cwd);
}

int do_chroot(void)
{
	return is_super_user() ? change_directory(&fp->root) : EPERM;
}
