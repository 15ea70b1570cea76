/*
 * The shell's parts. Text goes from input.c through lexer.c and parser.c into a tree, which run.c walks.
 * Words stay as they were typed until expand.c needs their values.
 */
#ifndef SH_H
#define SH_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

#define FIRST_PRIVATE_FD 10	/* scripts can name only the descriptors below it */

enum { STATUS_ERROR = 2, STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127, STATUS_SIGNAL = 128 };

/* memory.c: what a command allocates lasts until release() is given a mark from before it. */

struct text {
	char *bytes;
	size_t length, capacity;
};

struct list {
	char **items;	/* ends with a null, once it has an item */
	int count, capacity;
};

void *allocate(size_t size);
size_t mark(void);
void release(size_t mark);
void keep_since(size_t mark);
void text_add(struct text *text, const char *bytes, size_t length);
void text_put(struct text *text, char c);
char *text_string(const struct text *text);
char *copy(const char *bytes, size_t length);
void list_add(struct list *list, char *item);

/* main.c */

/* Anything but FLOW_NORMAL makes every running command return, up to the one that it is meant for. */
extern enum flow { FLOW_NORMAL, FLOW_BREAK, FLOW_CONTINUE, FLOW_RETURN, FLOW_ABORT } flow;
extern int last_status;
extern bool interactive;

void complain(const char *format, ...) _PRINTF_LIKE(1, 2);
void fail(const char *format, ...) _PRINTF_LIKE(1, 2);
bool too_deep(void);
int run_string(const char *commands, bool final);
int run_file(const char *path);
_Noreturn void leave(int status);

/* input.c */

struct source {
	const char *name;	/* a script's, for messages */
	int fd;			/* -1 when the buffer holds everything */
	bool prompts;
	bool bytewise;		/* the commands read the same input, so the shell must not read ahead */
	bool ended, in_command;
	struct text buffer;
	size_t at;
	int line;
};

extern struct source *source;

bool read_more(void);
char look(size_t ahead);
void skip(size_t count);
void start_command(void);

/* lexer.c */

struct token {
	enum { TOKEN_END, TOKEN_NEWLINE, TOKEN_WORD, TOKEN_OPERATOR, TOKEN_REDIRECTION } kind;
	const char *text;
	int fd;		/* of a redirection */
};

struct redirection {
	int fd;
	const char *operator;
	const char *word;	/* for a here-document, first the delimiter and then the text */
	bool literal;		/* a here-document whose delimiter was quoted */
	struct redirection *next, *next_unread;
};

struct token next_token(void);
const char *skip_construct(const char *at, bool in_quotes);
void expect_here_document(struct redirection *redirection);
void forget_here_documents(void);

/* parser.c */

struct node {
	enum node_kind {
		SIMPLE,		/* assignments, words */
		SEQUENCE,	/* body and its next ones */
		PIPELINE,	/* the same */
		SUBSHELL,	/* body */
		NOT,		/* body */
		AND,		/* condition, body */
		OR,		/* condition, body */
		IF,		/* condition, body, otherwise */
		WHILE,		/* condition, body */
		UNTIL,		/* condition, body */
		FOR,		/* name, words, body */
		CASE,		/* name is the subject; body and its next ones have words and a body each */
		FUNCTION,	/* name, body */
	} kind;
	bool background;
	const char *name;
	struct list assignments, words;
	struct redirection *redirections;
	struct node *condition, *body, *otherwise, *next;
};

struct node *parse_line(void);

/* expand.c, pattern.c, arithmetic.c */

extern int substitution_status;

struct list expand_words(const struct list *words);
char *expand_string(const char *word);
char *expand_pattern(const char *word);
char *expand_here_document(const char *text);
const char *field_separators(void);
bool matches(const char *pattern, const char *text);
char *unescape(char *pattern);
bool add_matching_paths(struct list *paths, const char *pattern);
long calculate(const char *expression);

/* variables.c */

struct variable {
	char *name, *value;	/* an unset one has no value */
	bool exported;
	struct node *function;	/* of the same name */
	struct variable *next;
};

extern struct variable *variables;
extern struct arguments {
	char **items;
	int count;
	void *storage;	/* to be freed when they are replaced */
} arguments;
extern const char *script_name;
extern pid_t shell_pid;

size_t name_length(const char *text);
bool is_name(const char *text);
bool is_assignment(const char *word);
struct variable *find_variable(const char *name);
struct variable *make_variable(const char *name);
const char *get_variable(const char *name);
const char *get_parameter(const char *name);
void set_variable(const char *name, const char *value);
struct variable *assign(const char *assignment, bool temporary);
void drop_temporaries(int count);
void set_arguments(char **items);
char **environment(void);
bool option(char letter);
bool set_option(char letter, bool on);

/* run.c, command.c, redirect.c */

extern int loop_depth, loops_to_leave;

struct saved_fd;

/* `final` says that the process has nothing to do afterwards, so a program may replace it without a fork. */
int run(const struct node *node, bool final);
int run_simple(const struct node *node, bool final);
_Noreturn void execute(char **argv);
char *capture_output(const char *commands);
bool redirect(const struct redirection *redirections, struct saved_fd **saved);
void restore(struct saved_fd *saved);
void move_fd(int from, int to);
int private_copy(int fd);
bool make_pipe(int ends[2]);

/* children.c, traps.c */

extern pid_t last_background;

pid_t start_child(bool background);
int wait_for(pid_t pid);
void reap_children(void);
void guard_interactive_shell(void);
void reset_traps(bool background);
bool has_traps(void);
int pending_signal(void);
bool interrupted(void);
void run_traps(void);
void run_exit_trap(void);
const char *describe_signal(int number);

/* builtins.c and the files that hold the larger ones */

typedef int builtin(int argc, char **argv);

builtin *find_builtin(const char *name);
bool read_number(const char *text, int base, long *value);
builtin do_kill, do_test, do_trap, do_wait;

#endif
