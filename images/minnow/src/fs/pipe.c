/* Pipes and FIFOs. Their data stays in memory, so they work on a full disk and leave no trace. */
#include <signal.h>

#include "fs.h"

/* The addresses of the counters double as channels: readers wait on `count`, writers on `start`,
 * and those who open a FIFO on `readers` or `writers`, whichever they lack. */
struct pipe {
	int readers, writers;	/* open files; the slot is free when both are 0 */
	int start, count;	/* the unread part of data */
	struct inode inode;	/* for a nameless pipe; a FIFO has one on the disk */
	char data[PIPE_BUF];
};

static struct pipe pipes[NR_PIPES];

static struct pipe *free_pipe(void)
{
	for (struct pipe *pipe = pipes; pipe < &pipes[NR_PIPES]; pipe++) {
		if (pipe->readers == 0 && pipe->writers == 0) {
			pipe->start = pipe->count = 0;
			return pipe;
		}
	}
	return NULL;
}

int do_pipe(void)
{
	int read_fd = free_descriptor(0);
	int write_fd = read_fd < 0 ? read_fd : free_descriptor(read_fd + 1);
	struct pipe *pipe = free_pipe();

	if (write_fd < 0)
		return write_fd;
	if (pipe == NULL || free_filp() == NULL)
		return ENFILE;
	pipe->inode = (struct inode){
		.d = {.mode = S_IFIFO | S_IRUSR | S_IWUSR, .uid = fp->effective.uid, .gid = fp->effective.gid},
		.number = pipe - pipes + 1,
		.pipe = pipe,
	};
	install_filp(read_fd, free_filp(), &pipe->inode, O_RDONLY);
	if (free_filp() == NULL) {
		undo_install(read_fd);
		return ENFILE;
	}
	install_filp(write_fd, free_filp(), &pipe->inode, O_WRONLY);
	pipe->readers = pipe->writers = 1;
	touch(&pipe->inode, ATIME | MTIME | CTIME);
	m_out.m1_i1 = read_fd;
	m_out.m1_i2 = write_fd;
	return OK;
}

/* Joins a new descriptor to its FIFO. It counts as open even while it waits for the other end. */
int open_fifo(int fd)
{
	struct filp *f = fp->filp[fd];
	struct pipe *pipe = f->inode->pipe != NULL ? f->inode->pipe : free_pipe();
	bool nonblocking = f->flags & O_NONBLOCK;

	if (pipe == NULL)
		return ENFILE;
	if (nonblocking && !is_readable(f) && pipe->readers == 0)
		return ENXIO;
	f->inode->pipe = pipe;
	if (is_readable(f) && pipe->readers++ == 0)
		wake_up(&pipe->readers);
	if (is_writable(f) && pipe->writers++ == 0)
		wake_up(&pipe->writers);
	if (nonblocking || (pipe->readers > 0 && pipe->writers > 0))
		return OK;
	fp->opened = fd;
	return suspend(pipe->readers == 0 ? &pipe->readers : &pipe->writers);
}

/* When one side has gone, the other must hear of it: end of file, or EPIPE. */
void close_pipe(struct filp *f)
{
	struct pipe *pipe = f->inode->pipe;

	if (is_readable(f) && --pipe->readers == 0)
		wake_up(&pipe->start);
	if (is_writable(f) && --pipe->writers == 0)
		wake_up(&pipe->count);
	if (pipe->readers == 0 && pipe->writers == 0)
		f->inode->pipe = NULL;
}

int bytes_in_pipe(const struct pipe *pipe)
{
	return pipe->count;
}

int read_pipe(struct filp *f, char *buffer, int count)
{
	struct pipe *pipe = f->inode->pipe;

	if (pipe->count == 0) {
		if (pipe->writers == 0)
			return 0;
		return f->flags & O_NONBLOCK ? EAGAIN : suspend(&pipe->count);
	}
	count = MIN(count, pipe->count);
	if (copy_to_user(buffer, pipe->data + pipe->start, count) != OK)
		return EFAULT;
	pipe->start += count;
	pipe->count -= count;
	wake_up(&pipe->start);
	return count;
}

/* There must be room. The unread data is kept in one piece, so that one copy moves it. */
static int append(struct pipe *pipe, const char *buffer, int count)
{
	if (pipe->start + pipe->count + count > PIPE_BUF) {
		memmove(pipe->data, pipe->data + pipe->start, pipe->count);
		pipe->start = 0;
	}
	if (copy_from_user(pipe->data + pipe->start + pipe->count, buffer, count) != OK)
		return EFAULT;
	pipe->count += count;
	wake_up(&pipe->count);
	return OK;
}

/* Up to PIPE_BUF bytes go in at once or not at all, so that writers' records never mingle. A
 * longer write goes in as room appears, and fp->written carries its progress between tries. */
int write_pipe(struct filp *f, const char *buffer, int count)
{
	struct pipe *pipe = f->inode->pipe;
	int piece = MIN(count - fp->written, PIPE_BUF - pipe->count);

	if (pipe->readers == 0) {
		sys_kill(who, SIGPIPE);
		return count_or_error(fp->written, EPIPE);
	}
	if (piece == count || (count > PIPE_BUF && piece > 0)) {
		if (append(pipe, buffer + fp->written, piece) != OK)
			return count_or_error(fp->written, EFAULT);
		fp->written += piece;
	}
	if (fp->written == count || (f->flags & O_NONBLOCK))
		return count_or_error(fp->written, EAGAIN);
	return suspend(&pipe->start);
}
