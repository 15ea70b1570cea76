/* env: prints the environment, or runs a program in a changed one. */
#include "tool.h"

int main(int argc, char **argv)
{
	size_t count = 0;

	if (!read_flags(argc, argv, "i", 0, "[-i] [NAME=VALUE]... [PROGRAM [ARGUMENT]...]"))
		while (environ[count])
			count++;
	environ = memcpy(must_have(calloc(count + argc + 1, sizeof *environ)), environ, count * sizeof *environ);
	for (argv += optind; *argv && strchr(*argv, '='); argv++) {
		char **entry = environ;

		while (*entry && strncmp(*entry, *argv, strcspn(*argv, "=") + 1) != 0)
			entry++;
		*entry = *argv;
	}
	if (*argv)
		become(argv);
	for (char **entry = environ; *entry; entry++)
		puts(*entry);
	return finish_output(0);
}
