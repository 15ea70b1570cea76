/* printf's conversions of 64-bit arguments: e, f and g, and the integers with ll. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include "../lib/format.h"

#define WHOLE_DIGITS 310	/* of the largest double, and one for rounding up */
#define FRACTION_DIGITS 1074	/* of the smallest */
#define MAX_PRECISION 100

/* A double's exact value. digit[WHOLE_DIGITS - 1] is the units; outside first to end all are zero. */
struct decimal {
	char digit[WHOLE_DIGITS + FRACTION_DIGITS];
	int first, end;
};

#define UNITS (WHOLE_DIGITS - 1)

/* Multiplies the digits before `end` by the factor, and adds the carry to them. */
static void scale_up(struct decimal *d, int end, int factor, int carry)
{
	for (int i = end - 1; i >= d->first || carry; i--) {
		carry += d->digit[i] * factor;
		d->digit[i] = carry % 10;
		carry /= 10;
		if (i < d->first)
			d->first = i;
	}
}

static void halve(struct decimal *d)
{
	int rest = 0, i;

	for (i = d->first; i < d->end || rest; i++) {
		rest = rest * 10 + d->digit[i];
		d->digit[i] = rest / 2;
		rest %= 2;
	}
	d->end = i;
}

static void expand(struct decimal *d, double size)
{
	int twos;
	double fraction = frexp(size, &twos);

	*d = (struct decimal){ .first = UNITS, .end = UNITS + 1 };
	for (; fraction > 0 || twos > 0; twos--) {
		int bit = (fraction *= 2) >= 1;

		fraction -= bit;
		scale_up(d, d->end, 2, bit);
	}
	for (; twos < 0; twos++)
		halve(d);
}

/* Keeps the digits before `end`. A half goes to the even neighbour. */
static void round_at(struct decimal *d, int end)
{
	if (end >= d->end)
		return;
	bool above_half = d->digit[end] > 5;
	for (int i = end + 1; i < d->end; i++)
		above_half |= d->digit[end] == 5 && d->digit[i];
	scale_up(d, end, 1, above_half || (d->digit[end] == 5 && d->digit[end - 1] % 2));
	d->end = end;
}

/* The place of the first digit that is not zero. */
static int leading(const struct decimal *d)
{
	for (int i = d->first; i < d->end; i++)
		if (d->digit[i])
			return i;
	return UNITS;
}

static int write_real(char *text, double size, char kind, int precision, bool alternate)
{
	struct decimal d;
	char style = tolower(kind), *at = text;
	bool trimmed = style == 'g' && !alternate;

	expand(&d, size);
	if (style == 'g' && precision > 0)
		precision--;
	round_at(&d, (style == 'f' ? UNITS : leading(&d)) + 1 + precision);
	int first = leading(&d), exponent = UNITS - first;
	if (style == 'g' && exponent >= -4 && exponent <= precision) {
		style = 'f';
		precision -= exponent;
	}
	int units = style == 'f' ? UNITS : first;
	for (int i = first < units ? first : units; i <= units + precision; i++) {
		*at++ = '0' + (i < d.end ? d.digit[i] : 0);
		if (i == units)
			*at++ = '.';
	}
	while (trimmed && at[-1] == '0')
		at--;
	if (at[-1] == '.' && !alternate)
		at--;
	if (style != 'f')
		at += sprintf(at, "%c%+03d", isupper(kind) ? 'E' : 'e', exponent);
	return at - text;
}

static void put_padded(struct job *job, const char *prefix, const char *text, int length)
{
	int zeros = (job->flags & (ZEROS | LEFT)) == ZEROS ? job->width - (int)strlen(prefix) - length : 0;

	_put_field(job, prefix, zeros > 0 ? zeros : 0, text, length);
}

static const char *sign_of(const struct job *job, bool negative)
{
	return negative ? "-" : job->flags & PLUS ? "+" : job->flags & SPACE ? " " : "";
}

static void put_real(struct job *job, char kind)
{
	char text[WHOLE_DIGITS + MAX_PRECISION + sizeof ".e+308"];
	double value = va_arg(job->arguments, double), size = fabs(value);
	const char *sign = sign_of(job, __builtin_signbit(value));
	int precision = job->precision < 0 ? 6 : job->precision < MAX_PRECISION ? job->precision : MAX_PRECISION;

	if (size < HUGE_VAL)
		put_padded(job, sign, text, write_real(text, size, kind, precision, job->flags & ALTERNATE));
	else
		_put_field(job, sign, 0, size == HUGE_VAL ? "inf" : "nan", 3);
}

static void put_long_long(struct job *job, char kind)
{
	char text[MAX_PRECISION], *end = text + sizeof text, *at = end;
	uint64_t value = va_arg(job->arguments, uint64_t);
	bool is_signed = kind == 'd' || kind == 'i', negative = is_signed && (int64_t)value < 0;
	unsigned base = kind == 'o' ? 8 : tolower(kind) == 'x' ? 16 : 10;

	for (value = negative ? -value : value; at > text && (value || at == end || end - at < job->precision); value /= base)
		*--at = (kind == 'X' ? "0123456789ABCDEF" : "0123456789abcdef")[value % base];
	put_padded(job, is_signed ? sign_of(job, negative) : "", at, end - at);
}

bool _convert_wide(struct job *job, char kind)
{
	if (strchr("eEfgG", kind))
		put_real(job, kind);
	else if (strchr("diuoxX", kind) && job->format[-2] == 'l' && job->format[-3] == 'l')
		put_long_long(job, kind);
	else
		return false;
	return true;
}
