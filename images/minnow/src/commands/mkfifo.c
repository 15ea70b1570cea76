/* mkfifo: makes named pipes. */
#include "tool.h"

static int make(const char *path)
{
	return mkfifo(path, 0666) < 0 ? warn("%s", path) : 0;
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "", 1, "PATH...");
	return for_each_path(argv + optind, make);
}
