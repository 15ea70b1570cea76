/* An init that runs /etc/rc, and then keeps running what /etc/ttytab names for each terminal. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_TERMINALS 8
#define CANNOT_OPEN 99

static struct terminal {
	char *name, *program;
	pid_t pid;
} terminals[MAX_TERMINALS];

static pid_t start(const char *terminal, char *command)
{
	char device[32];
	pid_t pid = fork();

	if (pid != 0)
		return pid;
	setsid();
	snprintf(device, sizeof device, "/dev/%s", terminal);
	if (open(device, O_RDWR) != STDIN_FILENO)
		_exit(CANNOT_OPEN);
	dup(STDIN_FILENO);
	dup(STDIN_FILENO);
	execve("/bin/sh", (char *[]){"sh", "-c", command, NULL}, (char *[]){"PATH=/bin:/usr/bin", NULL});
	_exit(CANNOT_OPEN);
}

/* Ends the field that starts at *text, and moves on to the next one. */
static char *take(char **text, const char *separators)
{
	char *field = *text;

	*text += strcspn(*text, separators);
	while (**text != '\0' && strchr(separators, **text))
		*(*text)++ = '\0';
	return field;
}

/* Each line has a name, a terminal type and perhaps a program. */
static void read_ttytab(void)
{
	static char table[1024];
	int fd = open("/etc/ttytab", O_RDONLY), count = 0;

	read(fd, table, sizeof table - 1);
	close(fd);
	for (char *rest = table; *rest != '\0' && count < MAX_TERMINALS;) {
		char *line = take(&rest, "\n"), *name = take(&line, " \t");

		take(&line, " \t");
		if (*name != '#' && *line != '\0')
			terminals[count++] = (struct terminal){name, line, start(name, line)};
	}
}

int main(void)
{
	int status;

	umask(022);
	waitpid(start("console", ". /etc/rc"), NULL, 0);
	read_ttytab();
	for (;;) {
		pid_t ended = wait(&status);

		for (struct terminal *t = terminals; t < terminals + MAX_TERMINALS; t++)
			if (t->pid == ended && WEXITSTATUS(status) != CANNOT_OPEN)
				t->pid = start(t->name, t->program);
	}
}
