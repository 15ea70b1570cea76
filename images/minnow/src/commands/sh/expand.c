/*
 * Turns typed words into arguments: substitutes, splits into fields, matches paths and removes quotes.
 * A field is built as a pattern, with a backslash before each character that quoting made plain.
 */
#include <ctype.h>
#include <string.h>
#include "sh.h"

enum context { UNQUOTED, IN_BRACES, IN_QUOTES, IN_DOCUMENT };

struct expansion {
	struct list *fields;	/* null when the result is one string */
	struct text field;
	bool started;		/* the field exists, even if it is empty */
	bool after_blank;	/* a blank ended the last field, and a following separator is part of it */
};

int substitution_status;

static void expand(struct expansion *result, const char *text, enum context context);

static void add_char(struct expansion *result, char c, bool quoted)
{
	if (c == '\\' || (quoted && !isalnum(c) && strchr("*?[]!-", c)))
		text_put(&result->field, '\\');
	text_put(&result->field, c);
	result->started = true;
	result->after_blank = false;
}

static void end_field(struct expansion *result)
{
	char *pattern = text_string(&result->field);

	if (option('f') || !add_matching_paths(result->fields, pattern))
		list_add(result->fields, unescape(pattern));
	*result = (struct expansion){ .fields = result->fields };
}

const char *field_separators(void)
{
	const char *value = get_variable("IFS");
	return value ? value : " \t\n";
}

static void add_value(struct expansion *result, const char *value, bool quoted)
{
	const char *splitters = quoted || !result->fields ? "" : field_separators();

	for (; *value && flow == FLOW_NORMAL; value++) {
		if (!strchr(splitters, *value)) {
			add_char(result, *value, quoted);
		} else if (!isspace(*value)) {
			if (!result->after_blank)
				end_field(result);
			result->after_blank = false;
		} else if (result->started) {
			end_field(result);
			result->after_blank = true;
		}
	}
}

/* $@ and $*. Only "$*", and a word that is never split, join the arguments. */
static void add_arguments(struct expansion *result, char which, bool quoted)
{
	bool joined = !result->fields || (quoted && which == '*');

	for (int i = 0; i < arguments.count; i++) {
		if (i > 0 && joined)
			add_value(result, (char[]){ which == '*' ? field_separators()[0] : ' ', '\0' }, true);
		else if (i > 0 && result->started)
			end_field(result);
		add_value(result, arguments.items[i], quoted);
		result->started |= quoted;
	}
}

static void add_parameter(struct expansion *result, const char *name, const char *value, bool quoted)
{
	if (*name == '@' || *name == '*')
		add_arguments(result, *name, quoted);
	else if (value)
		add_value(result, value, quoted);
	else if (option('u'))
		fail("%s: not set", name);
}

/* ${name#pattern}, ${name##pattern}, ${name%pattern} and ${name%%pattern}. */
static const char *trim(const char *value, const char *operation)
{
	bool longest = operation[1] == operation[0];
	char *text = copy(value, strlen(value)), *pattern = expand_pattern(operation + 1 + longest);
	size_t length = strlen(text);

	for (size_t step = 0; step <= length; step++) {
		size_t removed = longest ? length - step : step, cut = *operation == '#' ? removed : length - removed;
		char kept = text[cut];
		bool suffix_matches = *operation == '%' && matches(pattern, text + cut);

		text[cut] = '\0';
		if (suffix_matches)
			return text;
		bool prefix_matches = *operation == '#' && matches(pattern, text);
		text[cut] = kept;
		if (prefix_matches)
			return text + cut;
	}
	return text;
}

static size_t parameter_length(const char *text, bool braced)
{
	if (isdigit(*text))
		return braced ? strspn(text, "0123456789") : 1;
	return *text && strchr("@*#?$!-", *text) ? 1 : name_length(text);
}

/* ${name-word}, ${name=word}, ${name?word} and ${name+word}. With a colon, empty counts as unset. */
static void add_alternative(struct expansion *result, const char *name, const char *value, const char *operation,
			    bool quoted)
{
	bool colon = *operation == ':', set = value && (*value || !colon);
	char sign = operation[colon];
	const char *word = operation + colon + 1;

	if (!sign || !strchr("-=?+", sign) || (sign == '=' && !is_name(name))) {
		fail("${%s%s}: bad substitution", name, operation);
	} else if (sign == '+' ? set : sign == '-' && !set) {
		expand(result, word, quoted ? IN_QUOTES : IN_BRACES);
	} else if (set) {
		add_parameter(result, name, value, quoted);
	} else if (sign == '=') {
		set_variable(name, value = expand_string(word));
		add_value(result, value, quoted);
	} else if (sign == '?') {
		fail("%s: %s", name, *word ? expand_string(word) : "not set");
	}
}

