/* cmp: finds the first difference between two files. */
#include "tool.h"

enum { SAME, DIFFERENT, TROUBLE };

int main(int argc, char **argv)
{
	static const char synopsis[] = "[-s] FILE FILE";
	bool silent = read_flags(argc, argv, "s", 2, synopsis);
	char **names = argv + optind;

	if (argc - optind > 2)
		usage(synopsis);
	FILE *first = open_input(names[0]), *second = open_input(names[1]);
	if (!first || !second)
		return TROUBLE;

	long byte = 1, line = 1;
	int a, b;
	for (; (a = getc(first)) == (b = getc(second)) && a != EOF; byte++)
		line += a == '\n';
	if (ferror(first) || ferror(second))
		err(TROUBLE, "%s", names[ferror(second)]);
	if (a == b || silent)
		return a == b ? SAME : DIFFERENT;
	if (a == EOF || b == EOF)
		warnx("%s ends first", names[b == EOF]);
	else
		printf("%s %s differ: byte %ld, line %ld\n", names[0], names[1], byte, line);
	return DIFFERENT;
}
