/* New files of every type: mknod, mkdir, and the creating half of open. */
#include "fs.h"

/* May the caller make the path's last name? */
int check_new_name(const struct path *path)
{
	return path->inode != NULL ? EEXIST : check_access(path->dir, W_OK);
}

static int add_dots(struct inode *dir, const struct inode *parent)
{
	int r = add_entry(dir, ".", dir->number);

	return r != OK ? r : add_entry(dir, "..", parent->number);
}

/* Makes the file that the path lacks, and sets path->inode. A failure leaves nothing behind. */
int create_file(struct path *path, mode_t mode)
{
	int r = check_new_name(path);

	if (r != OK)
		return r;
	if (S_ISDIR(mode) && path->dir->d.links >= LINK_MAX)
		return EMLINK;

	struct inode *ip = new_inode(mode & ~fp->umask);

	if (ip == NULL)
		return ENOSPC;
	if (is_directory(ip))
		r = add_dots(ip, path->dir);
	if (r == OK)
		r = add_entry(path->dir, path->name, ip->number);
	if (r != OK) {
		change_links(ip, -1);
		return r;
	}
	if (is_directory(ip)) {
		change_links(ip, +1);
		change_links(path->dir, +1);
	}
	path->inode = ip;
	return OK;
}

int do_mknod(void)
{
	struct path path;
	mode_t mode = m_in.m1_i2 & (S_IFMT | MODE_BITS);

	if (!S_ISFIFO(mode) && !is_super_user())
		return EPERM;
	if (!S_ISFIFO(mode) && !S_ISCHR(mode) && !S_ISBLK(mode) && !S_ISREG(mode))
		return EINVAL;

	int r = resolve(&path, m_in.m1_p1, m_in.m1_i1);

	if (r == OK)
		r = create_file(&path, mode);
	if (r == OK && is_special(path.inode))
		path.inode->d.zone[0] = (dev_t)m_in.m1_i3;
	return r;
}

int do_mkdir(void)
{
	struct path path;
	int r = resolve(&path, m_in.m1_p1, m_in.m1_i1);

	return r != OK ? r : create_file(&path, S_IFDIR | (m_in.m1_i2 & RWX_BITS));
}
