/* The steps of an experiment's processes: what they do with the CPU, and with each other. */
#include <fcntl.h>
#include <lib.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include "launch.h"

#define MAX_WORDS 128
#define MESSAGE_WORDS 6
#define DISK_BYTES 1024
#define CLOSED (-1)

/* This process's ends of the pipes to its partner. */
static int from_partner = CLOSED, to_partner = CLOSED;

static void call(const int32_t *given)
{
	static int32_t serial;
	int32_t words[MESSAGE_WORDS];
	int pid_at = given[2 + MESSAGE_WORDS], number = given[3 + MESSAGE_WORDS];
	message m = {0};

	memcpy(words, &given[2], sizeof words);
	if (pid_at >= 0)
		words[pid_at] = number < 0 ? getpid() : started[number];
	/* The observer leaves out a call that is the same as the last. No field that can be named lies here. */
	words[MESSAGE_WORDS - 1] = serial++;
	memcpy(&m.m1_i1, words, sizeof words);
	_taskcall(given[0], given[1], &m);
}

static _Noreturn void execute(char *command, int needs_shell)
{
	static char copy[4096];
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

static void work(uint32_t instructions)
{
	uint32_t loops = instructions / 2 + 1;

	__asm__ volatile("1: decl %0; jnz 1b" : "+r"(loops));
}

/* The file loses its name at once, so a killed process leaves nothing behind. */
static void use_disk(int count)
{
	static char block[DISK_BYTES];
	static int file = CLOSED;

	if (file == CLOSED) {
		snprintf(block, sizeof block, "/tmp/act%d", getpid());
		file = open(block, O_RDWR | O_CREAT | O_TRUNC, 0600);
		unlink(block);
	}
	while (count-- > 0) {
		lseek(file, 0, SEEK_SET);
		write(file, block, sizeof block);
		sync();
	}
}

static void leave_partner(void)
{
	if (to_partner == CLOSED)
		return;
	close(from_partner);
	close(to_partner);
	from_partner = to_partner = CLOSED;
}

/* Children that have ended must not fill the table. */
static pid_t spawn(void)
{
	while (waitpid(-1, NULL, WNOHANG) > 0) {}
	return fork();
}

static pid_t pair(void)
{
	int down[2], up[2];

	if (pipe(down) < 0 || pipe(up) < 0)
		_exit(1);
	signal(SIGPIPE, SIG_IGN);
	pid_t pid = spawn();
	from_partner = pid == 0 ? down[0] : up[0];
	to_partner = pid == 0 ? up[1] : down[1];
	close(pid == 0 ? down[1] : up[1]);
	close(pid == 0 ? up[0] : down[0]);
	return pid;
}

/* An order may have cut sleep() short, with its alarm set or pending. */
void drop_everything(void)
{
	sigset_t alarm_only = 1UL << SIGALRM;

	alarm(0);
	signal(SIGALRM, SIG_IGN);
	sigprocmask(SIG_UNBLOCK, &alarm_only, NULL);
	leave_partner();
}

int act(int place)
{
	int32_t *given = arguments(place);
	char byte = 0;

	switch (script[place]) {
	case CALL:		call(given);			break;
	case EXECUTE:		execute((char *)&given[1], given[0]);
	case OWN_SESSION:	setsid();			break;
	case SPIN:		for (;;) __asm__ volatile("1: jmp 1b");
	case WORK:		work(given[0]);			break;
	case SLEEP:		sleep(given[0]);		break;
	case SLEEP_FOR_EVER:	for (;;) pause();
	case DISK:		use_disk(given[0]);		break;
	case SPAWN:		return spawn() == 0 ? given[0] : after(place);
	case PAIR:		return pair() == 0 ? given[0] : after(place);
	case AWAIT_CHILDREN:	while (wait(NULL) > 0) {}	break;
	case JUMP:		return given[0];
	case CALLS:
		/* Through MM to the clock task and back. Calls to FS would stall while it waits for the disk. */
		for (int count = given[0]; count > 0; count--)
			alarm(0);
		break;
	case RESPAWN:
		if (fork() > 0)
			_exit(0);
		break;
	case PASS:
	case TAKE:
		if ((script[place] == PASS ? write(to_partner, &byte, 1) : read(from_partner, &byte, 1)) != 1)
			_exit(0);
		break;
	default:
		_exit(0);
	}
	return after(place);
}
