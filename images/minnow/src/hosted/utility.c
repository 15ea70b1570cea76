/* The rest of stdlib.h, string.h and unistd.h, and assert. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include "../lib/internal.h"

#define MAX_AT_EXIT 32
#define CANNOT_RUN 127	/* the shell's status for it */

/* As much as MINIX's compiler gives a program. */
__asm__(".globl __stack_and_heap; __stack_and_heap = 128 * 1024");

div_t div(int dividend, int divisor) { return (div_t){ dividend / divisor, dividend % divisor }; }
long labs(long number) { return abs(number); }

void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
	for (size_t low = 0, high = count; low < high;) {
		size_t middle = low + (high - low) / 2;
		char *item = (char *)items + middle * size;
		int order = compare(key, item);

		if (order == 0)
			return item;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return NULL;
}

char *strncat(char *to, const char *from, size_t limit)
{
	size_t length = strnlen(from, limit);
	char *end = memcpy(to + strlen(to), from, length);

	end[length] = '\0';
	return to;
}

char *strpbrk(const char *text, const char *wanted)
{
	text += strcspn(text, wanted);
	return *text ? (char *)text : NULL;
}

char *strtok(char *text, const char *separators)
{
	static char *rest = "";
	char *token = text ? text : rest;

	token += strspn(token, separators);
	rest = token + strcspn(token, separators);
	if (*rest)
		*rest++ = '\0';
	return *token ? token : NULL;
}

static void (*exit_functions[MAX_AT_EXIT])(void);
static int exit_function_count;

static void call_exit_functions(void)
{
	while (exit_function_count > 0)
		exit_functions[--exit_function_count]();
}

int atexit(void (*function)(void))
{
	if (exit_function_count == MAX_AT_EXIT)
		return -1;
	exit_functions[exit_function_count++] = function;
	_call_at_exit = call_exit_functions;
	return 0;
}

void _assertion_failed(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
	abort();
}

int execlp(const char *name, const char *first, ...)
{
	va_list rest;

	va_start(rest, first);
	int result = _exec_list(execvp, name, first, rest);
	va_end(rest);
	return result;
}

int system(const char *command)
{
	int status;

	if (!command)
		return 1;	/* there is a shell */
	pid_t child = fork();
	if (child == 0) {
		execl("/bin/sh", "sh", "-c", command, NULL);
		_exit(CANNOT_RUN);
	}
	while (child > 0 && waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return -1;
	return child < 0 ? -1 : status;
}
