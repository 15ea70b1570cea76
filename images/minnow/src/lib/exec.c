/* The exec family. The new program's first stack is built here, and MM only moves it. */
#include <lib.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "internal.h"

#define DEFAULT_PATH "/bin:/usr/bin"

/* Returns the number of strings, and adds their size to `bytes`. */
static size_t measure(char *const list[], size_t *bytes)
{
	size_t count = 0;

	for (; list && list[count]; count++)
		*bytes += strlen(list[count]) + 1;
	return count;
}

/* Copies strings to offset `at` of the frame, and notes their offsets in `slots`. Returns the next offset. */
static size_t pack(char *frame, size_t at, size_t *slots, char *const list[], size_t count)
{
	for (size_t i = 0; i < count; i++) {
		size_t size = strlen(list[i]) + 1;

		memcpy(frame + at, list[i], size);
		slots[i] = at;
		at += size;
	}
	slots[count] = 0;
	return at;
}

int execve(const char *path, char *const argv[], char *const envp[])
{
	size_t string_bytes = 0;
	size_t argc = measure(argv, &string_bytes), envc = measure(envp, &string_bytes);
	size_t slots = 1 + argc + 1 + envc + 1;
	size_t words = slots + (string_bytes + sizeof(size_t) - 1) / sizeof(size_t);

	if (words > ARG_MAX / sizeof(size_t)) {
		errno = E2BIG;
		return -1;
	}
	size_t frame[words];
	frame[words - 1] = 0;
	frame[0] = argc;
	size_t at = pack((char *)frame, slots * sizeof(size_t), &frame[1], argv, argc);
	pack((char *)frame, at, &frame[1 + argc + 1], envp, envc);

	message m = { .m1_i1 = strlen(path) + 1, .m1_i2 = sizeof frame, .m1_p1 = (char *)path, .m1_p2 = (char *)frame };
	return _syscall(MM, EXEC, &m);
}

int execv(const char *path, char *const argv[])
{
	return execve(path, argv, environ);
}

int _exec_list(int (*exec)(const char *, char *const []), const char *path, const char *first, va_list rest)
{
	va_list counted;
	size_t count = 1;

	va_copy(counted, rest);
	for (const char *argument = first; argument; argument = va_arg(counted, char *))
		count++;
	va_end(counted);

	char *argv[count];
	for (size_t i = 0; i < count; i++)
		argv[i] = i == 0 ? (char *)first : va_arg(rest, char *);
	return exec(path, argv);
}

int execl(const char *path, const char *first, ...)
{
	va_list rest;

	va_start(rest, first);
	int result = _exec_list(execv, path, first, rest);
	va_end(rest);
	return result;
}

int _search_path(const char *name, const char *directories, int (*attempt)(const char *, void *), void *context)
{
	int reason = ENOENT;

	if (strchr(name, '/'))
		return attempt(name, context);
	for (const char *next = directories ? directories : DEFAULT_PATH; *name; next++) {
		char path[PATH_MAX];
		int length = strcspn(next, ":");

		if (snprintf(path, sizeof path, "%.*s%s%s", length, next, length ? "/" : "", name) < (int)sizeof path) {
			if (attempt(path, context) == 0)
				return 0;
			if (errno == EACCES)
				reason = EACCES;
			else if (errno != ENOENT && errno != ENOTDIR)
				return -1;
		}
		next += length;
		if (!*next)
			break;
	}
	errno = reason;
	return -1;
}

static int attempt_exec(const char *path, void *argv)
{
	return execv(path, argv);
}

int execvp(const char *name, char *const argv[])
{
	return _search_path(name, getenv("PATH"), attempt_exec, (void *)argv);
}
