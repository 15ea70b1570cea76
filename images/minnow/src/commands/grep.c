/* grep: prints the lines that match a pattern made of characters, \c, ., [sets], *, ^ and $. */
#include <ctype.h>
#include "tool.h"

enum { FOUND, NOT_FOUND, TROUBLE };

static unsigned flags;
static const char *wanted;
static bool names_files, found;

/* The end of the item that matches one character, or null if it is cut short. */
static const char *item_end(const char *item)
{
	if (*item == '\\')
		return item[1] ? item + 2 : NULL;
	if (*item != '[')
		return item + 1;
	item += 1 + (item[1] == '^');
	item = *item ? strchr(item + 1, ']') : NULL;
	return item ? item + 1 : NULL;
}

static bool within(unsigned char c, unsigned char low, unsigned char high)
{
	int other_case = !(flags & letter_bit('i')) ? c : isupper(c) ? tolower(c) : toupper(c);
	return (low <= c && c <= high) || (low <= other_case && other_case <= high);
}

static bool item_matches(const char *item, const char *end, char c)
{
	if (*item != '[')
		return c && (*item == '.' || within(c, end[-1], end[-1]));
	bool negated = item[1] == '^', member = false;
	for (const char *at = item + 1 + negated; at < end - 1; at++) {
		char low = *at;

		if (at[1] == '-' && at + 2 < end - 1)
			at += 2;
		member |= within(c, low, *at);
	}
	return c && member != negated;
}

static bool matches_start(const char *pattern, const char *text)
{
	for (const char *end; *pattern; pattern = end, text++) {
		if (pattern[0] == '$' && !pattern[1])
			return !*text;
		end = item_end(pattern);
		if (*end == '*') {
			while (!matches_start(end + 1, text))
				if (!item_matches(pattern, end, *text++))
					return false;
			return true;
		}
		if (!item_matches(pattern, end, *text))
			return false;
	}
	return true;
}

static bool matches(const char *line)
{
	if (*wanted == '^')
		return matches_start(wanted + 1, line);
	while (!matches_start(wanted, line))
		if (!*line++)
			return false;
	return true;
}

static void show_name(const char *name)
{
	if (names_files)
		printf("%s:", name);
}

static int search(FILE *input, const char *name)
{
	static char *line;
	static size_t capacity;
	long count = 0;

	for (long number = 1, length; (length = getline(&line, &capacity, input)) > 0; number++) {
		if (line[length - 1] == '\n')
			line[length - 1] = '\0';
		if (matches(line) == !!(flags & letter_bit('v')))
			continue;
		if (flags & letter_bit('q'))
			exit(FOUND);
		count++;
		if (flags & (letter_bit('c') | letter_bit('l')))
			continue;
		show_name(name);
		if (flags & letter_bit('n'))
			printf("%ld:", number);
		puts(line);
	}
	if (flags & letter_bit('l') && count > 0) {
		puts(name);
	} else if (flags & letter_bit('c')) {
		show_name(name);
		printf("%ld\n", count);
	}
	found |= count > 0;
	return 0;
}

int main(int argc, char **argv)
{
	flags = read_flags(argc, argv, "cilnqv", 1, "[-cilnqv] PATTERN [FILE]...");
	wanted = argv[optind++];
	names_files = argc - optind > 1;
	for (const char *item = wanted; *item;) {
		if (item[0] == '\\' && item[1] && strchr("(){}|+?<>123456789", item[1]))
			errx(TROUBLE, "%s: \\%c is not supported", wanted, item[1]);
		if (!(item = item_end(item)))
			errx(TROUBLE, "%s: the pattern is cut short", wanted);
	}
	return for_each_input(argv + optind, search) ? TROUBLE : found ? FOUND : NOT_FOUND;
}
