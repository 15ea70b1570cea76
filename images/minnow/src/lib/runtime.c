/* A program's life around main: its arguments, its environment and its end. */
#include <lib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "internal.h"

char **environ;
const char *_program_name = "";
void (*_flush_at_exit)(void), (*_call_at_exit)(void);

int main(int argc, char **argv, char **envp);

/* The frame holds argc, the arguments, a null, the environment and a null. */
void _run_main(int *frame)
{
	int argc = frame[0];
	char **argv = (char **)&frame[1];

	environ = &argv[argc + 1];
	if (argc > 0)
		_program_name = argv[0];
	exit(main(argc, argv, environ));
}

char *getenv(const char *name)
{
	size_t length = strlen(name);

	for (char **entry = environ; *entry; entry++)
		if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
			return *entry + length + 1;
	return NULL;
}

void exit(int status)
{
	if (_call_at_exit)
		_call_at_exit();
	if (_flush_at_exit)
		_flush_at_exit();
	_exit(status);
}

void _exit(int status)
{
	for (;;) {
		message m;

		m.m1_i1 = status;
		_syscall(MM, EXIT, &m);
	}
}
