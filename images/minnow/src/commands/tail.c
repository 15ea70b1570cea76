/* tail: prints the last lines of files. */
#include "tool.h"

LARGE_HEAP;

struct line {
	struct line *next;
	int length;
	char text[];
};

static long wanted;

static struct line *drop_first(struct line *first)
{
	struct line *rest = first->next;

	free(first);
	return rest;
}

/* Keeps a queue of the latest lines, since a pipe cannot be read from its end. */
static int print_end(FILE *input, const char *name)
{
	static char *text;
	static size_t capacity;
	struct line *first = NULL, *last = NULL;
	long kept = 0;

	(void)name;
	for (int length; (length = getline(&text, &capacity, input)) > 0;) {
		struct line *line = must_have(calloc(1, sizeof *line + length));

		memcpy(line->text, text, line->length = length);
		last = *(first ? &last->next : &first) = line;
		if (kept == wanted)
			first = drop_first(first);
		else
			kept++;
	}
	for (; first; first = drop_first(first))
		fwrite(first->text, 1, first->length, stdout);
	return 0;
}

int main(int argc, char **argv)
{
	wanted = read_line_count(argc, argv);
	return for_each_input(argv + optind, print_end);
}
