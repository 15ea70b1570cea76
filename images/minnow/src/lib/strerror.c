/* Errors in words, and the messages that commands print. */
#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include "internal.h"

static const char *const meanings[] = {
	[0] = "No error",
	[EPERM] = "Operation not permitted",
	[ENOENT] = "No such file or directory",
	[ESRCH] = "No such process",
	[EINTR] = "Interrupted system call",
	[EIO] = "Input/output error",
	[ENXIO] = "No such device or address",
	[E2BIG] = "Argument list too long",
	[ENOEXEC] = "Exec format error",
	[EBADF] = "Bad file descriptor",
	[ECHILD] = "No child processes",
	[EAGAIN] = "Resource temporarily unavailable",
	[ENOMEM] = "Not enough memory",
	[EACCES] = "Permission denied",
	[EFAULT] = "Bad address",
	[ENOTBLK] = "Block device required",
	[EBUSY] = "Resource busy",
	[EEXIST] = "File exists",
	[EXDEV] = "Cross-device link",
	[ENODEV] = "No such device",
	[ENOTDIR] = "Not a directory",
	[EISDIR] = "Is a directory",
	[EINVAL] = "Invalid argument",
	[ENFILE] = "Too many open files in system",
	[EMFILE] = "Too many open files",
	[ENOTTY] = "Not a terminal",
	[ETXTBSY] = "Text file busy",
	[EFBIG] = "File too large",
	[ENOSPC] = "No space left on device",
	[ESPIPE] = "Illegal seek",
	[EROFS] = "Read-only file system",
	[EMLINK] = "Too many links",
	[EPIPE] = "Broken pipe",
	[EDOM] = "Argument out of domain",
	[ERANGE] = "Result too large",
	[EDEADLK] = "Resource deadlock avoided",
	[ENAMETOOLONG] = "File name too long",
	[ENOLCK] = "No locks available",
	[ENOSYS] = "Function not implemented",
	[ENOTEMPTY] = "Directory not empty",
};

char *strerror(int number)
{
	return (char *)((size_t)number < sizeof meanings / sizeof *meanings ? meanings[number] : "Unknown error");
}

void perror(const char *subject)
{
	bool named = subject && *subject;
	fprintf(stderr, "%s%s%s\n", named ? subject : "", named ? ": " : "", strerror(errno));
}

static const char *short_name(void)
{
	const char *slash = strrchr(_program_name, '/');
	return slash ? slash + 1 : _program_name;
}

static void report(bool with_errno, const char *format, va_list arguments)
{
	const char *reason = with_errno ? strerror(errno) : "";
	char text[BUFSIZ];

	vsnprintf(text, sizeof text, format, arguments);
	fflush(stdout);
	fprintf(stderr, "%s: %s%s%s\n", short_name(), text, with_errno ? ": " : "", reason);
}

#define REPORT(with_errno, format) do { \
	va_list arguments; \
	va_start(arguments, format); \
	report(with_errno, format, arguments); \
	va_end(arguments); \
} while (0)

int warn(const char *format, ...)
{
	REPORT(true, format);
	return EXIT_FAILURE;
}

int warnx(const char *format, ...)
{
	REPORT(false, format);
	return EXIT_FAILURE;
}

void err(int status, const char *format, ...)
{
	REPORT(true, format);
	exit(status);
}

void errx(int status, const char *format, ...)
{
	REPORT(false, format);
	exit(status);
}

void usage(const char *arguments)
{
	fprintf(stderr, "usage: %s%s%s\n", short_name(), *arguments ? " " : "", arguments);
	exit(2);
}
