/* Commands that change the shell itself, or that must work when no process can be started. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "sh.h"

bool read_number(const char *text, int base, long *value)
{
	if (_parse_number(text, base, value))
		return true;
	complain("%s: not a number", text);
	return false;
}

static bool accept_name(const char *command, const char *name)
{
	if (!is_name(name))
		complain("%s: %s is not a name", command, name);
	return is_name(name);
}

static int do_true_or_false(int argc, char **argv)
{
	(void)argc;
	return argv[0][0] == 'f';
}

static int do_echo(int argc, char **argv)
{
	bool newline = argc < 2 || strcmp(argv[1], "-n") != 0;

	for (int i = newline ? 1 : 2; i < argc; i++)
		printf("%s%s", argv[i], i + 1 < argc ? " " : "");
	if (newline)
		putchar('\n');
	return 0;
}

static int do_cd(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : get_variable("HOME");

	if (!path)
		complain("cd: HOME is not set");
	else if (chdir(path) < 0)
		complain("cd: %s: %s", path, strerror(errno));
	else
		return 0;
	return 1;
}

static int do_pwd(int argc, char **argv)
{
	char path[PATH_MAX];

	(void)argc;
	if (getcwd(path, sizeof path))
		return puts(path) == EOF;
	complain("%s: %s", argv[0], strerror(errno));
	return 1;
}

static int given_status(int argc, char **argv)
{
	long status = last_status;
	return argc > 1 && !read_number(argv[1], 10, &status) ? STATUS_ERROR : status & 0xff;
}

static int do_exit(int argc, char **argv)
{
	leave(given_status(argc, argv));
}

static int do_return(int argc, char **argv)
{
	flow = FLOW_RETURN;
	return given_status(argc, argv);
}

static int do_break_or_continue(int argc, char **argv)
{
	long count = 1;

	if (argc > 1 && (!_parse_number(argv[1], 10, &count) || count < 1)) {
		fail("%s: %s is not a number of loops", argv[0], argv[1]);
	} else if (loop_depth > 0) {
		loops_to_leave = count < loop_depth ? count : loop_depth;
		flow = argv[0][0] == 'b' ? FLOW_BREAK : FLOW_CONTINUE;
	}
	return 0;
}

static int do_exec(int argc, char **argv)
{
	if (argc > 1)
		execute(argv + 1);
	return 0;
}

static int do_eval(int argc, char **argv)
{
	struct text commands = { 0 };

	for (int i = 1; i < argc; i++) {
		text_add(&commands, argv[i], strlen(argv[i]));
		text_add(&commands, " ", i + 1 < argc);
	}
	return run_string(text_string(&commands), false);
}

static int do_source(int argc, char **argv)
{
	if (argc < 2) {
		fputs("usage: . SCRIPT\n", stderr);
		return STATUS_ERROR;
	}
	int status = run_file(argv[1]);
	if (flow == FLOW_RETURN)
		flow = FLOW_NORMAL;
	return status;
}

static int list_variables(bool only_exported)
{
	for (struct variable *variable = variables; variable; variable = variable->next)
		if (variable->value && (variable->exported || !only_exported))
			printf("%s%s=%s\n", only_exported ? "export " : "", variable->name, variable->value);
	return 0;
}

static int do_export(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (is_assignment(argv[i]))
			assign(argv[i], false)->exported = true;
		else if (accept_name(argv[0], argv[i]))
			make_variable(argv[i])->exported = true;
		else
			return STATUS_ERROR;
	}
	return argc == 1 ? list_variables(true) : 0;
}

static int do_unset(int argc, char **argv)
{
	bool functions = argc > 1 && strcmp(argv[1], "-f") == 0;

	for (int i = 1 + functions; i < argc; i++) {
		if (!accept_name(argv[0], argv[i]))
			return STATUS_ERROR;
		if (functions) {
			make_variable(argv[i])->function = NULL;
		} else {
			set_variable(argv[i], NULL);
			make_variable(argv[i])->exported = false;
		}
	}
	return 0;
}

static int do_set(int argc, char **argv)
{
	if (argc == 1)
		return list_variables(false);
	for (argv++; *argv && (**argv == '-' || **argv == '+') && strcmp(*argv, "--") != 0; argv++) {
		for (const char *letter = *argv + 1; *letter; letter++) {
			if (!set_option(*letter, **argv == '-')) {
				complain("set: unknown option %c%c", **argv, *letter);
				return STATUS_ERROR;
			}
		}
	}
	if (*argv)
		set_arguments(argv + (strcmp(*argv, "--") == 0));
	return 0;
}

static int do_shift(int argc, char **argv)
{
	long count = 1;

	if (argc > 1 && !read_number(argv[1], 10, &count))
		return STATUS_ERROR;
	if (count < 0 || count > arguments.count) {
		complain("shift: there are %d arguments", arguments.count);
		return 1;
	}
	arguments.items += count;
	arguments.count -= count;
	return 0;
}

static int do_umask(int argc, char **argv)
{
	long mask;

	if (argc == 1) {
		umask(mask = umask(0));
		printf("%04lo\n", mask);
	} else if (read_number(argv[1], 8, &mask)) {
		umask(mask);
	} else {
		return STATUS_ERROR;
	}
	return 0;
}

/* Reads a byte at a time, to leave the next line to the next reader. Returns false if the input ends first. */
static bool read_line(struct text *line, bool raw)
{
	bool escaped = false;

	for (char c; flow == FLOW_NORMAL && read(STDIN_FILENO, &c, 1) == 1;) {
		if (c == '\n' && !escaped)
			return true;
		if (c == '\\' && raw)
			text_put(line, '\\');
		if (c == '\n')
			line->bytes[--line->length] = '\0';
		else
			text_put(line, c);
		escaped = c == '\\' && !escaped && !raw;
	}
	return false;
}

