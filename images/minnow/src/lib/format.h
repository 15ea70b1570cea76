/* One call of a printf function, as format.c shares it with the conversions in src/hosted/. */
#ifndef LIB_FORMAT_H
#define LIB_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>

enum { LEFT = 1, ZEROS = 2, PLUS = 4, SPACE = 8, ALTERNATE = 16 };	/* in the order of read_options */

struct job {
	void (*put)(int c, void *sink);
	void *sink;
	const char *format;
	va_list arguments;
	int written;
	int flags, width, precision;	/* of the current conversion; a negative precision is none */
};

/* Writes the prefix, the zeros and the text, padded with blanks to the width. */
void _put_field(struct job *job, const char *prefix, int zeros, const char *text, int length);

/* Does the conversion that ends just before job->format, if its argument has 64 bits. Not in every program. */
__attribute__((weak)) bool _convert_wide(struct job *job, char kind);

#endif
