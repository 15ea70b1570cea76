/* Formatted input: the scanf family, and real numbers from text. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include "../lib/stream.h"

#define MAX_NUMBER 100	/* characters */

struct scan {
	FILE *stream;
	int consumed;
	int width;	/* characters that the current conversion may still take */
	int longs;	/* how many l's it has; an h counts as -1 */
};

static int peek(struct scan *scan)
{
	return scan->width > 0 ? ungetc(fgetc(scan->stream), scan->stream) : EOF;
}

static int take(struct scan *scan)
{
	scan->width--;
	scan->consumed++;
	return fgetc(scan->stream);
}

static void skip_space(struct scan *scan)
{
	for (scan->width = INT_MAX; isspace(peek(scan));)
		take(scan);
}

/* Moves up to `most` characters of the set to the text at *end. Returns how many. */
static int accept(struct scan *scan, char **end, const char *set, int most)
{
	int count = 0;

	for (int c; count < most && (c = peek(scan)) > 0 && strchr(set, tolower(c)); count++)
		*(*end)++ = take(scan);
	**end = '\0';
	return count;
}

static void store_integer(void *target, int longs, long long value)
{
	if (target)	/* the low bytes come first */
		memcpy(target, &value, longs > 1 ? 8 : longs >= 0 ? 4 : longs == -1 ? 2 : 1);
}

static bool scan_integer(struct scan *scan, int base, void *target)
{
	char text[MAX_NUMBER + 1], *end = text, digits[] = "0123456789abcdef";
	bool negative = accept(scan, &end, "+-", 1) && text[0] == '-';
	bool zero = accept(scan, &end, "0", 1);
	unsigned long long value = 0;

	if (zero && (base == 0 || base == 16) && accept(scan, &end, "x", 1))
		base = 16;
	else if (base == 0)
		base = zero ? 8 : 10;
	digits[base] = '\0';
	end = text;
	if (!accept(scan, &end, digits, MAX_NUMBER) && !zero)
		return false;
	for (end = text; *end; end++)
		value = value * base + (strchr(digits, tolower(*end)) - digits);
	store_integer(target, scan->longs, negative ? -value : value);
	return true;
}

static bool scan_real(struct scan *scan, void *target)
{
	static const char digits[] = "0123456789";
	char text[3 * MAX_NUMBER + sizeof "-.e-"], *end = text;

	accept(scan, &end, "+-", 1);
	int count = accept(scan, &end, digits, MAX_NUMBER);
	if (accept(scan, &end, ".", 1))
		count += accept(scan, &end, digits, MAX_NUMBER);
	if (count == 0)
		return false;
	if (accept(scan, &end, "e", 1)) {
		accept(scan, &end, "+-", 1);
		accept(scan, &end, digits, MAX_NUMBER);
	}
	if (target && scan->longs > 0)
		*(double *)target = atof(text);
	else if (target)
		*(float *)target = atof(text);
	return true;
}

/* The set is what stands between the brackets of a %[...]. */
static bool is_in_set(int c, const char *set, const char *end)
{
	bool inverted = *set == '^', found = false;

	for (set += inverted; set < end; set++) {
		int low = (unsigned char)*set;

		if (set + 2 < end && set[1] == '-')
			set += 2;
		found |= c >= low && c <= (unsigned char)*set;
	}
	return found != inverted;
}

static bool scan_text(struct scan *scan, const char **format, char kind, char *target)
{
	const char *set = *format, *end = NULL;
	int length = 0;

	if (kind == '[') {
		const char *first = set + (*set == '^');	/* this one may be a ] */

		if (!*first || !(end = strchr(first + 1, ']')))
			return false;
		*format = end + 1;
	}
	for (int c; (c = peek(scan)) != EOF && (kind == 'c' || (end ? is_in_set(c, set, end) : !isspace(c))); length++) {
		take(scan);
		if (target)
			target[length] = c;
	}
	if (target && length > 0 && kind != 'c')
		target[length] = '\0';
	return length > 0;
}

static bool convert(struct scan *scan, const char **format, char kind, void *target)
{
	if (strchr("cs[", kind))
		return scan_text(scan, format, kind, target);
	if (strchr("eEfgG", kind))
		return scan_real(scan, target);
	if (strchr("du", kind))
		return scan_integer(scan, 10, target);
	return strchr("ioxXp", kind) && scan_integer(scan, kind == 'i' ? 0 : kind == 'o' ? 8 : 16, target);
}

static int scan_stream(FILE *stream, const char *format, va_list arguments)
{
	struct scan scan = { .stream = stream };
	int stored = 0;

	while (*format) {
		char c = *format++;

		scan.width = INT_MAX;
		if (isspace(c) || (c == '%' && *format == '%'))
			skip_space(&scan);
		if (isspace(c))
			continue;
		if (c != '%' || *format == '%') {
			format += c == '%';
			if (peek(&scan) != (unsigned char)c)
				return stored == 0 && peek(&scan) == EOF ? EOF : stored;
			take(&scan);
			continue;
		}
		void *target = *format == '*' ? (format++, NULL) : va_arg(arguments, void *);
		int width = isdigit(*format) ? strtol(format, (char **)&format, 10) : 0;
		for (scan.longs = 0; *format && strchr("hlL", *format); format++)
			scan.longs += *format == 'h' ? -1 : 1;
		char kind = *format++;
		if (!kind)
			break;
		if (kind == 'n') {
			store_integer(target, scan.longs, scan.consumed);
			continue;
		}
		if (kind != 'c' && kind != '[')
			skip_space(&scan);
		if (peek(&scan) == EOF)
			return stored ? stored : EOF;
		scan.width = width ? width : kind == 'c' ? 1 : INT_MAX;
		if (!convert(&scan, &format, kind, target))
			break;
		stored += target != NULL;
	}
	return stored;
}

#define SCAN(stream, format) ({ \
	va_list arguments; \
	va_start(arguments, format); \
	int stored = scan_stream(stream, format, arguments); \
	va_end(arguments); \
	stored; \
})

int scanf(const char *format, ...) { return SCAN(stdin, format); }
int fscanf(FILE *stream, const char *format, ...) { return SCAN(stream, format); }

int sscanf(const char *text, const char *format, ...)
{
	/* A stream that has read its last buffer, which is the text. */
	FILE stream = { .fd = -1, .at_end = true, .buffer = (char *)text, .used = strlen(text) };
	return SCAN(&stream, format);
}

/* Exact for up to 15 digits and 22 places, and within a few last bits beyond that. */
double strtod(const char *text, char **end)
{
	const char *at = text + strspn(text, " \t\n\v\f\r");
	bool negative = *at == '-', seen_point = false;
	double value = 0, tens = 0;

	at += negative || *at == '+';
	const char *digits = at;
	for (; isdigit(*at) || (*at == '.' && !seen_point); at++) {
		if (*at == '.') {
			seen_point = true;
		} else {
			value = value * 10 + (*at - '0');
			tens -= seen_point;
		}
	}
	if (at - digits == seen_point)
		at = text;
	else if (tolower(*at) == 'e' && isdigit(at[1 + (at[1] == '-' || at[1] == '+')]))
		tens += strtol(at + 1, (char **)&at, 10);
	if (end)
		*end = (char *)at;
	if (tens < -300) {	/* so that the divisor stays in range */
		value /= 1e300;
		tens += 300;
	}
	if (value != 0)
		value = tens < 0 ? value / pow(10, -tens) : value * pow(10, tens);
	return negative ? -value : value;
}

double atof(const char *text) { return strtod(text, NULL); }
