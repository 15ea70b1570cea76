/* What several commands share. Each function reports its own errors and returns an exit status. */
#ifndef TOOL_H
#define TOOL_H

#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* A letter's two cases share a bit. */
static inline unsigned letter_bit(int letter)
{
	return 1U << (letter & 31);
}

/* Reads options without values into a set of letter_bits, and demands at least so many operands. */
static inline unsigned read_flags(int argc, char **argv, const char *letters, int operands, const char *synopsis)
{
	unsigned flags = 0;

	for (int letter; (letter = getopt(argc, argv, letters)) != -1; flags |= letter_bit(letter))
		if (letter == '?')
			usage(synopsis);
	if (argc - optind < operands)
		usage(synopsis);
	return flags;
}

static inline long read_count(const char *text)
{
	long count;

	if (!_parse_number(text, 10, &count) || count < 0)
		errx(2, "%s: not a whole number", text);
	return count;
}

/* A command ends with this, so that a full disk does not pass unnoticed. */
static inline int finish_output(int status)
{
	return fflush(stdout) == EOF ? warn("standard output") : status;
}

static inline int for_each_path(char **paths, int (*visit)(const char *path))
{
	int status = 0;

	while (*paths)
		status |= visit(*paths++);
	return status;
}

/* "-" means the standard input. Gives null after an error. */
static inline FILE *open_input(const char *name)
{
	FILE *input = strcmp(name, "-") == 0 ? stdin : fopen(name, "r");
	struct stat status;

	if (input && fstat(fileno(input), &status) == 0 && S_ISDIR(status.st_mode)) {
		fclose(input);
		input = NULL;
		errno = EISDIR;
	}
	if (!input)
		warn("%s", name);
	return input;
}

static inline int for_each_input(char **names, int (*visit)(FILE *input, const char *name))
{
	static char *only_standard_input[] = { "-", NULL };
	int status = 0;

	for (names = *names ? names : only_standard_input; *names; names++) {
		FILE *input = open_input(*names);

		status |= input ? visit(input, *names) : 1;
		if (input && ferror(input))
			status |= warn("%s", *names);
		if (input && input != stdin)
			fclose(input);
	}
	return finish_output(status);
}

/* For head and tail: reads "-n COUNT" or "-COUNT". */
static inline long read_line_count(int argc, char **argv)
{
	long count = 10;

	if (argc > 1 && argv[1][0] == '-' && argv[1][1] >= '0' && argv[1][1] <= '9')
		count = read_count(argv[optind++] + 1);
	for (int letter; (letter = getopt(argc, argv, "n:")) != -1; count = read_count(optarg))
		if (letter == '?')
			usage("[-n LINES] [FILE]...");
	return count;
}

static inline int copy_bytes(int from, const char *from_name, int to, const char *to_name)
{
	static char buffer[8 * BUFSIZ];
	ssize_t count;

	while ((count = read(from, buffer, sizeof buffer)) > 0)
		for (ssize_t done = 0, written; done < count; done += written)
			if ((written = write(to, buffer + done, count - done)) <= 0)
				return warn("%s", to_name);
	return count < 0 ? warn("%s", from_name) : 0;
}

static inline int join_path(char path[PATH_MAX], const char *directory, const char *name, size_t length)
{
	if (snprintf(path, PATH_MAX, "%s/%.*s", directory, (int)length, name) < PATH_MAX)
		return 0;
	return warnx("%s: %s", directory, strerror(ENAMETOOLONG));
}

static inline bool is_directory(const char *path)
{
	struct stat status;
	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static inline bool is_dot_or_dots(const char *name)
{
	return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static inline bool is_same_file(const char *path, const char *other)
{
	struct stat a, b;
	return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* The last name in a path, without the slashes after it. */
static inline const char *base_name(const char *path, size_t *length)
{
	const char *end = path + strlen(path), *start;

	while (end > path && end[-1] == '/')
		end--;
	for (start = end; start > path && start[-1] != '/';)
		start--;
	*length = end - start;
	return start;
}

/* For cp, mv and ln: the operands are "FROM TO" or "FROM... DIRECTORY". */
static inline int for_each_pair(int count, char **paths, int (*visit)(const char *from, const char *to))
{
	const char *target = paths[count - 1];
	int status = 0;

	if (!is_directory(target))
		return count == 2 ? visit(paths[0], target) : warnx("%s: %s", target, strerror(ENOTDIR));
	for (int i = 0; i < count - 1; i++) {
		char path[PATH_MAX];
		size_t length;
		const char *name = base_name(paths[i], &length);

		status |= join_path(path, target, name, length) || visit(paths[i], path);
	}
	return status;
}

/* Runs a program in place of this one, or exits with the status that the shell would give. */
static inline _Noreturn void become(char **argv)
{
	execvp(argv[0], argv);
	err(errno == ENOENT ? 127 : 126, "%s", argv[0]);
}

static inline void *must_have(void *memory)
{
	if (!memory)
		errx(1, "out of memory");
	return memory;
}

static inline int by_name(const void *left, const void *right)
{
	return strcmp(left, right);
}

typedef char file_name[NAME_MAX + 1];

/* A directory's names in order, to be freed by the caller. It is closed again, so recursion costs no descriptors. */
static inline int read_names(const char *path, file_name **names, size_t *count)
{
	DIR *directory = opendir(path);
	size_t capacity = 0;

	*names = NULL;
	*count = 0;
	if (!directory)
		return warn("%s", path);
	for (struct dirent *entry; (entry = readdir(directory));) {
		if (*count == capacity)
			*names = must_have(realloc(*names, (capacity = 2 * capacity + 16) * sizeof **names));
		strcpy((*names)[(*count)++], entry->d_name);
	}
	closedir(directory);
	qsort(*names, *count, sizeof **names, by_name);
	return 0;
}

/* Lets a command list directories of several thousand names. */
#define LARGE_HEAP __asm__(".globl __stack_and_heap; __stack_and_heap = 256 * 1024")

#endif
