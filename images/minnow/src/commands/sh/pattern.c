/* Patterns with *, ? and [...], matched against a text or against the file system. A backslash makes a character plain. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "sh.h"

static unsigned char take_char(const char **pattern)
{
	if (**pattern == '\\' && (*pattern)[1])
		++*pattern;
	return *(*pattern)++;
}

/* Reads the set after a "[", and notes whether it holds `c`. Returns its end, or null if it is not closed. */
static const char *read_set(const char *at, unsigned char c, bool *holds)
{
	bool negated = *at == '!';

	*holds = negated;
	at += negated;
	do {
		if (!*at)
			return NULL;
		unsigned char low = take_char(&at), high = low;

		if (at[0] == '-' && at[1] && at[1] != ']') {
			at++;
			high = take_char(&at);
		}
		if (low <= c && c <= high)
			*holds = !negated;
	} while (*at != ']');
	return at + 1;
}

/* Returns the rest of the pattern if its first item matches `c`. */
static const char *match_one(const char *pattern, unsigned char c)
{
	bool holds;
	const char *end = *pattern == '[' ? read_set(pattern + 1, c, &holds) : NULL;

	if (end)
		return holds ? end : NULL;
	if (*pattern == '?')
		return pattern + 1;
	return take_char(&pattern) == c ? pattern : NULL;
}

/* On a mismatch the latest star takes one more character. Earlier stars never need to. */
bool matches(const char *pattern, const char *text)
{
	const char *after_star = NULL, *star_end = NULL;

	while (*text) {
		if (*pattern == '*') {
			after_star = ++pattern;
			star_end = text;
		} else if ((pattern = match_one(pattern, *text))) {
			text++;
		} else if (after_star) {
			pattern = after_star;
			text = ++star_end;
		} else {
			return false;
		}
	}
	return !pattern[strspn(pattern, "*")];
}

char *unescape(char *pattern)
{
	char *to = pattern;

	for (const char *from = pattern; *from;)
		*to++ = take_char(&from);
	*to = '\0';
	return pattern;
}

static bool has_wildcard(const char *pattern)
{
	for (bool holds; *pattern; take_char(&pattern))
		if (*pattern == '*' || *pattern == '?' || (*pattern == '[' && read_set(pattern + 1, 0, &holds)))
			return true;
	return false;
}

static char *join(const char *directory, const char *name, bool slash)
{
	struct text path = { 0 };

	text_add(&path, directory, strlen(directory));
	text_add(&path, name, strlen(name));
	text_add(&path, "/", slash);
	return text_string(&path);
}

static void add_entries(struct list *paths, const char *parent, const char *pattern, bool slash)
{
	DIR *directory = opendir(*parent ? parent : ".");

	if (!directory)
		return;
	for (struct dirent *entry; (entry = readdir(directory));)
		if ((entry->d_name[0] != '.' || *pattern == '.') && matches(pattern, entry->d_name))
			list_add(paths, join(parent, entry->d_name, slash));
	closedir(directory);
}

static int by_name(const void *left, const void *right)
{
	return strcmp(*(char *const *)left, *(char *const *)right);
}

/* Extends all candidates by one part of the path at a time. Returns false if nothing matches. */
bool add_matching_paths(struct list *paths, const char *pattern)
{
	struct list candidates = { 0 };
	int before = paths->count;
	bool known_to_exist = false;

	if (!has_wildcard(pattern))
		return false;
	list_add(&candidates, "");
	while (*pattern) {
		struct list longer = { 0 };
		size_t length = strcspn(pattern, "/");
		char *part = copy(pattern, length);
		bool slash = pattern[length] == '/', wild = has_wildcard(part);

		if (!wild)
			unescape(part);
		for (int i = 0; i < candidates.count; i++) {
			if (wild)
				add_entries(&longer, candidates.items[i], part, slash);
			else
				list_add(&longer, join(candidates.items[i], part, slash));
		}
		candidates = longer;
		known_to_exist = wild && !slash;
		pattern += length + slash;
	}
	qsort(candidates.items, candidates.count, sizeof *candidates.items, by_name);
	for (int i = 0; i < candidates.count; i++) {
		const char *path = candidates.items[i];

		/* Only a directory has a "." in it. */
		if (known_to_exist || access(join(path, path[strlen(path) - 1] == '/' ? "." : "", false), F_OK) == 0)
			list_add(paths, candidates.items[i]);
	}
	return paths->count > before;
}
