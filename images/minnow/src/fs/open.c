/* Opening files: open and creat. */
#include "fs.h"

/* Checks that an existing file may be opened with these flags, and empties it if they say so. */
static int prepare_existing(struct inode *ip, int flags)
{
	static const int access_for[] = {[O_RDONLY] = R_OK, [O_WRONLY] = W_OK, [O_RDWR] = R_OK | W_OK};
	bool truncating = (flags & O_TRUNC) && S_ISREG(ip->d.mode);
	int wanted = access_for[flags & O_ACCMODE] | (truncating ? W_OK : 0);

	if ((flags & O_CREAT) && (flags & O_EXCL))
		return EEXIST;
	if (check_access(ip, wanted) != OK)
		return EACCES;
	if (is_directory(ip) && (wanted & W_OK))
		return EISDIR;
	if (truncating) {
		truncate_file(ip);
		touch(ip, MTIME | CTIME);
	}
	return OK;
}

/* Devices and FIFOs have something behind the inode, which may refuse or make the caller wait. */
static int connect(int fd, int flags)
{
	struct filp *f = fp->filp[fd];

	if (is_special(f->inode))
		return open_device(f, flags);
	return S_ISFIFO(f->inode->d.mode) ? open_fifo(fd) : OK;
}

static int open_path(struct path *path, int flags, mode_t mode)
{
	int fd = free_descriptor(0);
	struct filp *f = free_filp();
	int r;

	/* The tables are checked first, so that an open that fails has changed no file. */
	if ((flags & O_ACCMODE) > O_RDWR)
		return EINVAL;
	if (fd < 0)
		return fd;
	if (f == NULL)
		return ENFILE;
	if (path->inode != NULL)
		r = prepare_existing(path->inode, flags);
	else
		r = flags & O_CREAT ? create_file(path, S_IFREG | (mode & MODE_BITS)) : ENOENT;
	if (r != OK)
		return r;

	install_filp(fd, f, path->inode, flags);
	r = connect(fd, flags);
	if (r != OK && r != SUSPEND)
		undo_install(fd);
	return r == OK ? fd : r;
}

/* Only the opening of a FIFO is ever retried, and by then all that is left is to reply. */
int do_open(void)
{
	struct path path;
	int flags = m_in.m1_i2;

	if (retrying)
		return fp->opened;

	int r = flags & O_CREAT ? resolve(&path, m_in.m1_p1, m_in.m1_i1) : resolve_m3(&path);

	return r != OK ? r : open_path(&path, flags, m_in.m1_i3);
}

int do_creat(void)
{
	struct path path;

	if (retrying)
		return fp->opened;

	int r = resolve_m3(&path);

	return r != OK ? r : open_path(&path, O_WRONLY | O_CREAT | O_TRUNC, m_in.m3_i2);
}
