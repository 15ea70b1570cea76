/* setgroup: moves a process to another group. */
#include <string.h>
#include "common/report.h"
#include "common/schedule.h"

#define USAGE "PID base|int|cal|io"

static int group_named(const char *name)
{
	for (int group = 0; group < GROUP_COUNT; group++)
		if (strcmp(name, group_names[group]) == 0)
			return group;
	return whole_number(name);
}

int main(int argc, char **argv)
{
	if (argc != 3)
		usage(USAGE);
	int pid = whole_number(argv[1]), group = group_named(argv[2]);
	if (pid < 0 || group < 0)
		usage(USAGE);
	if (setprocgroup(pid, group) < 0)
		fail("setgroup");
	return 0;
}
