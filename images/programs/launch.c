/* Starts an experiment's commands, on any kernel. Each line of its script is a letter, a number and a command:
 *
 *   r 0 COMMAND   run it to its end
 *   s N COMMAND   make a process that will run it N seconds after the next phase begins
 *   p 0           a phase begins; it ends when a line is typed
 *
 * R and S are the same for a command that needs a shell. The host learns how far the script has got from a system call
 * that no kernel has, because the screen belongs to the user's programs.
 */
#include <fcntl.h>
#include <lib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define TELL_HOST 0x7000
#define NO_PROCESS (-1)
#define MAX_WORDS 128

static char script[32768];
/* The processes wait for the end of this pipe, so that all exist before any can take the CPU from us. */
static int gate[2];

/* The status is 0 when a phase begins, and otherwise says why this line failed. */
static void tell_host(int line, int status)
{
	message m = {.m1_i1 = line, .m1_i2 = status};

	_syscall(MM, TELL_HOST, &m);
	while (status != 0)
		pause();
}

static _Noreturn void execute(char *command, int needs_shell)
{
	static char copy[sizeof script / 8];
	char *words[MAX_WORDS + 1], *rest = copy;
	int count = 0;

	close(STDIN_FILENO);
	open("/dev/null", O_RDONLY);
	if (!needs_shell && strlen(command) < sizeof copy) {
		strcpy(copy, command);
		while (*rest != '\0' && count < MAX_WORDS) {
			words[count++] = rest;
			rest += strcspn(rest, " ");
			while (*rest == ' ')
				*rest++ = '\0';
		}
		words[count] = NULL;
		if (*rest == '\0')
			execvp(words[0], words);
	}
	/* The shell also knows its own commands, and how to say that there is no such program. */
	execl("/bin/sh", "sh", "-c", command, (char *)NULL);
	_exit(127);
}

static int start(char *command, int needs_shell, int delay)
{
	char byte;
	pid_t pid = fork();

	if (pid != 0)
		return pid < 0 ? NO_PROCESS : 0;
	close(gate[1]);
	read(gate[0], &byte, 1);
	close(gate[0]);
	if (delay > 0)
		sleep(delay);
	execute(command, needs_shell);
}

static int run(char *command, int needs_shell)
{
	int status;
	pid_t pid = fork();

	if (pid == 0) {
		close(gate[0]);
		close(gate[1]);
		execute(command, needs_shell);
	}
	if (pid < 0 || waitpid(pid, &status, 0) < 0)
		return NO_PROCESS;
	return status;
}

static void hold_phase(int line)
{
	char typed[16];

	tell_host(line, 0);
	close(gate[1]);
	gate[1] = -1;
	read(STDIN_FILENO, typed, sizeof typed);
}

int main(int argc, char **argv)
{
	int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;

	if (read(file, script, sizeof script - 1) <= 0 || close(file) < 0 || pipe(gate) < 0)
		return 2;
	char *next = script;
	for (int line = 0; *next != '\0'; line++) {
		char kind = *next, *command;
		int number = strtol(next + 1, &command, 10), status = 0;

		next = strchr(command, '\n');
		*next++ = '\0';
		if (kind == 'p')
			hold_phase(line);
		else if (kind == 's' || kind == 'S')
			status = start(command + 1, kind == 'S', number);
		else
			status = run(command + 1, kind == 'R');
		if (status != 0)
			tell_host(line, status);
	}
	return 0;
}
