/* head: prints the first lines of files. */
#include "tool.h"

static long wanted;

static int print_start(FILE *input, const char *name)
{
	(void)name;
	for (long lines = 0, c; lines < wanted && (c = getc(input)) != EOF; lines += c == '\n')
		putchar(c);
	return 0;
}

int main(int argc, char **argv)
{
	wanted = read_line_count(argc, argv);
	return for_each_input(argv + optind, print_start);
}
