/* Special files: FS passes their calls on to the drivers. */
#include "fs.h"

#define NO_DRIVER 0

/* The task behind each major number of a character device. The only block device is the disk. */
static const int drivers[] = {
	[MEM_MAJOR] = MEM,
	[TTY_MAJOR] = TTY,
};

static unsigned major_of(dev_t device)
{
	return device >> MAJOR;
}

/* Sends a request that is complete but for the device and the process. */
static int call_driver(int operation, dev_t device, message *m)
{
	m->m_type = operation;
	m->DEVICE = device & BYTE;
	m->PROC_NR = fp - fproc;
	sendrec(drivers[major_of(device)], m);
	return m->m_type;
}

/* A session gets the first terminal that its leader opens, unless another session has it. */
static bool becomes_controlling(dev_t device, int flags)
{
	if (major_of(device) != TTY_MAJOR || (device & BYTE) == LOG_MINOR || (flags & O_NOCTTY))
		return false;
	if (fp->session != fp->pid || fp->terminal != NO_DEVICE)
		return false;
	FOR_EACH_PROCESS(p) {
		if (p->terminal == device)
			return false;
	}
	return true;
}

int open_device(struct filp *f, int flags)
{
	dev_t device = f->inode->d.zone[0];

	if (S_ISBLK(f->inode->d.mode))
		return device == ROOT_DEVICE ? OK : ENXIO;
	if (major_of(device) == CTTY_MAJOR)
		device = fp->terminal;
	if (major_of(device) >= ARRAY_LENGTH(drivers) || drivers[major_of(device)] == NO_DRIVER)
		return ENXIO;

	bool controlling = becomes_controlling(device, flags);
	message m = {.DEV_FLAGS = controlling ? DEV_CONTROL : 0};
	int r = call_driver(DEV_OPEN, device, &m);

	if (r != OK)
		return r;
	f->device = device;
	if (controlling)
		set_session_terminal(device);
	return OK;
}

void close_device(struct filp *f)
{
	message m = {0};

	call_driver(DEV_CLOSE, f->device, &m);
}

/* DEV_READ or DEV_WRITE on a character device. The driver moves the data itself. */
HOT int device_io(int operation, struct filp *f, char *buffer, int count)
{
	message m;

	m.COUNT = count;
	m.POSITION = f->position;
	m.DEV_FLAGS = (f->flags & O_NONBLOCK ? DEV_NONBLOCK : 0) | (retrying ? DEV_RETRY : 0);
	m.ADDRESS = buffer;

	int r = call_driver(operation, f->device, &m);

	return r == SUSPEND ? suspend(drivers) : r;
}

/* A notification does not say which terminal is ready, so all who wait for one try again. */
void wake_terminal_users(void)
{
	wake_up(drivers);
}

/* The same on the disk. It goes through the cache, which may be newer than the disk. */
int disk_io(int operation, off_t position, char *buffer, int count)
{
	int done = 0;

	count = MIN(count, LONG_MAX - position);
	while (done < count && load_block(position / BLOCK_SIZE)) {
		uint32_t number = position / BLOCK_SIZE;
		int offset = position % BLOCK_SIZE;
		int piece = MIN(count - done, BLOCK_SIZE - offset);
		int r = operation == DEV_READ
			? copy_to_user(buffer + done, read_block(number)->bytes + offset, piece)
			: copy_from_user(modify_block(number)->bytes + offset, buffer + done, piece);

		if (r != OK)
			return count_or_error(done, r);
		done += piece;
		position += piece;
	}
	return operation == DEV_READ ? done : count_or_error(done, ENOSPC);
}

int do_ioctl(void)
{
	struct filp *f = get_filp(m_in.m2_i1);
	message m = {.REQUEST = m_in.m2_i3, .DEV_FLAGS = retrying ? DEV_RETRY : 0, .ADDRESS = m_in.m2_p1};

	if (f == NULL)
		return EBADF;
	if (f->device == NO_DEVICE)
		return ENOTTY;

	int r = call_driver(DEV_IOCTL, f->device, &m);

	return r == SUSPEND ? suspend(drivers) : r;
}
