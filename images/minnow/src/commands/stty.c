/* stty: shows or changes the settings of the terminal on the standard input. */
#include <ctype.h>
#include <termios.h>
#include "tool.h"

#define DELETE 0x7f
#define CONTROL 0x40	/* what the control key takes from a character */

static struct termios settings;

static const struct flag {
	const char *name;
	tcflag_t *field, bit;
} flags[] = {
	{ "icrnl", &settings.c_iflag, ICRNL }, { "ixon", &settings.c_iflag, IXON },
	{ "opost", &settings.c_oflag, OPOST }, { "onlcr", &settings.c_oflag, ONLCR },
	{ "echo", &settings.c_lflag, ECHO }, { "echoe", &settings.c_lflag, ECHOE },
	{ "echok", &settings.c_lflag, ECHOK }, { "echonl", &settings.c_lflag, ECHONL },
	{ "icanon", &settings.c_lflag, ICANON }, { "isig", &settings.c_lflag, ISIG },
};

static const struct key {
	const char *name;
	int index;
	bool is_count;
} keys[] = {
	{ "intr", VINTR, false }, { "quit", VQUIT, false }, { "erase", VERASE, false }, { "kill", VKILL, false },
	{ "eof", VEOF, false }, { "min", VMIN, true }, { "time", VTIME, true },
};

/* Words that stand for several others. */
static const struct {
	const char *name;
	char *words[10];
} modes[] = {
	{ "raw", { "-icrnl", "-ixon", "-opost", "-icanon", "-isig", "min", "1", "time", "0" } },
	{ "-raw", { "icrnl", "ixon", "opost", "icanon", "isig" } },
	{ "sane", { "-raw", "onlcr", "echo", "echoe", "echok", "-echonl" } },
};

static void show(void)
{
	for (const struct key *key = keys; key < keys + LENGTH(keys); key++) {
		cc_t value = settings.c_cc[key->index];
		bool control = value < ' ' || value == DELETE;

		printf(key->is_count ? "%s %d" : control ? "%s ^%c" : "%s %c", key->name,
		       control && !key->is_count ? value ^ CONTROL : value);
		putchar(key + 1 < keys + LENGTH(keys) ? ' ' : '\n');
	}
	for (const struct flag *flag = flags; flag < flags + LENGTH(flags); flag++)
		printf("%s%s%c", *flag->field & flag->bit ? "" : "-", flag->name,
		       flag + 1 < flags + LENGTH(flags) ? ' ' : '\n');
}

static cc_t read_value(const struct key *key, const char *text)
{
	if (text && key->is_count && read_count(text) <= UCHAR_MAX)
		return read_count(text);
	if (text && !key->is_count && strlen(text) == 1)
		return text[0];
	if (text && !key->is_count && strlen(text) == 2 && text[0] == '^')
		return toupper(text[1]) ^ CONTROL;
	errx(2, "%s needs %s", key->name, key->is_count ? "a number up to 255" : "a key such as ^C");
}

static void apply_all(char *const *words);

/* Returns the number of words it used. */
static int apply(char *const *words)
{
	bool off = **words == '-';

	for (const struct flag *flag = flags; flag < flags + LENGTH(flags); flag++) {
		if (strcmp(*words + off, flag->name) == 0) {
			*flag->field = off ? *flag->field & ~flag->bit : *flag->field | flag->bit;
			return 1;
		}
	}
	for (const struct key *key = keys; key < keys + LENGTH(keys); key++) {
		if (strcmp(*words, key->name) == 0) {
			settings.c_cc[key->index] = read_value(key, words[1]);
			return 2;
		}
	}
	for (size_t i = 0; i < LENGTH(modes); i++) {
		if (strcmp(*words, modes[i].name) == 0) {
			apply_all(modes[i].words);
			return 1;
		}
	}
	errx(2, "%s: unknown setting (stty alone lists them)", *words);
}

static void apply_all(char *const *words)
{
	while (*words)
		words += apply(words);
}

int main(int argc, char **argv)
{
	if (tcgetattr(STDIN_FILENO, &settings) < 0)
		return warn("standard input");
	if (argc == 1 || strcmp(argv[1], "-a") == 0) {
		show();
		return finish_output(0);
	}
	apply_all(argv + 1);
	return tcsetattr(STDIN_FILENO, TCSADRAIN, &settings) < 0 ? warn("standard input") : 0;
}
