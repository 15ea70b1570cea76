/* cat: copies files to the standard output. */
#include "tool.h"

static int pour(FILE *input, const char *name)
{
	struct stat from, to;

	/* "cat a >>a" would fill the disk. */
	if (fstat(fileno(input), &from) == 0 && S_ISREG(from.st_mode) && from.st_size > 0 &&
	    fstat(STDOUT_FILENO, &to) == 0 && from.st_dev == to.st_dev && from.st_ino == to.st_ino)
		return warnx("%s: is also the output", name);
	return copy_bytes(fileno(input), name, STDOUT_FILENO, "standard output");
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "", 0, "[FILE]...");
	return for_each_input(argv + optind, pour);
}