/* Cuts the next field off a line in which backslashes protect characters. The last field takes all the rest. */
static char *cut_field(const char **line, const char *separators, bool last)
{
	const char *at = *line, *start, *end;

	while (isspace(*at) && strchr(separators, *at))
		at++;
	for (start = end = at; *at && (last || !strchr(separators, *at));) {
		bool blank = isspace(*at) && strchr(separators, *at);

		at += at[0] == '\\' && at[1] ? 2 : 1;
		if (!blank)
			end = at;
	}
	while (isspace(*at) && strchr(separators, *at))
		at++;
	*line = at + (*at && strchr(separators, *at));
	return unescape(copy(start, end - start));
}

static int do_read(int argc, char **argv)
{
	bool raw = argc > 1 && strcmp(argv[1], "-r") == 0;
	struct text line = { 0 };

	for (int i = 1 + raw; i < argc; i++)
		if (!accept_name(argv[0], argv[i]))
			return STATUS_ERROR;
	bool whole = read_line(&line, raw);
	const char *rest = text_string(&line);

	for (int i = 1 + raw; i < argc; i++)
		set_variable(argv[i], cut_field(&rest, field_separators(), i == argc - 1));
	return !whole;
}

static const struct {
	const char *name;
	builtin *run;
} builtins[] = {
	{ ".", do_source }, { ":", do_true_or_false }, { "[", do_test }, { "break", do_break_or_continue },
	{ "cd", do_cd }, { "continue", do_break_or_continue }, { "echo", do_echo }, { "eval", do_eval },
	{ "exec", do_exec }, { "exit", do_exit }, { "export", do_export }, { "false", do_true_or_false },
	{ "kill", do_kill }, { "pwd", do_pwd }, { "read", do_read }, { "return", do_return }, { "set", do_set },
	{ "shift", do_shift }, { "test", do_test }, { "trap", do_trap }, { "true", do_true_or_false },
	{ "umask", do_umask }, { "unset", do_unset }, { "wait", do_wait },
};

builtin *find_builtin(const char *name)
{
	for (size_t i = 0; i < LENGTH(builtins); i++)
		if (name[0] == builtins[i].name[0] && strcmp(name, builtins[i].name) == 0)
			return builtins[i].run;
	return NULL;
}
