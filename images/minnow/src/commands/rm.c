/* rm: removes files, and with -r directories. */
#include "tool.h"

LARGE_HEAP;

static unsigned flags;

static int remove_path(const char *path)
{
	file_name *names;
	size_t count;

	if (!is_directory(path))
		return unlink(path) == 0 || (errno == ENOENT && flags & letter_bit('f')) ? 0 : warn("%s", path);
	if (!(flags & letter_bit('r')))
		return warnx("%s: is a directory (use -r)", path);
	int status = read_names(path, &names, &count);
	for (size_t i = 0; i < count; i++) {
		char entry[PATH_MAX];

		if (!is_dot_or_dots(names[i]))
			status |= join_path(entry, path, names[i], NAME_MAX) || remove_path(entry);
	}
	free(names);
	return status || (rmdir(path) < 0 && warn("%s", path));
}

static int remove_operand(const char *path)
{
	size_t length;
	const char *name = base_name(path, &length);

	if (is_same_file(path, "/") || (length > 0 && length <= 2 && strncmp(name, "..", length) == 0))
		return warnx("%s: will not remove /, . or ..", path);
	return remove_path(path);
}

int main(int argc, char **argv)
{
	static const char synopsis[] = "[-fr] PATH...";

	flags = read_flags(argc, argv, "frR", 0, synopsis);
	if (optind == argc && !(flags & letter_bit('f')))
		usage(synopsis);
	return for_each_path(argv + optind, remove_operand);
}
