/* mkdir: makes directories, and with -p their parents. */
#include "tool.h"

static int make(const char *path)
{
	return mkdir(path, 0777) < 0 ? warn("%s", path) : 0;
}

static int make_with_parents(const char *path)
{
	char *partial = must_have(strdup(path));
	size_t length = 0;

	do {
		length += strspn(path + length, "/");
		length += strcspn(path + length, "/");
		strlcpy(partial, path, length + 1);
		if (!is_directory(partial) && make(partial) != 0)
			return 1;
	} while (path[length]);
	return 0;
}

int main(int argc, char **argv)
{
	bool parents = read_flags(argc, argv, "p", 1, "[-p] DIRECTORY...");
	return for_each_path(argv + optind, parents ? make_with_parents : make);
}
