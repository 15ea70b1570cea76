/* The terminal task: requests from FS for the console and the serial line.
 *
 * The interrupt handlers only wake the task, which then asks the devices what they have.
 */
#include "kernel.h"
#include "proc.h"
#include "tty.h"

enum { CONSOLE, SERIAL, NR_TTYS };

static struct tty ttys[NR_TTYS];
static bool poll_needed;	/* a device may have input that has not been fetched */
static bool fs_is_waiting;	/* some request got SUSPEND since FS was last notified */

static const struct termios default_settings = {
	.c_iflag = ICRNL | IXON,
	.c_oflag = OPOST | ONLCR,
	.c_lflag = ECHO | ECHOE | ECHOK | ICANON | IEXTEN | ISIG,
	.c_ispeed = 115200,
	.c_ospeed = 115200,
	.c_cc = {
		[VEOF] = CONTROL('D'), [VEOL] = _POSIX_VDISABLE, [VERASE] = CONTROL('H'), [VKILL] = CONTROL('U'),
		[VINTR] = CONTROL('C'), [VQUIT] = CONTROL('\\'), [VSUSP] = _POSIX_VDISABLE,
		[VSTART] = CONTROL('Q'), [VSTOP] = CONTROL('S'), [VMIN] = 1, [VTIME] = 0,
	},
};

static void reset(struct tty *tp)
{
	tp->settings = default_settings;
	tp->size = (struct winsize){.ws_row = SCREEN_ROWS, .ws_col = SCREEN_COLUMNS};
	tp->stopped = false;
}

static int do_open(struct tty *tp, const message *m_ptr)
{
	tp->opens++;
	if ((m_ptr->DEV_FLAGS & DEV_CONTROL) && m_ptr->DEVICE != LOG_MINOR)
		tp->leader = proc_addr(m_ptr->PROC_NR);
	return OK;
}

/* Whatever state the last program left, the next one finds a working terminal. */
static int do_close(struct tty *tp)
{
	if (--tp->opens == 0)
		reset(tp);
	return OK;
}

static int do_read(struct tty *tp, const message *m_ptr)
{
	char *buffer = reach_buffer(m_ptr, m_ptr->COUNT, FOR_WRITING);

	if (m_ptr->DEVICE == LOG_MINOR)
		return EIO;
	return buffer == NULL ? EFAULT : tty_read(tp, buffer, m_ptr->COUNT, m_ptr->DEV_FLAGS);
}

static int do_write(struct tty *tp, const message *m_ptr)
{
	const char *text = reach_buffer(m_ptr, m_ptr->COUNT, FOR_READING);

	if (text == NULL)
		return EFAULT;
	if (tp->stopped)
		return SUSPEND;
	tty_output(tp, text, m_ptr->COUNT);
	return m_ptr->COUNT;
}

static int control_flow(struct tty *tp, int action)
{
	if (action == TCOOFF || action == TCOON)
		tp->stopped = action == TCOOFF;
	else if (action == TCIOFF || action == TCION)
		tp->write((char *)&tp->settings.c_cc[action == TCIOFF ? VSTOP : VSTART], 1);
	else
		return EINVAL;
	return OK;
}

static int flush_queues(struct tty *tp, int which)
{
	if (which == TCIFLUSH || which == TCIOFLUSH)
		tty_drop_input(tp);
	else if (which != TCOFLUSH)
		return EINVAL;
	return OK;
}

static int copy_ioctl_data(const message *m_ptr, void *ours, size_t size, enum access access)
{
	void *theirs = reach_buffer(m_ptr, size, access);

	if (theirs == NULL)
		return EFAULT;
	if (access == FOR_WRITING)
		memcpy(theirs, ours, size);
	else
		memcpy(ours, theirs, size);
	return OK;
}

#define get_from_caller(m_ptr, variable) copy_ioctl_data(m_ptr, &(variable), sizeof(variable), FOR_READING)
#define give_to_caller(m_ptr, variable) copy_ioctl_data(m_ptr, &(variable), sizeof(variable), FOR_WRITING)

