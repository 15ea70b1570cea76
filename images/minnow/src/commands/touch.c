/* touch: sets files' times to now, and makes those that are missing. */
#include <utime.h>
#include "tool.h"

static int touch(const char *path)
{
	if (utime(path, NULL) == 0)
		return 0;
	int fd = errno == ENOENT ? open(path, O_WRONLY | O_CREAT, 0666) : -1;
	return fd < 0 ? warn("%s", path) : close(fd);
}

int main(int argc, char **argv)
{
	read_flags(argc, argv, "", 1, "FILE...");
	return for_each_path(argv + optind, touch);
}
