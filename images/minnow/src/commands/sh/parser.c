/* Builds the tree of one line by recursive descent. After an error all tokens read as the end, which unwinds it. */
#include <string.h>
#include "sh.h"

static struct token lookahead;
static bool has_lookahead, defines_function;

static struct node *parse_list(bool nested);
static struct node *parse_command(void);

/* Reads a token only when asked: reading past a newline would wait for the next line. */
static struct token peek(void)
{
	if (!has_lookahead && flow == FLOW_NORMAL)
		lookahead = next_token();
	has_lookahead = true;
	return flow == FLOW_NORMAL ? lookahead : (struct token){ .kind = TOKEN_END, .text = "" };
}

static struct token take(void)
{
	struct token token = peek();

	has_lookahead = false;
	return token;
}

/* Words keep their quotes, so a quoted one never equals an operator or a reserved word. */
static bool sees(const char *text)
{
	struct token token = peek();
	return token.text[0] == text[0] && strcmp(token.text, text) == 0;
}

static bool accept(const char *text)
{
	bool seen = sees(text);

	if (seen)
		take();
	return seen;
}

static void unexpected(void)
{
	fail("syntax error: unexpected %s", peek().text);
}

static void expect(const char *text)
{
	if (!accept(text))
		fail("syntax error: expected %s before %s", text, peek().text);
}

static char *expect_word(void)
{
	if (peek().kind != TOKEN_WORD)
		unexpected();
	return (char *)take().text;
}

static void skip_newlines(void)
{
	while (peek().kind == TOKEN_NEWLINE)
		take();
}

static struct node *make(enum node_kind kind, struct node *body)
{
	struct node *node = allocate(sizeof *node);

	node->kind = kind;
	node->body = body;
	return node;
}

static void parse_redirection(struct node *node)
{
	struct token token = take();
	struct redirection *redirection = allocate(sizeof *redirection), **link = &node->redirections;

	*redirection = (struct redirection){ .fd = token.fd, .operator = token.text, .word = expect_word() };
	if (strncmp(token.text, "<<", 2) == 0)
		expect_here_document(redirection);
	while (*link)
		link = &(*link)->next;
	*link = redirection;
}

/* A list that must not be empty, and the word that ends it, if it can be only one. */
static struct node *parse_body(const char *closing)
{
	struct node *list = parse_list(true);

	if (!list->body)
		unexpected();
	if (closing)
		expect(closing);
	return list;
}

static struct node *parse_if(void)
{
	struct node *node = make(IF, NULL);

	node->condition = parse_body("then");
	node->body = parse_body(NULL);
	if (accept("elif"))
		node->otherwise = parse_if();
	else if (accept("else"))
		node->otherwise = parse_body("fi");
	else
		expect("fi");
	return node;
}

static struct node *parse_loop(enum node_kind kind)
{
	struct node *node = make(kind, NULL);

	node->condition = parse_body("do");
	node->body = parse_body("done");
	return node;
}

static void check_name(const char *name)
{
	if (!is_name(name))
		fail("syntax error: %s is not a name", name);
}

static struct node *parse_for(void)
{
	struct node *node = make(FOR, NULL);

	check_name(node->name = expect_word());
	skip_newlines();
	if (!accept("in"))
		list_add(&node->words, "\"$@\"");
	else
		while (peek().kind == TOKEN_WORD)
			list_add(&node->words, expect_word());
	accept(";");
	skip_newlines();
	expect("do");
	node->body = parse_body("done");
	return node;
}

static struct node *parse_case(void)
{
	struct node *node = make(CASE, NULL);

	node->name = expect_word();
	skip_newlines();
	expect("in");
	for (struct node **link = &node->body; skip_newlines(), !sees("esac"); link = &(*link)->next) {
		struct node *branch = *link = make(CASE, NULL);

		accept("(");
		do
			list_add(&branch->words, expect_word());
		while (accept("|"));
		expect(")");
		branch->body = parse_list(true);
		if (!accept(";;"))
			break;
	}
	expect("esac");
	return node;
}

static struct node *parse_function(const char *name)
{
	check_name(name);
	expect(")");
	skip_newlines();
	struct node *node = make(FUNCTION, parse_command());
	node->name = name;
	defines_function = true;
	return node;
}

static struct node *parse_simple(void)
{
	struct node *node = make(SIMPLE, NULL);

	for (;;) {
		if (peek().kind == TOKEN_REDIRECTION)
			parse_redirection(node);
		else if (peek().kind != TOKEN_WORD)
			break;
		else if (node->words.count == 0 && is_assignment(peek().text))
			list_add(&node->assignments, expect_word());
		else
			list_add(&node->words, expect_word());
	}
	bool only_words = node->assignments.count == 0 && !node->redirections;
	return only_words && node->words.count == 1 && accept("(") ? parse_function(node->words.items[0]) : node;
}

static struct node *parse_compound(void)
{
	if (accept("("))
		return make(SUBSHELL, parse_body(")"));
	if (accept("{"))
		return parse_body("}");
	if (accept("if"))
		return parse_if();
	if (accept("while"))
		return parse_loop(WHILE);
	if (accept("until"))
		return parse_loop(UNTIL);
	if (accept("for"))
		return parse_for();
	return accept("case") ? parse_case() : NULL;
}

static bool sees_command(void)
{
	static const char *const closings[] = { "then", "elif", "else", "fi", "do", "done", "esac", "}" };

	for (size_t i = 0; i < LENGTH(closings); i++)
		if (sees(closings[i]))
			return false;
	return peek().kind == TOKEN_WORD || peek().kind == TOKEN_REDIRECTION || sees("(");
}

static struct node *parse_command(void)
{
	if (too_deep() || !sees_command())
		unexpected();
	struct node *node = parse_compound();

	if (!node)
		return parse_simple();
	while (peek().kind == TOKEN_REDIRECTION)
		parse_redirection(node);
	return node;
}

static struct node *parse_pipeline(void)
{
	bool negated = accept("!");
	struct node *first = parse_command();

	for (struct node *last = first; accept("|"); last = last->next) {
		skip_newlines();
		last->next = parse_command();
	}
	struct node *pipeline = first->next ? make(PIPELINE, first) : first;
	return negated ? make(NOT, pipeline) : pipeline;
}

static struct node *parse_and_or(void)
{
	struct node *left = parse_pipeline();

	while (sees("&&") || sees("||")) {
		struct node *node = make(take().text[0] == '&' ? AND : OR, NULL);

		skip_newlines();
		node->condition = left;
		node->body = parse_pipeline();
		left = node;
	}
	return left;
}

/* A newline ends the outermost list, and only separates commands in a nested one. */
static struct node *parse_list(bool nested)
{
	struct node *list = make(SEQUENCE, NULL);

	for (struct node **link = &list->body;; link = &(*link)->next) {
		if (nested)
			skip_newlines();
		if (!sees_command())
			return list;
		*link = parse_and_or();
		(*link)->background = accept("&");
		/* "a&;b" is allowed, as in MINIX 2's shell. */
		if (!accept(";") && !(*link)->background && peek().kind != TOKEN_NEWLINE)
			return list;
	}
}

/* Returns null for an empty line, and after an error. */
struct node *parse_line(void)
{
	size_t before = mark();

	has_lookahead = defines_function = false;
	forget_here_documents();
	start_command();
	struct node *list = parse_list(false);
	if (peek().kind != TOKEN_NEWLINE && peek().kind != TOKEN_END)
		unexpected();
	if (flow != FLOW_NORMAL || !list->body)
		return NULL;
	if (defines_function)
		keep_since(before);
	return list;
}
