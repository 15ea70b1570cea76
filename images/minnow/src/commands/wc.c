/* wc: counts lines, words and bytes. */
#include <ctype.h>
#include "tool.h"

enum { LINES, WORDS, BYTES, KINDS };

static const char letters[KINDS + 1] = "lwc";
static unsigned flags;
static unsigned long totals[KINDS];

/* A single count is not padded, so that a script can use it as it is. */
static void show(const unsigned long counts[KINDS], const char *name)
{
	bool single = flags && !(flags & (flags - 1));
	const char *gap = "";

	for (int kind = 0; kind < KINDS; kind++) {
		if (!flags || flags & letter_bit(letters[kind])) {
			printf("%s%*lu", gap, single ? 0 : 7, counts[kind]);
			gap = " ";
		}
	}
	printf(strcmp(name, "-") == 0 ? "\n" : " %s\n", name);
}

static int count(FILE *input, const char *name)
{
	unsigned long counts[KINDS] = { 0 };

	for (int c, previous = ' '; (c = getc(input)) != EOF; previous = c) {
		counts[LINES] += c == '\n';
		counts[WORDS] += isspace(previous) && !isspace(c);
		counts[BYTES]++;
	}
	for (int kind = 0; kind < KINDS; kind++)
		totals[kind] += counts[kind];
	show(counts, name);
	return 0;
}

int main(int argc, char **argv)
{
	flags = read_flags(argc, argv, letters, 0, "[-clw] [FILE]...");
	int status = for_each_input(argv + optind, count);
	if (argc - optind > 1)
		show(totals, "total");
	return finish_output(status);
}
