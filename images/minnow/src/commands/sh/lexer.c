/* Cuts the input into words and operators, and reads here-documents when their line ends. */
#include <ctype.h>
#include <string.h>
#include "sh.h"

#define WORD_ENDS " \t\n;&|()<>"

/* A longer one stands before its own beginning. */
static const char *const operators[] = {
	"<<-", "<<", "<&", "<>", "<", ">>", ">&", ">|", ">", "&&", "&", "||", "|", ";;", ";", "(", ")",
};

static struct redirection *unread_documents;

static const char *skip_until(const char *at, char closing, bool in_quotes)
{
	if (too_deep())
		return NULL;
	while (at && *at != closing) {
		if (closing == ')' && *at == '(')
			at = skip_until(at + 1, ')', false);
		else if (closing == '`' && *at && *at != '\\')
			at++;
		else
			at = skip_construct(at, in_quotes);
	}
	return at ? at + 1 : NULL;
}

/* Steps over one character, or all of a quotation or substitution. Returns null if the text ends first. */
const char *skip_construct(const char *at, bool in_quotes)
{
	switch (*at) {
	case '\0':
		return NULL;
	case '\\':
		return at[1] ? at + 2 : at + 1;
	case '\'':
		if (!in_quotes && !(at = strchr(at + 1, '\'')))
			return NULL;
		break;
	case '"':
	case '`':
		return skip_until(at + 1, *at, true);
	case '$':
		if (at[1] == '(')
			return skip_until(at + 2, ')', false);
		if (at[1] == '{')
			return skip_until(at + 2, '}', in_quotes);
	}
	return at + 1;
}

/* A word that reaches the end of the buffer may go on, so it is scanned again with more input. */
static const char *read_word(void)
{
	const char *end;
	size_t length;

	do {
		const char *start = source->buffer.bytes + source->at;

		for (end = start; end && !strchr(WORD_ENDS, *end);)
			end = skip_construct(end, false);
		length = end ? (size_t)(end - start) : strlen(start);
	} while ((!end || !*end) && read_more());

	const char *word = copy(source->buffer.bytes + source->at, length);
	skip(length);
	if (!end)
		fail("syntax error: a quote or bracket is not closed");
	return word;
}

void expect_here_document(struct redirection *redirection)
{
	struct redirection **link = &unread_documents;

	while (*link)
		link = &(*link)->next_unread;
	*link = redirection;
}

void forget_here_documents(void)
{
	unread_documents = NULL;
}

static void read_here_document(struct redirection *document)
{
	struct text delimiter = { 0 }, body = { 0 };

	for (const char *c = document->word; *c; c++) {
		if (strchr("\\'\"", *c))
			document->literal = true;
		else
			text_put(&delimiter, *c);
	}
	for (bool last = false; !last && flow == FLOW_NORMAL;) {
		size_t length = 0;

		if (!look(0)) {
			fail("syntax error: no line holds just %s, to end the here-document", text_string(&delimiter));
			break;
		}
		while (strcmp(document->operator, "<<-") == 0 && look(0) == '\t')
			skip(1);
		while (look(length) && look(length) != '\n')
			length++;
		last = length == delimiter.length &&
		       memcmp(source->buffer.bytes + source->at, text_string(&delimiter), length) == 0;

		length += look(length) == '\n';
		if (!last)
			text_add(&body, source->buffer.bytes + source->at, length);
		skip(length);
	}
	document->word = text_string(&body);
}

static void skip_blanks_and_comment(void)
{
	for (;;) {
		if (look(0) == ' ' || look(0) == '\t')
			skip(1);
		else if (look(0) == '\\' && look(1) == '\n')
			skip(2);
		else
			break;
	}
	if (look(0) == '#')
		while (look(0) && look(0) != '\n')
			skip(1);
}

static const char *read_operator(void)
{
	for (size_t i = 0; i < LENGTH(operators); i++) {
		size_t length = 0;

		while (operators[i][length] && operators[i][length] == look(length))
			length++;
		if (!operators[i][length]) {
			skip(length);
			return operators[i];
		}
	}
	return NULL;
}

struct token next_token(void)
{
	int fd = -1;

	skip_blanks_and_comment();
	if (!look(0) || look(0) == '\n') {
		bool ended = !look(0);

		skip(!ended);
		for (; unread_documents; unread_documents = unread_documents->next_unread)
			read_here_document(unread_documents);
		return (struct token){ ended ? TOKEN_END : TOKEN_NEWLINE, ended ? "end of input" : "newline", fd };
	}
	if (isdigit(look(0)) && (look(1) == '<' || look(1) == '>')) {
		fd = look(0) - '0';
		skip(1);
	}
	if (!strchr(WORD_ENDS, look(0)))
		return (struct token){ .kind = TOKEN_WORD, .text = read_word() };
	const char *operator = read_operator();
	if (*operator != '<' && *operator != '>')
		return (struct token){ .kind = TOKEN_OPERATOR, .text = operator };
	return (struct token){ TOKEN_REDIRECTION, operator, fd >= 0 ? fd : *operator == '>' };
}
