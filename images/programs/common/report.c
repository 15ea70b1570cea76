/* Talking to the user and to the log. */
#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "report.h"

#define OLD_ENOSYS 102	/* what MINIX 2.0.0 and 2.0.2 answer to an unknown call */
#define WRITE_TRIES 100000

void log_line(const char *format, ...)
{
	char line[2 * LOG_LINE_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof line - 1, format, args);
	va_end(args);
	size_t length = strlen(line);
	line[length++] = '\n';

	/* A terminal that is busy with another writer may refuse with EIO. */
	for (int tries = 1; write(STDOUT_FILENO, line, length) < 0; tries++)
		if (errno != EIO || tries == WRITE_TRIES)
			fail("write");
}

void fail(const char *what)
{
	bool unknown_call = errno == ENOSYS || errno == OLD_ENOSYS;

	fprintf(stderr, "%s: %s\n", what, unknown_call ? "this kernel has no group scheduler" : strerror(errno));
	exit(1);
}

int whole_number(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	return digits == 0 || digits > 9 || text[digits] != '\0' ? -1 : atoi(text);
}
