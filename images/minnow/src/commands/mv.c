/* mv: renames files, or moves them into a directory. */
#include "tool.h"

static int move(const char *from, const char *to)
{
	return rename(from, to) < 0 ? warn("%s to %s", from, to) : 0;
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "f", 2, "FROM... TO");
	return for_each_pair(argc - optind, argv + optind, move);
}
