/* ln: gives files further names. */
#include "tool.h"

static int add_name(const char *existing, const char *name)
{
	return link(existing, name) < 0 ? warn("%s as %s", existing, name) : 0;
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "", 2, "FILE... NAME");
	return for_each_pair(argc - optind, argv + optind, add_name);
}
