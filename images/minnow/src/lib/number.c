/* Numbers from text, random numbers, and sorting. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#define NO_DIGIT 36

struct parsed {
	unsigned long magnitude;
	bool negative, overflowed;
};

static unsigned digit_value(char c)
{
	return isdigit(c) ? c - '0' : isalpha(c) ? tolower(c) - 'a' + 10 : NO_DIGIT;
}

static struct parsed parse(const char *text, char **end, unsigned base)
{
	struct parsed number = { 0 };
	const char *at = text;

	while (isspace(*at))
		at++;
	if (*at == '-' || *at == '+')
		number.negative = *at++ == '-';
	if ((base == 0 || base == 16) && at[0] == '0' && tolower(at[1]) == 'x' && digit_value(at[2]) < 16) {
		base = 16;
		at += 2;
	} else if (base == 0) {
		base = *at == '0' ? 8 : 10;
	}
	for (unsigned digit; (digit = digit_value(*at)) < base; text = ++at) {
		number.overflowed |= number.magnitude > (ULONG_MAX - digit) / base;
		number.magnitude = number.magnitude * base + digit;
	}
	if (end)
		*end = (char *)text;
	return number;
}

unsigned long strtoul(const char *text, char **end, int base)
{
	struct parsed number = parse(text, end, base);

	if (number.overflowed) {
		errno = ERANGE;
		return ULONG_MAX;
	}
	return number.negative ? -number.magnitude : number.magnitude;
}

long strtol(const char *text, char **end, int base)
{
	struct parsed number = parse(text, end, base);

	if (number.overflowed || number.magnitude > (unsigned long)LONG_MAX + number.negative) {
		errno = ERANGE;
		return number.negative ? LONG_MIN : LONG_MAX;
	}
	return number.negative ? -number.magnitude : number.magnitude;
}

int _parse_number(const char *text, int base, long *value)
{
	char *end;

	errno = 0;
	*value = strtol(text, &end, base);
	return end != text && !*end && errno == 0;
}

long atol(const char *text) { return strtol(text, NULL, 10); }
int atoi(const char *text) { return atol(text); }
int abs(int number) { return number < 0 ? -number : number; }

static unsigned random_state = 1;

void srand(unsigned seed)
{
	random_state = seed;
}

/* A linear congruential generator. Its low bits repeat soon, so the high ones are used. */
int rand(void)
{
	random_state = random_state * 1664525 + 1013904223;
	return random_state >> 16 & RAND_MAX;
}

static void swap(char *a, char *b, size_t size)
{
	while (size-- > 0) {
		char kept = a[size];

		a[size] = b[size];
		b[size] = kept;
	}
}

/* Shell sort: short, in place, and without recursion. */
void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
	char *first = items;

	for (size_t gap = count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11)
		for (size_t i = gap; i < count; i++)
			for (size_t j = i; j >= gap && compare(first + (j - gap) * size, first + j * size) > 0; j -= gap)
				swap(first + (j - gap) * size, first + j * size, size);
}
