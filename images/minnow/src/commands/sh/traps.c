/* Signals: their names, trap and kill. A handler only notes its signal; the trap runs between commands. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include "sh.h"

#define ON_EXIT 0

static const struct {
	const char *name, *description;
} signals[_NSIG + 1] = {
	[ON_EXIT] = { "EXIT", NULL },
	[SIGHUP] = { "HUP", "Hangup" },
	[SIGINT] = { "INT", "Interrupt" },
	[SIGQUIT] = { "QUIT", "Quit" },
	[SIGILL] = { "ILL", "Illegal instruction" },
	[SIGTRAP] = { "TRAP", "Trace trap" },
	[SIGABRT] = { "ABRT", "Aborted" },
	[SIGFPE] = { "FPE", "Arithmetic exception" },
	[SIGKILL] = { "KILL", "Killed" },
	[SIGUSR1] = { "USR1", "User signal 1" },
	[SIGSEGV] = { "SEGV", "Segmentation fault" },
	[SIGUSR2] = { "USR2", "User signal 2" },
	[SIGPIPE] = { "PIPE", "Broken pipe" },
	[SIGALRM] = { "ALRM", "Alarm clock" },
	[SIGTERM] = { "TERM", "Terminated" },
	[SIGCHLD] = { "CHLD", "Child ended" },
};

static char *traps[_NSIG + 1];	/* commands; "" ignores the signal */
static volatile bool arrived[_NSIG + 1], any_arrived;

static void note(int number)
{
	arrived[number] = any_arrived = true;
}

/* An interactive shell outlives these. It catches them, because its programs would inherit ignoring them. */
static bool guarded(int number)
{
	return interactive && (number == SIGINT || number == SIGQUIT || number == SIGTERM);
}

static bool has_commands(int number)
{
	return traps[number] && *traps[number];
}

static bool set_trap(int number, const char *commands)
{
	sighandler_t handler = commands ? (*commands ? note : SIG_IGN) : guarded(number) ? note : SIG_DFL;

	if (number != ON_EXIT && signal(number, handler) == SIG_ERR)
		return false;
	free(traps[number]);
	traps[number] = commands ? strdup(commands) : NULL;
	return true;
}

void guard_interactive_shell(void)
{
	for (int number = 1; number <= _NSIG; number++)
		if (guarded(number))
			set_trap(number, NULL);
}

/* For a new child. There is no job control, so a background one must ignore the terminal's keys. */
void reset_traps(bool background)
{
	for (int number = 0; number <= _NSIG; number++) {
		bool ignored = traps[number] && !*traps[number];

		if (background && (number == SIGINT || number == SIGQUIT)) {
			set_trap(number, "");
		} else if (has_commands(number) || (guarded(number) && !ignored)) {
			traps[number] = NULL;
			if (number != ON_EXIT)
				signal(number, SIG_DFL);
			if (arrived[number] && guarded(number))	/* it came just after the fork */
				raise(number);
		}
		arrived[number] = false;
	}
	interactive = false;
}

bool has_traps(void)
{
	for (int number = 0; number <= _NSIG; number++)
		if (has_commands(number))
			return true;
	return false;
}

/* A signal that has arrived and will be acted on, or 0. */
int pending_signal(void)
{
	for (int number = 1; number <= _NSIG; number++)
		if (arrived[number] && (number == SIGINT || has_commands(number)))
			return number;
	return 0;
}

/* Unless it is trapped, the interrupt key ends what an interactive shell is doing. */
bool interrupted(void)
{
	if (!arrived[SIGINT] || traps[SIGINT])
		return false;
	arrived[SIGINT] = false;
	fputs("\n", stderr);
	flow = FLOW_ABORT;
	last_status = STATUS_SIGNAL + SIGINT;
	return true;
}

void run_traps(void)
{
	if (!any_arrived || interrupted() || flow != FLOW_NORMAL)
		return;
	any_arrived = false;
	for (int number = 1; number <= _NSIG; number++) {
		int status = last_status;

		if (!arrived[number] || (number == SIGINT && !traps[number]))
			continue;
		arrived[number] = false;
		if (has_commands(number))
			run_string(traps[number], false);
		last_status = status;
	}
}

void run_exit_trap(void)
{
	const char *commands = traps[ON_EXIT];

	traps[ON_EXIT] = NULL;
	if (commands)
		run_string(commands, false);
}

const char *describe_signal(int number)
{
	return number <= _NSIG && signals[number].description ? signals[number].description : "Unknown signal";
}

/* Takes 15, TERM or SIGTERM. */
static int signal_number(const char *text)
{
	const char *name = strncmp(text, "SIG", 3) == 0 ? text + 3 : text;
	long number;

	if (_parse_number(text, 10, &number) && number >= 0 && number <= _NSIG)
		return number;
	for (number = 0; number <= _NSIG; number++)
		if (signals[number].name && strcmp(name, signals[number].name) == 0)
			return number;
	complain("%s: no such signal (kill -l lists them)", text);
	return -1;
}

int do_trap(int argc, char **argv)
{
	long unused;
	int status = 0;

	if (argc == 1) {
		for (int number = 0; number <= _NSIG; number++)
			if (traps[number] && signals[number].name)
				printf("trap '%s' %s\n", traps[number], signals[number].name);
		return 0;
	}
	bool only_signals = argc == 2 || _parse_number(argv[1], 10, &unused);
	const char *commands = only_signals || strcmp(argv[1], "-") == 0 ? NULL : argv[1];

	for (int i = only_signals ? 1 : 2; i < argc; i++) {
		int number = signal_number(argv[i]);

		if (number >= 0 && number != SIGKILL && set_trap(number, commands))
			continue;
		if (number >= 0)
			complain("trap: %s cannot be caught", argv[i]);
		status = 1;
	}
	return status;
}

static int list_signals(void)
{
	for (int number = 1; number <= _NSIG; number++)
		if (signals[number].name)
			printf("%2d %-4s %s\n", number, signals[number].name, signals[number].description);
	return 0;
}

int do_kill(int argc, char **argv)
{
	int number = SIGTERM, first = 1, status = 0;

	if (argc == 2 && strcmp(argv[1], "-l") == 0)
		return list_signals();
	if (argc > 2 && strcmp(argv[1], "-s") == 0) {
		number = signal_number(argv[2]);
		first = 3;
	} else if (argc > 1 && argv[1][0] == '-' && strcmp(argv[1], "--") != 0) {
		number = signal_number(argv[first++] + 1);
	}
	first += first < argc && strcmp(argv[first], "--") == 0;
	if (first == argc)
		fputs("usage: kill [-SIGNAL] PID...\n", stderr);
	if (first == argc || number < 0)
		return STATUS_ERROR;
	for (int i = first; i < argc; i++) {
		long pid;

		if (!read_number(argv[i], 10, &pid)) {
			status = 1;
		} else if (kill(pid, number) < 0) {
			complain("kill: %ld: %s", pid, strerror(errno));
			status = 1;
		}
	}
	return status;
}
