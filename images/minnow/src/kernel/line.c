/* The line discipline: editing, echo and signal keys on the way in, newlines on the way out. */
#include "kernel.h"
#include "proc.h"
#include "tty.h"

/* Marks on a character in the input ring. */
#define ENDS_LINE 0x100
#define NOT_DATA 0x200	/* ^D: it ends a line, but is never read */

#define TICKS_PER_VTIME (HZ / 10)

static bool has_lflag(const struct tty *tp, int flag)
{
	return tp->settings.c_lflag & flag;
}

static bool is_key(const struct tty *tp, int which, uint8_t c)
{
	return c == tp->settings.c_cc[which] && c != _POSIX_VDISABLE;
}

/* Terminals disagree on what the backspace key sends, so either code stands for both. */
static bool is_erase_key(const struct tty *tp, uint8_t c)
{
	if (c == '\b' || c == DEL)
		return is_key(tp, VERASE, '\b') || is_key(tp, VERASE, DEL);
	return is_key(tp, VERASE, c);
}

void tty_output(struct tty *tp, const char *text, size_t length)
{
	const char *end = text + length;

	if ((tp->settings.c_oflag & (OPOST | ONLCR)) == (OPOST | ONLCR)) {
		for (const char *at = text; at < end; at++) {
			if (*at == '\n') {
				tp->write(text, at - text);
				tp->write("\r\n", 2);
				text = at + 1;
			}
		}
	}
	if (text < end)
		tp->write(text, end - text);
}

static bool shows_with_caret(const struct tty *tp, uint8_t c)
{
	return has_lflag(tp, ICANON) && (c < ' ' || c == DEL) && c != '\n' && c != '\t';
}

static void echo(struct tty *tp, uint8_t c)
{
	if (!has_lflag(tp, ECHO) && !(c == '\n' && has_lflag(tp, ECHONL) && has_lflag(tp, ICANON)))
		return;
	if (shows_with_caret(tp, c))
		tty_output(tp, (char[]){'^', c ^ '@'}, 2);
	else
		tty_output(tp, (char *)&c, 1);
}

static uint16_t *slot(struct tty *tp, unsigned n)
{
	return &tp->input[(tp->first + n) % TTY_INPUT_SIZE];
}

static void store(struct tty *tp, uint16_t entry)
{
	*slot(tp, tp->count++) = entry;
	tp->lines += (entry & ENDS_LINE) != 0;
	tp->last_input = get_uptime();
}

static uint16_t take(struct tty *tp)
{
	uint16_t entry = *slot(tp, 0);

	tp->first = (tp->first + 1) % TTY_INPUT_SIZE;
	tp->count--;
	tp->lines -= (entry & ENDS_LINE) != 0;
	return entry;
}

void tty_drop_input(struct tty *tp)
{
	tp->count = tp->lines = 0;
}

/* The last place is kept for the end of an overlong line, or nobody could ever read it. */
static bool is_full(const struct tty *tp)
{
	return tp->count >= TTY_INPUT_SIZE - 1;
}

/* While this is false, input is better left in the device: a read will make room. */
bool tty_has_room(const struct tty *tp)
{
	return !is_full(tp) || (has_lflag(tp, ICANON) && tp->lines == 0);
}

/* Takes back the last character, unless its line is finished. */
static bool erase(struct tty *tp)
{
	if (tp->count == 0 || (*slot(tp, tp->count - 1) & ENDS_LINE))
		return false;

	uint8_t c = *slot(tp, --tp->count);
	if (has_lflag(tp, ECHO) && has_lflag(tp, ECHOE))
		tty_output(tp, "\b \b\b \b", shows_with_caret(tp, c) ? 6 : 3);
	return true;
}

