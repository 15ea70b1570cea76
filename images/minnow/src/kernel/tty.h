/* A terminal, as the terminal task, the line discipline and the devices share it. */
#ifndef TTY_H
#define TTY_H

#include <sys/ioctl.h>
#include <termios.h>

#define TTY_INPUT_SIZE 4096
#define SCREEN_ROWS 25
#define SCREEN_COLUMNS 80
#define TAB_WIDTH 8
#define CONTROL(letter) ((letter) & 0x1F)
#define DEL 0x7F

struct tty {
	void (*write)(const char *text, size_t length);	/* returns when the device has taken it all */
	struct termios settings;
	struct winsize size;
	int opens;
	struct proc *leader;	/* of the session that it controls, or NULL */
	bool stopped;		/* by ^S */

	uint16_t input[TTY_INPUT_SIZE];	/* a ring of characters, with marks in the high byte */
	unsigned first, count;
	unsigned lines;		/* how many of them end a line */
	clock_t last_input;	/* the two starting points for VTIME */
	clock_t read_began;
};

/* keyboard.c */
void keyboard_poll(struct tty *tp);

/* line.c */
bool tty_has_room(const struct tty *tp);
void tty_input(struct tty *tp, uint8_t c);
void tty_drop_input(struct tty *tp);
int tty_read(struct tty *tp, char *buffer, unsigned count, int flags);
void tty_output(struct tty *tp, const char *text, size_t length);

/* serial.c */
void serial_poll(struct tty *tp);
void serial_write(const char *text, size_t length);

/* tty.c */
void tty_await_interrupt(void);

#endif
