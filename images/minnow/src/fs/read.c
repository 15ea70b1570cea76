/* read, write and lseek: the checks and the position that all types of file share. */
#include "fs.h"

/* A device takes bytes without end, so its position wraps. */
static void advance(struct filp *f, int bytes)
{
	f->position = ((unsigned long)f->position + bytes) & LONG_MAX;
}

static int read_some(struct filp *f, char *buffer, int count)
{
	if (f->device != NO_DEVICE)
		return device_io(DEV_READ, f, buffer, count);
	if (f->inode->pipe != NULL)
		return read_pipe(f, buffer, count);
	if (S_ISBLK(f->inode->d.mode))
		return disk_io(DEV_READ, f->position, buffer, count);
	return read_file(f->inode, f->position, who, buffer, count);
}

static int write_some(struct filp *f, char *buffer, int count)
{
	if (f->device != NO_DEVICE)
		return device_io(DEV_WRITE, f, buffer, count);
	if (f->inode->pipe != NULL)
		return write_pipe(f, buffer, count);
	if (S_ISBLK(f->inode->d.mode))
		return disk_io(DEV_WRITE, f->position, buffer, count);
	if (f->flags & O_APPEND)
		f->position = f->inode->d.size;
	return write_file(f->inode, f->position, buffer, count);
}

int do_read(void)
{
	struct filp *f = get_filp(m_in.m1_i1);
	int count = m_in.m1_i2;

	if (f == NULL || !is_readable(f))
		return EBADF;
	if (count <= 0)
		return count == 0 ? 0 : EINVAL;

	int r = read_some(f, m_in.m1_p1, count);

	if (r >= 0) {
		advance(f, r);
		f->inode->stale_times |= ATIME;
	}
	return r;
}

HOT int do_write(void)
{
	struct filp *f = get_filp(m_in.m1_i1);
	int count = m_in.m1_i2;

	if (f == NULL || !is_writable(f))
		return EBADF;
	if (count <= 0)
		return count == 0 ? 0 : EINVAL;
	if (!retrying)
		fp->written = 0;

	int r = write_some(f, m_in.m1_p1, count);

	if (r > 0) {
		advance(f, r);
		f->inode->stale_times |= MTIME | CTIME;
	}
	return r;
}

/* Works out the position that an offset and a SEEK_ name stand for. */
int offset_from(const struct filp *f, int whence, off_t offset, off_t *position)
{
	const off_t origins[] = {[SEEK_SET] = 0, [SEEK_CUR] = f->position, [SEEK_END] = f->inode->d.size};
	off_t sum;

	if ((unsigned)whence >= ARRAY_LENGTH(origins))
		return EINVAL;
	if (__builtin_add_overflow(origins[whence], offset, &sum) || sum < 0)
		return EINVAL;
	*position = sum;
	return OK;
}

int do_lseek(void)
{
	struct filp *f = get_filp(m_in.m2_i1);

	if (f == NULL)
		return EBADF;
	if (f->inode->pipe != NULL)
		return ESPIPE;

	int r = offset_from(f, m_in.m2_i2, m_in.m2_l1, &f->position);

	m_out.m2_l1 = f->position;
	return r;
}
