/* The formatting behind every printf. It makes no system call and needs little stack, for the kernel's sake. */
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include "format.h"

#define MAX_DIGITS 11	/* 32 bits in octal */

static void put_text(struct job *job, const char *text, int length)
{
	job->written += length;
	while (length-- > 0)
		job->put((unsigned char)*text++, job->sink);
}

static void repeat(struct job *job, char c, int count)
{
	while (count-- > 0)
		put_text(job, &c, 1);
}

void _put_field(struct job *job, const char *prefix, int zeros, const char *text, int length)
{
	int padding = job->width - (int)strlen(prefix) - zeros - length;

	repeat(job, ' ', job->flags & LEFT ? 0 : padding);
	put_text(job, prefix, strlen(prefix));
	repeat(job, '0', zeros);
	put_text(job, text, length);
	repeat(job, ' ', job->flags & LEFT ? padding : 0);
}

static void put_number(struct job *job, const char *prefix, unsigned value, unsigned base, bool upper)
{
	char digits[MAX_DIGITS];
	int length = 0;

	for (; value > 0; value /= base)
		digits[MAX_DIGITS - ++length] = (upper ? "0123456789ABCDEF" : "0123456789abcdef")[value % base];

	int least = job->precision < 0 ? 1 : job->precision;
	if (job->precision < 0 && (job->flags & (ZEROS | LEFT)) == ZEROS && job->width > (int)strlen(prefix))
		least = job->width - strlen(prefix);
	if (base == 8 && job->flags & ALTERNATE && least <= length)
		least = length + 1;
	_put_field(job, prefix, least > length ? least - length : 0, &digits[MAX_DIGITS - length], length);
}

static int read_count(struct job *job)
{
	int count = 0;

	if (*job->format == '*') {
		job->format++;
		return va_arg(job->arguments, int);
	}
	while (isdigit(*job->format))
		count = count * 10 + *job->format++ - '0';
	return count;
}

static void read_options(struct job *job)
{
	static const char flags[] = "-0+ #";

	job->flags = 0;
	for (const char *flag; (flag = memchr(flags, *job->format, sizeof flags - 1)); job->format++)
		job->flags |= 1 << (flag - flags);
	job->width = read_count(job);
	if (job->width < 0) {
		job->flags |= LEFT;
		job->width = -job->width;
	}
	job->precision = -1;
	if (*job->format == '.') {
		job->format++;
		job->precision = read_count(job);
	}
	job->format += strspn(job->format, "hlLz");
}

static void convert(struct job *job, char kind)
{
	if (_convert_wide && _convert_wide(job, kind))
		return;
	if (kind == 's') {
		const char *text = va_arg(job->arguments, const char *);

		text = text ? text : "(null)";
		_put_field(job, "", 0, text, strnlen(text, job->precision < 0 ? SIZE_MAX : (size_t)job->precision));
	} else if (kind == 'c') {
		_put_field(job, "", 0, &(char){ va_arg(job->arguments, int) }, 1);
	} else if (kind == 'd' || kind == 'i') {
		int value = va_arg(job->arguments, int);
		const char *sign = value < 0 ? "-" : job->flags & PLUS ? "+" : job->flags & SPACE ? " " : "";

		put_number(job, sign, value < 0 ? -(unsigned)value : (unsigned)value, 10, false);
	} else if (kind == 'u' || kind == 'o') {
		put_number(job, "", va_arg(job->arguments, unsigned), kind == 'u' ? 10 : 8, false);
	} else if (kind == 'x' || kind == 'X' || kind == 'p') {
		unsigned value = va_arg(job->arguments, unsigned);
		bool marked = kind == 'p' || (job->flags & ALTERNATE && value);

		put_number(job, !marked ? "" : kind == 'X' ? "0X" : "0x", value, 16, kind == 'X');
	} else {
		put_text(job, &kind, 1);
	}
}

int _format(void (*put)(int c, void *sink), void *sink, const char *format, va_list arguments)
{
	struct job job = { .put = put, .sink = sink, .format = format };

	va_copy(job.arguments, arguments);
	while (*job.format) {
		if (*job.format++ != '%') {
			put_text(&job, job.format - 1, 1);
			continue;
		}
		read_options(&job);
		if (*job.format)
			convert(&job, *job.format++);
	}
	va_end(job.arguments);
	return job.written;
}

struct buffer {
	char *next;
	size_t room;	/* with the final NUL's */
};

static void put_in_buffer(int c, void *sink)
{
	struct buffer *buffer = sink;

	if (buffer->room > 1) {
		*buffer->next++ = c;
		buffer->room--;
	}
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
	struct buffer buffer = { text, size };
	int length = _format(put_in_buffer, &buffer, format, arguments);

	if (size > 0)
		*buffer.next = '\0';
	return length;
}

int snprintf(char *text, size_t size, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vsnprintf(text, size, format, arguments);
	va_end(arguments);
	return length;
}

int sprintf(char *text, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vsnprintf(text, SIZE_MAX, format, arguments);
	va_end(arguments);
	return length;
}
