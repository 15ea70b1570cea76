/* Runs one simple command (a function, a builtin or a program), and commands whose output is substituted. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "sh.h"

#define SHELL "/bin/sh"

static bool looks_like_text(const char *path)
{
	char start[64];
	int fd = open(path, O_RDONLY), count = read(fd, start, sizeof start);

	close(fd);
	return count >= 0 && !memchr(start, '\0', count) && !memchr(start, '\1', count);	/* 1 begins an a.out */
}

/* An executable text file without "#!" is a script for this shell. */
static int attempt(const char *path, void *context)
{
	char **argv = context;
	struct list script = { 0 };

	execv(path, argv);
	if (errno != ENOEXEC)
		return -1;
	if (!looks_like_text(path)) {
		errno = ENOEXEC;
		return -1;
	}
	list_add(&script, "sh");
	list_add(&script, (char *)path);
	while (*++argv)
		list_add(&script, *argv);
	return execv(SHELL, script.items);
}

void execute(char **argv)
{
	environ = environment();
	_search_path(argv[0], get_variable("PATH"), attempt, argv);

	bool missing = errno == ENOENT || errno == ENOTDIR;
	complain("%s: %s", argv[0], missing ? "not found" : strerror(errno));
	_exit(missing ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN);
}

static int run_program(const struct node *node, char **argv, bool final)
{
	pid_t pid = final && !has_traps() ? 0 : start_child(false);

	if (pid != 0)
		return wait_for(pid);
	if (!redirect(node->redirections, NULL))
		_exit(EXIT_FAILURE);
	execute(argv);
}

static int run_function(const struct node *body, const struct list *words)
{
	struct arguments callers = arguments;
	int callers_loops = loop_depth;

	arguments = (struct arguments){ .items = words->items + 1, .count = words->count - 1 };
	loop_depth = 0;
	int status = run(body, false);
	if (flow == FLOW_RETURN)
		flow = FLOW_NORMAL;
	free(arguments.storage);
	arguments = callers;
	loop_depth = callers_loops;
	return status;
}

static int run_builtin(builtin *command, const struct list *words)
{
	int status = command(words->count, words->items);

	if (fflush(stdout) == EOF) {
		complain("%s: %s", words->items[0], strerror(errno));
		status = EXIT_FAILURE;
	}
	clearerr(stdout);
	return status;
}

static int dispatch(const struct node *node, const struct list *words, bool final)
{
	const char *name = words->count > 0 ? words->items[0] : NULL;
	struct variable *named = name ? find_variable(name) : NULL;
	const struct node *function = named ? named->function : NULL;
	builtin *command = name ? find_builtin(name) : NULL;

	if (name && !function && !command)
		return run_program(node, words->items, final);

	struct saved_fd *saved = NULL;
	bool lasting = name && strcmp(name, "exec") == 0;
	int status = substitution_status;	/* of a command that only assigns */

	if (!redirect(node->redirections, lasting ? NULL : &saved))
		status = EXIT_FAILURE;
	else if (function)
		status = run_function(function, words);
	else if (command)
		status = run_builtin(command, words);
	restore(saved);
	return status;
}

static void trace(struct text *line, const char *word)
{
	if (option('x')) {
		text_put(line, ' ');
		text_add(line, word, strlen(word));
	}
}

int run_simple(const struct node *node, bool final)
{
	struct text traced = { 0 };
	int temporaries = 0;

	substitution_status = 0;
	struct list words = expand_words(&node->words);
	for (int i = 0; i < node->assignments.count; i++) {
		const char *typed = node->assignments.items[i];
		size_t prefix = name_length(typed) + 1;
		const char *value = expand_string(typed + prefix);
		struct text assignment = { 0 };

		text_add(&assignment, typed, prefix);
		text_add(&assignment, value, strlen(value));
		if (flow != FLOW_NORMAL)
			break;
		assign(assignment.bytes, words.count > 0);
		temporaries += words.count > 0;
		trace(&traced, assignment.bytes);
	}
	for (int i = 0; i < words.count; i++)
		trace(&traced, words.items[i]);
	if (traced.length > 0)
		fprintf(stderr, "+%s\n", traced.bytes);

	int status = flow == FLOW_NORMAL ? dispatch(node, &words, final) : last_status;
	drop_temporaries(temporaries);
	return status;
}

static void read_all(int fd, struct text *text)
{
	char chunk[256];

	for (ssize_t count; flow == FLOW_NORMAL && (count = read(fd, chunk, sizeof chunk)) != 0;) {
		if (count < 0 && (errno != EINTR || interrupted()))
			return;
		for (ssize_t i = 0; i < count; i++)
			text_put(text, chunk[i]);
	}
}

/* Returns what the commands print, without its final newlines. */
char *capture_output(const char *commands)
{
	struct text output = { 0 };
	int ends[2];

	if (flow != FLOW_NORMAL || !make_pipe(ends))
		return text_string(&output);
	pid_t pid = start_child(false);
	if (pid == 0) {
		close(ends[0]);
		move_fd(ends[1], STDOUT_FILENO);
		leave(run_string(commands, true));
	}
	close(ends[1]);
	read_all(ends[0], &output);
	close(ends[0]);
	substitution_status = wait_for(pid);
	while (output.length > 0 && output.bytes[output.length - 1] == '\n')
		output.bytes[--output.length] = '\0';
	return text_string(&output);
}
