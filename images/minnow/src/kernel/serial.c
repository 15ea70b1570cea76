/* The serial line: a 16550 UART. It pays no attention to the modem signals. */
#include "kernel.h"
#include "tty.h"

#define DATA_PORT 0x3F8
#define INTERRUPT_PORT 0x3F9
#define FIFO_PORT 0x3FA
#define FORMAT_PORT 0x3FB
#define MODEM_PORT 0x3FC
#define STATUS_PORT 0x3FD

#define ON_INPUT 0x01		/* when to interrupt */
#define ON_OUTPUT_DONE 0x02
#define FIFOS_ON 0x07
#define SET_DIVISOR 0x80	/* the first two ports then take 115200 / speed */
#define EIGHT_BITS 0x03
#define READY_WITH_INTERRUPTS 0x0B
#define HAS_INPUT 0x01
#define OUTPUT_DONE 0x20

#define FIFO_SIZE 16
#define MAX_POLLS 100000	/* a panic must end even if nobody takes its text */

static bool present;

void serial_init(void)
{
	present = in_byte(STATUS_PORT) != BYTE;
	out_byte(FORMAT_PORT, SET_DIVISOR);
	out_byte(DATA_PORT, 1);
	out_byte(INTERRUPT_PORT, 0);
	out_byte(FORMAT_PORT, EIGHT_BITS);
	out_byte(FIFO_PORT, FIFOS_ON);
	out_byte(MODEM_PORT, READY_WITH_INTERRUPTS);
	out_byte(INTERRUPT_PORT, ON_INPUT);
}

void serial_poll(struct tty *tp)
{
	while (present && tty_has_room(tp) && (in_byte(STATUS_PORT) & HAS_INPUT))
		tty_input(tp, in_byte(DATA_PORT));
}

static bool output_done(void)
{
	return in_byte(STATUS_PORT) & OUTPUT_DONE;
}

/* Interrupts are edges, and unread input holds the line high. So input is masked meanwhile. */
static void await_output_done(void)
{
	out_byte(INTERRUPT_PORT, 0);
	out_byte(INTERRUPT_PORT, ON_OUTPUT_DONE);
	while (!output_done())
		tty_await_interrupt();
	out_byte(INTERRUPT_PORT, 0);
	out_byte(INTERRUPT_PORT, ON_INPUT);
}

void serial_write(const char *text, size_t length)
{
	for (size_t done = 0; done < length; done += FIFO_SIZE) {
		if (!output_done())
			await_output_done();
		out_bytes(DATA_PORT, text + done, MIN(length - done, FIFO_SIZE));
	}
}

/* For when interrupts are off for good. */
void serial_write_polled(const char *text, size_t length)
{
	for (size_t done = 0; done < length; done++) {
		for (int polls = 0; polls < MAX_POLLS && !output_done(); polls++)
			continue;
		out_byte(DATA_PORT, text[done]);
	}
}
