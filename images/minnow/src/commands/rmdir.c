/* rmdir: removes empty directories. */
#include "tool.h"

static int remove_directory(const char *path)
{
	return rmdir(path) < 0 ? warn("%s", path) : 0;
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "", 1, "DIRECTORY...");
	return for_each_path(argv + optind, remove_directory);
}