static void add_braced(struct expansion *result, const char *inside, bool quoted)
{
	bool counts = inside[0] == '#' && inside[1] && !inside[1 + parameter_length(inside + 1, true)];
	size_t length = parameter_length(inside + counts, true);
	const char *name = copy(inside + counts, length), *operation = inside + counts + length;
	const char *value = get_parameter(name);
	char digits[sizeof "4294967295"];

	if (length == 0) {
		fail("${%s}: bad substitution", inside);
	} else if (counts) {
		snprintf(digits, sizeof digits, "%zu", value ? strlen(value) : 0);
		add_value(result, digits, quoted);
	} else if (!*operation) {
		add_parameter(result, name, value, quoted);
	} else if (*operation == '#' || *operation == '%') {
		add_parameter(result, name, value ? trim(value, operation) : NULL, quoted);
	} else {
		add_alternative(result, name, value, operation, quoted);
	}
}

/* $(commands) and $((arithmetic)), given what is inside the outer brackets. */
static void add_bracketed(struct expansion *result, const char *inside, bool quoted)
{
	char digits[sizeof "-2147483648"];

	if (inside[0] != '(' || inside[strlen(inside) - 1] != ')') {
		add_value(result, capture_output(inside), quoted);
		return;
	}
	snprintf(digits, sizeof digits, "%ld", calculate(expand_here_document(inside)));
	add_value(result, digits, quoted);
}

static void add_backquoted(struct expansion *result, const char *inside, bool quoted)
{
	struct text commands = { 0 };

	for (; *inside; inside++) {
		if (inside[0] == '\\' && inside[1] && strchr(quoted ? "$`\\\"" : "$`\\", inside[1]))
			inside++;
		text_put(&commands, *inside);
	}
	add_value(result, capture_output(text_string(&commands)), quoted);
}

/* A quotation, or a substitution with a closing mark. Returns its end. */
static const char *add_construct(struct expansion *result, const char *at, bool quoted)
{
	const char *end = skip_construct(at, quoted), *start = at + 1 + (*at == '$');

	if (!end) {
		fail("a quote or bracket is not closed");
		return at + strlen(at);
	}
	const char *inside = copy(start, end - 1 - start);
	if (*at == '`') {
		add_backquoted(result, inside, quoted);
	} else if (*at == '$') {
		(at[1] == '{' ? add_braced : add_bracketed)(result, inside, quoted);
	} else if (*at == '\'') {
		result->started = true;
		add_value(result, inside, true);
	} else {
		/* Without arguments, "$@" is no field at all. */
		result->started |= strcmp(inside, "$@") != 0 && strcmp(inside, "${@}") != 0;
		expand(result, inside, IN_QUOTES);
	}
	return end;
}

static bool escapes(char c, enum context context)
{
	return c && (context < IN_QUOTES || strchr(context == IN_QUOTES ? "$`\\\n\"" : "$`\\\n", c));
}

static void expand(struct expansion *result, const char *at, enum context context)
{
	bool quoted = context >= IN_QUOTES;

	while (*at && !too_deep()) {
		size_t length = *at == '$' ? parameter_length(at + 1, false) : 0;

		if (length > 0) {
			const char *name = copy(at + 1, length);

			add_parameter(result, name, get_parameter(name), quoted);
			at += 1 + length;
		} else if (*at == '\\' && escapes(at[1], context)) {
			if (at[1] != '\n')
				add_char(result, at[1], true);
			at += 2;
		} else if (*at == '`' || (*at == '$' && (at[1] == '(' || at[1] == '{')) || (*at == '\'' && !quoted) ||
			   (*at == '"' && context != IN_DOCUMENT)) {
			at = add_construct(result, at, quoted);
		} else if (context == IN_BRACES) {
			add_value(result, (char[]){ *at++, '\0' }, false);
		} else {
			add_char(result, *at++, quoted);
		}
	}
}

static void expand_word(struct expansion *result, const char *word)
{
	if (word[0] == '~' && (!word[1] || word[1] == '/') && get_variable("HOME")) {
		add_value(result, get_variable("HOME"), true);
		word++;
	}
	expand(result, word, UNQUOTED);
}

struct list expand_words(const struct list *words)
{
	struct list fields = { 0 };

	for (int i = 0; i < words->count; i++) {
		const char *word = words->items[i];
		struct expansion result = { .fields = &fields };

		/* "export a=$b" is an assignment too, and must stay one word. */
		if (i > 0 && is_assignment(word) && strcmp(words->items[0], "export") == 0)
			list_add(&fields, expand_string(word));
		else
			expand_word(&result, word);
		if (result.started)
			end_field(&result);
	}
	return fields;
}

char *expand_pattern(const char *word)
{
	struct expansion result = { 0 };

	expand_word(&result, word);
	return text_string(&result.field);
}

char *expand_string(const char *word)
{
	return unescape(expand_pattern(word));
}

char *expand_here_document(const char *text)
{
	struct expansion result = { 0 };

	expand(&result, text, IN_DOCUMENT);
	return unescape(text_string(&result.field));
}
