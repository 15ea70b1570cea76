/* The shell's start and end, its messages, and the loop that reads and runs commands. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "sh.h"

#define NESTING_STACK (32 * 1024)	/* for nested commands; an exec frame needs room beyond that */
#define WHOLE_STACK (56 * 1024)

__asm__(".globl __stack_and_heap; __stack_and_heap = 208 * 1024");

enum flow flow;
int last_status;
bool interactive;

static char *stack_top;

static void say(const char *format, va_list rest)
{
	char text[BUFSIZ];

	vsnprintf(text, sizeof text, format, rest);
	if (source && source->name)
		fprintf(stderr, "%s: line %d: %s\n", source->name, source->line, text);
	else
		fprintf(stderr, "sh: %s\n", text);
}

void complain(const char *format, ...)
{
	va_list rest;

	va_start(rest, format);
	say(format, rest);
	va_end(rest);
}

/* Ends the script, or the typed line. Only the first error is told: the others follow from it. */
void fail(const char *format, ...)
{
	va_list rest;

	if (flow == FLOW_ABORT)
		return;
	va_start(rest, format);
	say(format, rest);
	va_end(rest);
	flow = FLOW_ABORT;
	last_status = STATUS_ERROR;
}

/* Every recursive function asks this first. */
bool too_deep(void)
{
	if (stack_top - (char *)__builtin_frame_address(0) > NESTING_STACK)
		fail("nested too deeply");
	return flow == FLOW_ABORT;
}

void leave(int status)
{
	last_status = status;
	flow = FLOW_NORMAL;
	run_exit_trap();
	exit(status);
}

/* After an error or the interrupt key, the rest of what was typed is dropped. */
static void prepare_prompt(void)
{
	run_traps();
	if (flow != FLOW_NORMAL) {
		source->at = source->buffer.length;
		source->ended &= !isatty(source->fd);
		flow = FLOW_NORMAL;
	}
	reap_children();
}

static int run_source(struct source *input, bool final)
{
	struct source *outer = source;
	int status = 0;

	source = input;
	text_add(&input->buffer, "", 0);	/* now, so that it outlasts each line's memory */
	for (;;) {
		if (input->prompts)
			prepare_prompt();
		if (flow != FLOW_NORMAL || too_deep() || (input->ended && input->at == input->buffer.length))
			break;
		size_t before = mark();
		struct node *line = parse_line();

		if (line)
			status = run(line, final && input->ended && input->at == input->buffer.length);
		release(before);
	}
	source = outer;
	return flow == FLOW_NORMAL && !input->prompts ? status : last_status;
}

int run_string(const char *commands, bool final)
{
	size_t before = mark();
	struct source input = { .fd = -1, .ended = true };

	text_add(&input.buffer, commands, strlen(commands));
	int status = run_source(&input, final);
	release(before);
	return status;
}

int run_file(const char *path)
{
	int opened = open(path, O_RDONLY), fd = opened < 0 ? -1 : private_copy(opened), reason = errno;

	close(opened);
	if (fd < 0) {
		complain("%s: %s", path, strerror(reason));
		return STATUS_NOT_FOUND;
	}
	int status = run_source(&(struct source){ .name = path, .fd = fd }, false);
	close(fd);
	return status;
}

static int run_standard_input(void)
{
	bool terminal = isatty(STDIN_FILENO);

	interactive = option('i') || (terminal && isatty(STDERR_FILENO));
	if (interactive) {
		set_option('i', true);
		guard_interactive_shell();
	}
	return run_source(&(struct source){ .fd = STDIN_FILENO, .prompts = interactive, .bytewise = !terminal }, false);
}

static _Noreturn void show_usage(void)
{
	usage("[-efiux] [-c COMMANDS [NAME] | -s | SCRIPT] [ARGUMENT]...");
}

/* Returns the arguments after the options. */
static char **read_options(char **rest)
{
	for (; *rest && **rest == '-'; rest++) {
		if (strcmp(*rest, "-") == 0 || strcmp(*rest, "--") == 0)
			return rest + 1;
		for (const char *letter = *rest + 1; *letter; letter++)
			if (!set_option(*letter, true))
				show_usage();
	}
	return rest;
}

int main(int argc, char **argv)
{
	char **rest = read_options(argv + (argc > 0));
	const char *commands = NULL;

	stack_top = __builtin_frame_address(0);
	_stack_reserve = WHOLE_STACK;
	shell_pid = getpid();
	for (char **entry = environ; *entry; entry++)
		if (is_assignment(*entry))
			assign(*entry, false)->exported = true;
	set_variable("IFS", " \t\n");

	if (option('c') && !(commands = *rest++))
		show_usage();
	bool named = *rest && !option('s');
	script_name = named ? *rest++ : argc > 0 ? argv[0] : "sh";
	set_arguments(rest);
	leave(commands ? run_string(commands, true) : named ? run_file(script_name) : run_standard_input());
}