static void edit_line(struct tty *tp, uint8_t c)
{
	bool killing = is_key(tp, VKILL, c);

	if (killing || is_erase_key(tp, c)) {
		while (erase(tp) && killing)
			continue;
		if (!has_lflag(tp, ECHOE)) {
			echo(tp, c);
			if (killing && has_lflag(tp, ECHOK))
				echo(tp, '\n');
		}
	} else if (!tty_has_room(tp)) {
		return;
	} else if (is_key(tp, VEOF, c)) {
		store(tp, ENDS_LINE | NOT_DATA);
	} else if (c == '\n' || is_key(tp, VEOL, c)) {
		store(tp, c | ENDS_LINE);
		echo(tp, c);
	} else if (!is_full(tp)) {
		store(tp, c);
		echo(tp, c);
	}
}

static void signal_key(struct tty *tp, uint8_t c, int number)
{
	if (!has_lflag(tp, NOFLSH))
		tty_drop_input(tp);
	tp->stopped = false;
	echo(tp, c);
	if (tp->leader != NULL)
		cause_group_sig(tp->leader, number);
}

/* One character has been typed. */
void tty_input(struct tty *tp, uint8_t c)
{
	tcflag_t iflag = tp->settings.c_iflag;

	if (iflag & ISTRIP)
		c &= 0x7F;
	if (c == '\r' && (iflag & IGNCR))
		return;
	if (c == '\r' && (iflag & ICRNL))
		c = '\n';
	else if (c == '\n' && (iflag & INLCR))
		c = '\r';

	if (has_lflag(tp, ISIG) && is_key(tp, VINTR, c)) {
		signal_key(tp, c, SIGINT);
	} else if (has_lflag(tp, ISIG) && is_key(tp, VQUIT, c)) {
		signal_key(tp, c, SIGQUIT);
	} else if ((iflag & IXON) && (is_key(tp, VSTOP, c) || is_key(tp, VSTART, c))) {
		tp->stopped = is_key(tp, VSTOP, c);
	} else if (has_lflag(tp, ICANON)) {
		edit_line(tp, c);
	} else if (!is_full(tp)) {
		/* The mark is for a reader that turns ICANON back on first. */
		store(tp, c == '\n' ? c | ENDS_LINE : c);
		echo(tp, c);
	}
}

/* Has VTIME run out since then? If not, the task is woken when it does. */
static bool timed_out(const struct tty *tp, clock_t since)
{
	clock_t deadline = since + tp->settings.c_cc[VTIME] * TICKS_PER_VTIME;

	if (get_uptime() >= deadline)
		return true;
	wake_tty_at(deadline);
	return false;
}

/* POSIX's four cases of VMIN and VTIME. */
static bool raw_read_can_end(struct tty *tp, unsigned count, int flags)
{
	unsigned minimum = tp->settings.c_cc[VMIN];

	if (flags & DEV_NONBLOCK)
		return tp->count > 0;
	if (!(flags & DEV_RETRY))
		tp->read_began = get_uptime();
	if (minimum == 0)
		return tp->count > 0 || timed_out(tp, tp->read_began);
	if (tp->count >= MIN(minimum, count))
		return true;
	return tp->count > 0 && tp->settings.c_cc[VTIME] != 0 && timed_out(tp, MAX(tp->last_input, tp->read_began));
}

/* Returns the number of bytes read, or SUSPEND. */
int tty_read(struct tty *tp, char *buffer, unsigned count, int flags)
{
	bool canonical = has_lflag(tp, ICANON);
	unsigned done = 0;

	if (count == 0)
		return 0;
	if (canonical ? tp->lines == 0 : !raw_read_can_end(tp, count, flags))
		return SUSPEND;

	/* A ^D straight after the last byte goes too, or the next read would take it for the end of the file. */
	while (tp->count > 0 && (done < count || (*slot(tp, 0) & NOT_DATA))) {
		uint16_t entry = take(tp);

		if (!(entry & NOT_DATA))
			buffer[done++] = entry;
		if (canonical && (entry & ENDS_LINE))
			break;
	}
	return done;
}
