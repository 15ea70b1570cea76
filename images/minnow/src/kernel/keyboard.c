/* The PC keyboard, with a US layout: from scan codes to characters. */
#include "kernel.h"
#include "tty.h"

#define DATA_PORT 0x60
#define STATUS_PORT 0x64
#define HAS_DATA 0x01
#define FROM_MOUSE 0x20

#define PREFIX 0xE0	/* the next code is of a key that the first PC lacked */
#define RELEASED 0x80

enum {
	KEY_ENTER = 0x1C, KEY_CONTROL = 0x1D, KEY_LEFT_SHIFT = 0x2A, KEY_SLASH = 0x35, KEY_RIGHT_SHIFT = 0x36,
	KEY_CAPS_LOCK = 0x3A, KEY_F1 = 0x3B, KEY_HOME = 0x47, KEY_UP, KEY_PAGE_UP, KEY_LEFT = 0x4B,
	KEY_RIGHT = 0x4D, KEY_END = 0x4F, KEY_DOWN, KEY_PAGE_DOWN, KEY_INSERT, KEY_DELETE, NR_KEYS
};

/* By scan code: the four rows, the space bar, the function keys, and the number pad. */
static const char plain[NR_KEYS + 1] =
	"\0\033" "1234567890-=\b" "\tqwertyuiop[]\r" "\0asdfghjkl;'`" "\0\\zxcvbnm,./\0" "*\0 "
	"\0\0\0\0\0\0\0\0\0\0\0\0\0" "789-456+1230.";
static const char shifted[NR_KEYS + 1] =
	"\0\033" "!@#$%^&*()_+\b" "\tQWERTYUIOP{}\r" "\0ASDFGHJKL:\"~" "\0|ZXCVBNM<>?\0" "*\0 "
	"\0\0\0\0\0\0\0\0\0\0\0\0\0" "789-456+1230.";

static const char prefixed[NR_KEYS][4] = {
	[KEY_UP] = "\033[A", [KEY_DOWN] = "\033[B", [KEY_RIGHT] = "\033[C", [KEY_LEFT] = "\033[D",
	[KEY_HOME] = "\033[H", [KEY_END] = "\033[Y", [KEY_PAGE_UP] = "\033[V", [KEY_PAGE_DOWN] = "\033[U",
	[KEY_INSERT] = "\033[@", [KEY_DELETE] = "\177", [KEY_ENTER] = "\r", [KEY_SLASH] = "/",
};

static bool left_shift, right_shift, control, caps_lock;

static void type_character(struct tty *tp, int key)
{
	bool is_letter = plain[key] >= 'a' && plain[key] <= 'z';
	bool shift = (left_shift || right_shift) != (caps_lock && is_letter);
	char c = shift ? shifted[key] : plain[key];

	if (c != '\0')
		tty_input(tp, control && c >= '@' ? CONTROL(c) : c);
}

static void press(struct tty *tp, int key, bool has_prefix)
{
	if (has_prefix) {
		for (const char *c = prefixed[key]; *c != '\0'; c++)
			tty_input(tp, *c);
	} else if (key == KEY_CAPS_LOCK) {
		caps_lock = !caps_lock;
	} else if (key == KEY_F1) {
		p_dmp();
	} else {
		type_character(tp, key);
	}
}

static void take_code(struct tty *tp, int code)
{
	static bool has_prefix;
	int key = code & ~RELEASED;
	bool down = !(code & RELEASED);

	if (key == KEY_CONTROL)
		control = down;
	else if (key == KEY_LEFT_SHIFT && !has_prefix)
		left_shift = down;
	else if (key == KEY_RIGHT_SHIFT && !has_prefix)
		right_shift = down;
	else if (down && key < NR_KEYS)
		press(tp, key, has_prefix);
	has_prefix = code == PREFIX;
}

/* Keys are taken even when there is no room for them, so that F1 and ^C always work. */
void keyboard_poll(struct tty *tp)
{
	int status;

	while ((status = in_byte(STATUS_PORT)) != BYTE && (status & HAS_DATA)) {
		int code = in_byte(DATA_PORT);

		if (!(status & FROM_MOUSE))
			take_code(tp, code);
	}
}
