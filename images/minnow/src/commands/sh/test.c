/* The builtin test, also called "[". */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "sh.h"

#define UNARY_LETTERS "bcdefgnprstuwxz"

enum { BELOW = 1, SAME = 2, ABOVE = 4 };

static const struct comparison {
	const char *operator;
	int true_when;
} comparisons[] = {
	{ "=", SAME }, { "!=", BELOW | ABOVE }, { "-eq", SAME }, { "-ne", BELOW | ABOVE },
	{ "-lt", BELOW }, { "-le", BELOW | SAME }, { "-gt", ABOVE }, { "-ge", ABOVE | SAME },
};

static char **next, **end;
static bool malformed;

static bool read_either(void);

static bool accept(const char *word)
{
	bool found = next < end && strcmp(*next, word) == 0;

	next += found;
	return found;
}

static bool test_one(char letter, const char *operand)
{
	struct stat status;

	switch (letter) {
	case 'n': return *operand;
	case 'z': return !*operand;
	case 't': return isatty(atoi(operand));
	case 'r': return access(operand, R_OK) == 0;
	case 'w': return access(operand, W_OK) == 0;
	case 'x': return access(operand, X_OK) == 0;
	}
	if (stat(operand, &status) < 0)
		return false;
	switch (letter) {
	case 'b': return S_ISBLK(status.st_mode);
	case 'c': return S_ISCHR(status.st_mode);
	case 'd': return S_ISDIR(status.st_mode);
	case 'f': return S_ISREG(status.st_mode);
	case 'p': return S_ISFIFO(status.st_mode);
	case 'g': return status.st_mode & S_ISGID;
	case 'u': return status.st_mode & S_ISUID;
	case 's': return status.st_size > 0;
	default: return true;
	}
}

static bool compare(const char *left, const struct comparison *comparison, const char *right)
{
	long a = strcmp(left, right), b = 0;

	if (comparison->operator[0] == '-' && !(read_number(left, 10, &a) && read_number(right, 10, &b)))
		malformed = true;
	return comparison->true_when & (a < b ? BELOW : a == b ? SAME : ABOVE);
}

static bool reject(void)
{
	if (!malformed)
		complain("test: unexpected %s", next < end ? *next : "end");
	malformed = true;
	return false;
}

/* A comparison is tried first, so that its left side may look like an operator. */
static bool read_primary(void)
{
	if (next == end || too_deep())
		return reject();
	for (size_t i = 0; end - next >= 3 && i < LENGTH(comparisons); i++) {
		if (strcmp(next[1], comparisons[i].operator) == 0) {
			next += 3;
			return compare(next[-3], &comparisons[i], next[-1]);
		}
	}
	if (end - next == 1)
		return **next++;
	if (accept("!"))
		return !read_primary();
	if (accept("(")) {
		bool value = read_either();
		return accept(")") ? value : reject();
	}
	const char *word = *next++;
	if (word[0] == '-' && word[1] && !word[2] && strchr(UNARY_LETTERS, word[1]))
		return test_one(word[1], *next++);
	return *word;
}

static bool read_both(void)
{
	bool value = read_primary();

	while (accept("-a"))
		value &= read_primary();
	return value;
}

static bool read_either(void)
{
	bool value = read_both();

	while (accept("-o"))
		value |= read_both();
	return value;
}

int do_test(int argc, char **argv)
{
	if (argv[0][0] == '[' && strcmp(argv[--argc], "]") != 0) {
		complain("[: missing ]");
		return STATUS_ERROR;
	}
	next = argv + 1;
	end = argv + argc;
	malformed = false;
	bool value = next < end && read_either();
	if (next < end)
		reject();
	return malformed ? STATUS_ERROR : !value;
}