/* Output is never queued, so there is none to wait for or to drop. */
static int do_ioctl(struct tty *tp, const message *m_ptr)
{
	int argument;

	switch ((unsigned)m_ptr->REQUEST) {
	case TCGETS:		return give_to_caller(m_ptr, tp->settings);
	case TCSETS:
	case TCSETSW:		return get_from_caller(m_ptr, tp->settings);
	case TCSETSF:		return get_from_caller(m_ptr, tp->settings) == OK ? flush_queues(tp, TCIFLUSH) : EFAULT;
	case TCFLSH:		return get_from_caller(m_ptr, argument) == OK ? flush_queues(tp, argument) : EFAULT;
	case TCFLOW:		return get_from_caller(m_ptr, argument) == OK ? control_flow(tp, argument) : EFAULT;
	case TIOCGWINSZ:	return give_to_caller(m_ptr, tp->size);
	case TIOCSWINSZ:	return get_from_caller(m_ptr, tp->size);
	case TCDRAIN:
	case TCSBRK:		return OK;
	default:		return ENOTTY;
	}
}

static int dispatch(const message *m_ptr)
{
	int minor = m_ptr->DEVICE;

	if (minor != CONSOLE_MINOR && minor != LOG_MINOR && minor != SERIAL_MINOR)
		return ENXIO;

	struct tty *tp = &ttys[minor == SERIAL_MINOR ? SERIAL : CONSOLE];
	switch (m_ptr->m_type) {
	case DEV_OPEN:	return do_open(tp, m_ptr);
	case DEV_CLOSE:	return do_close(tp);
	case DEV_READ:	return do_read(tp, m_ptr);
	case DEV_WRITE:	return do_write(tp, m_ptr);
	case DEV_IOCTL:	return do_ioctl(tp, m_ptr);
	default:	return EINVAL;
	}
}

static void serve(message *m_ptr)
{
	int result = dispatch(m_ptr);

	if (result == SUSPEND && (m_ptr->DEV_FLAGS & DEV_NONBLOCK))
		result = EAGAIN;
	if (result == SUSPEND)
		fs_is_waiting = true;

	/* A read makes room for input left in the device; new settings may let a suspended call go on. */
	if (m_ptr->m_type == DEV_IOCTL || (m_ptr->m_type == DEV_READ && result >= 0))
		poll_needed = true;
	m_ptr->m_type = result;
	send(m_ptr->m_source, m_ptr);
}

static void poll_devices(void)
{
	poll_needed = false;
	keyboard_poll(&ttys[CONSOLE]);
	serial_poll(&ttys[SERIAL]);
	if (fs_is_waiting) {
		fs_is_waiting = false;
		lock_notify(FS_PROC_NR);
	}
}

static void tty_handler(void)
{
	interrupt(TTY);
}

void tty_task(void)
{
	message m;

	ttys[CONSOLE].write = console_write;
	ttys[SERIAL].write = serial_write;
	for (int i = 0; i < NR_TTYS; i++)
		reset(&ttys[i]);
	irq_attach(KEYBOARD_IRQ, tty_handler);
	irq_attach(SERIAL_IRQ, tty_handler);

	poll_needed = true;
	for (;;) {
		while (poll_needed)
			poll_devices();
		receive(ANY, &m);
		if (m.m_source == HARDWARE)
			poll_needed = true;
		else
			serve(&m);
	}
}

/* For a device that is not ready. The interrupt that comes may be another's, so all are polled later. */
void tty_await_interrupt(void)
{
	message m;

	receive(HARDWARE, &m);
	poll_needed = true;
}

/* A process is going away. Says whether it led the session of a terminal. */
bool tty_disown(const struct proc *rp)
{
	for (int i = 0; i < NR_TTYS; i++) {
		if (ttys[i].leader == rp) {
			ttys[i].leader = NULL;
			ttys[i].stopped = false;
			lock_notify(TTY);
			return true;
		}
	}
	return false;
}
