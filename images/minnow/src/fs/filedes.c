/* Descriptors and the open files behind them: close and fcntl. */
#include "fs.h"

#define STATUS_FLAGS (O_APPEND | O_NONBLOCK)	/* those that F_SETFL changes */

static struct filp filps[NR_FILPS];

/* The caller's lowest unused descriptor from this one up. */
int free_descriptor(int lowest)
{
	for (int fd = lowest; fd < OPEN_MAX; fd++) {
		if (fp->filp[fd] == NULL)
			return fd;
	}
	return EMFILE;
}

/* NULL if the table is full. The slot stays free until it is installed. */
struct filp *free_filp(void)
{
	for (struct filp *f = filps; f < &filps[NR_FILPS]; f++) {
		if (f->references == 0)
			return f;
	}
	return NULL;
}

static void set_close_on_exec(int fd, bool on)
{
	fp->close_on_exec = (fp->close_on_exec & ~(1 << fd)) | on << fd;
}

static void attach(int fd, struct filp *f)
{
	f->references++;
	fp->filp[fd] = f;
	set_close_on_exec(fd, false);
}

void install_filp(int fd, struct filp *f, struct inode *ip, int flags)
{
	*f = (struct filp){.inode = hold_inode(ip), .flags = flags & (O_ACCMODE | STATUS_FLAGS)};
	attach(fd, f);
}

/* Takes back a descriptor whose opening failed after all. */
void undo_install(int fd)
{
	release_inode(fp->filp[fd]->inode);
	fp->filp[fd]->references = 0;
	fp->filp[fd] = NULL;
}

/* The descriptor must be open. */
void close_descriptor(int fd)
{
	struct filp *f = fp->filp[fd];

	fp->filp[fd] = NULL;
	release_locks(f->inode);
	if (--f->references > 0)
		return;
	if (f->device != NO_DEVICE)
		close_device(f);
	if (f->inode->pipe != NULL)
		close_pipe(f);
	release_inode(f->inode);
}

int do_close(void)
{
	if (get_filp(m_in.m1_i1) == NULL)
		return EBADF;
	close_descriptor(m_in.m1_i1);
	return OK;
}

static int duplicate(struct filp *f, int lowest)
{
	int fd = lowest < 0 || lowest >= OPEN_MAX ? EINVAL : free_descriptor(lowest);

	if (fd >= 0)
		attach(fd, f);
	return fd;
}

int do_fcntl(void)
{
	int fd = m_in.m1_i1, command = m_in.m1_i2, argument = m_in.m1_i3;
	struct filp *f = get_filp(fd);

	if (f == NULL)
		return EBADF;
	switch (command) {
	case F_DUPFD:
		return duplicate(f, argument);
	case F_GETFD:
		return fp->close_on_exec & 1 << fd ? FD_CLOEXEC : 0;
	case F_SETFD:
		set_close_on_exec(fd, argument & FD_CLOEXEC);
		return OK;
	case F_GETFL:
		return f->flags;
	case F_SETFL:
		f->flags = (f->flags & ~STATUS_FLAGS) | (argument & STATUS_FLAGS);
		return OK;
	case F_GETLK:
	case F_SETLK:
	case F_SETLKW:
		return lock_request(f, command, m_in.m1_p1);
	default:
		return EINVAL;
	}
}
