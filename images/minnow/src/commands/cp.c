/* cp: copies files, and with -r directories. */
#include "tool.h"

LARGE_HEAP;

static bool recursive;

static int copy(const char *from, const char *to);

static int copy_file(const char *from, const char *to, mode_t mode)
{
	int input = open(from, O_RDONLY);

	if (input < 0)
		return warn("%s", from);
	int output = creat(to, mode);
	int status = output < 0 ? warn("%s", to) : copy_bytes(input, from, output, to);
	close(input);
	close(output);
	return status;
}

static bool lies_inside(const char *path, const char *directory)
{
	char here[PATH_MAX], parent[PATH_MAX];

	for (strlcpy(here, path, sizeof here); !is_same_file(here, directory); strcpy(here, parent))
		if (snprintf(parent, sizeof parent, "%s/..", here) >= PATH_MAX || is_same_file(here, parent))
			return false;
	return true;
}

static int copy_directory(const char *from, const char *to, mode_t mode)
{
	file_name *names;
	size_t count;
	bool made = mkdir(to, mode | S_IRWXU) == 0;

	if (!made && !is_directory(to))
		return warn("%s", to);
	if (lies_inside(to, from)) {
		if (made)
			rmdir(to);
		return warnx("%s: cannot be copied into itself", from);
	}
	int status = read_names(from, &names, &count);
	for (size_t i = 0; i < count; i++) {
		char source[PATH_MAX], target[PATH_MAX];

		if (!is_dot_or_dots(names[i]))
			status |= join_path(source, from, names[i], NAME_MAX) ||
				  join_path(target, to, names[i], NAME_MAX) || copy(source, target);
	}
	free(names);
	return status;
}

static int copy(const char *from, const char *to)
{
	struct stat source;

	if (stat(from, &source) < 0)
		return warn("%s", from);
	if (is_same_file(from, to))
		return warnx("%s and %s are the same file", from, to);
	mode_t mode = source.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
	if (S_ISDIR(source.st_mode))
		return recursive ? copy_directory(from, to, mode) : warnx("%s: is a directory (use -r)", from);
	if (recursive && !S_ISREG(source.st_mode))
		return mknod(to, source.st_mode, source.st_rdev) < 0 ? warn("%s", to) : 0;
	return copy_file(from, to, mode);
}

int main(int argc, char **argv)
{
	recursive = read_flags(argc, argv, "rR", 2, "[-r] FROM... TO");
	return for_each_pair(argc - optind, argv + optind, copy);
}
