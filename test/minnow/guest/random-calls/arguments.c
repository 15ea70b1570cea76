/* Random requests. Most are plausible, since only those get past the first checks of a call. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "random-calls.h"

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PICK(...) ({ const uint32_t choices[] = {__VA_ARGS__}; choices[below(LENGTH(choices))]; })
#define WORDS 7		/* in a message, after its source and type */

/* The kinds of argument. A path fills in its length as well. */
enum kind {
	NONE, FD, SIZE, BUFFER, SMALL, MODE, NODE, FLAGS, OFFSET, ID, PROCESS, SIGNO, MASK, COMMAND,
	IOCTL_CODE, BREAK, REGION, ACTION, TRAMPOLINE, FRAME, FRAME_SIZE, PATH, SECOND_PATH, M3_PATH,
};

static const struct shape {
	uint8_t server, call;
	uint16_t weight;	/* low for the calls that tend to end or block the caller */
	uint8_t words[WORDS];
} shapes[] = {
	{MM, EXIT, 1, {SMALL}},
	{MM, FORK, 8, {NONE}},
	{MM, WAIT, 4, {NONE}},
	{MM, WAITPID, 20, {PROCESS, SMALL}},
	{MM, BRK, 30, {[3] = BREAK}},
	{MM, GETPID, 5, {NONE}},
	{MM, SETUID, 10, {ID}},
	{MM, GETUID, 5, {NONE}},
	{MM, ALARM, 10, {SMALL}},
	{MM, PAUSE, 1, {NONE}},
	{MM, KILL, 20, {PROCESS, SIGNO}},
	{MM, SETGID, 10, {ID}},
	{MM, GETGID, 5, {NONE}},
	{MM, EXEC, 40, {NONE, FRAME_SIZE, NONE, PATH, FRAME}},
	{MM, SETSID, 5, {NONE}},
	{MM, GETPGRP, 5, {NONE}},
	{MM, SIGACTION, 30, {NONE, SIGNO, NONE, ACTION, BUFFER, TRAMPOLINE}},
	{MM, SIGSUSPEND, 1, {[3] = MASK}},
	{MM, SIGPENDING, 5, {NONE}},
	{MM, SIGPROCMASK, 20, {SMALL, [3] = MASK}},
	{MM, SIGRETURN, 2, {NONE, SMALL, NONE, MASK, NONE, BUFFER}},
	{MM, REBOOT, 5, {SMALL}},
	/* The group scheduler's calls, in the order in which its patch numbers them. */
	{MM, SVRCTL + 1, 10, {PROCESS, SMALL}},
	{MM, SVRCTL + 2, 10, {SMALL, SMALL, SMALL, SMALL}},
	{MM, SVRCTL + 3, 10, {SIZE, SMALL, NONE, BUFFER}},
	{FS, READ, 200, {FD, SIZE, NONE, BUFFER}},
	{FS, WRITE, 250, {FD, SIZE, NONE, BUFFER}},
	{FS, OPEN, 300, {NONE, FLAGS, MODE, PATH}},
	{FS, CLOSE, 100, {FD}},
	{FS, CREAT, 60, {NONE, MODE, M3_PATH}},
	{FS, LINK, 100, {[3] = PATH, SECOND_PATH}},
	{FS, UNLINK, 100, {[2] = M3_PATH}},
	{FS, CHDIR, 15, {[2] = M3_PATH}},
	{FS, TIME, 5, {NONE}},
	{FS, MKNOD, 15, {NONE, NODE, SIZE, PATH}},
	{FS, CHMOD, 50, {NONE, MODE, M3_PATH}},
	{FS, CHOWN, 30, {NONE, ID, ID, PATH}},
	{FS, STAT, 30, {[3] = PATH, BUFFER}},
	{FS, LSEEK, 120, {FD, SMALL, NONE, OFFSET}},
	{FS, MOUNT, 5, {[3] = PATH, SECOND_PATH}},
	{FS, UMOUNT, 5, {[2] = M3_PATH}},
	{FS, STIME, 5, {[3] = OFFSET}},
	{FS, FSTAT, 30, {FD, [3] = BUFFER}},
	{FS, UTIME, 30, {[3] = OFFSET, OFFSET, PATH}},
	{FS, ACCESS, 30, {NONE, SMALL, M3_PATH}},
	{FS, SYNC, 5, {NONE}},
	{FS, RENAME, 200, {[3] = PATH, SECOND_PATH}},
	{FS, MKDIR, 120, {NONE, MODE, NONE, PATH}},
	{FS, RMDIR, 120, {[2] = M3_PATH}},
	{FS, PIPE, 15, {NONE}},
	{FS, TIMES, 5, {NONE}},
	{FS, IOCTL, 40, {FD, NONE, IOCTL_CODE, [5] = BUFFER}},
	{FS, FCNTL, 250, {FD, COMMAND, FLAGS, REGION}},
	{FS, UMASK, 5, {SMALL}},
	{FS, CHROOT, 5, {[2] = M3_PATH}},
};

static uint32_t state;
static char buffer[70000];

void seed_random(uint32_t seed)
{
	state = seed;
}

/* A counter, with its bits mixed by two multiplications. */
static uint32_t next_random(void)
{
	uint32_t x = state += 0x9e3779b9;

	x = (x ^ x >> 16) * 0x21f0aaad;
	x = (x ^ x >> 15) * 0x735a2d97;
	return x ^ x >> 15;
}

uint32_t below(uint32_t limit)
{
	return next_random() % limit;
}

/* Anything, but mostly the edges: of the integers, and of the caller's own memory. */
uint32_t wild_word(void)
{
	uint32_t edge = PICK(0, 0, 0x100, 0x1000, 0x10000, 0x400000, 0x80000000, 0xc0000000,
			     (uint32_t)sbrk(0), (uint32_t)environ, next_random());

	return edge + PICK(0, -1, 1, below(64) - 32, below(8192) - 4096);
}

#define PICK_NAME(names) names[below(LENGTH(names))]

/* The names are few, so that calls meet the files that other calls made. */
static char *random_path(char path[PATH_MAX * 2], bool for_directory)
{
	static const char *const directories[] = {"a", "b", "c", "a", "b", "c", ".", "..", "a-directory-with-a-long-name"};
	static const char *const files[] = {"f", "g", "h", "i", "j", "fourteen-chars", "fourteen-chars-and-more"};
	static const char *const others[] = {"", "/", "/dev/null", "/dev/zero", "/dev/tty", "/dev/hd0", "/dev/ps",
					     "/dev/log", "/dev/console", "/bin", "/bin/cat", "/bin/init", "/root"};
	int depth = below(50) == 0 ? 100 : PICK(0, 0, 0, 0, 1, 1, 2);

	if (below(10) == 0)
		return strcpy(path, PICK_NAME(others));
	strcpy(path, below(4) == 0 ? PLAYGROUND "/" : "");
	while (depth-- > 0 && strlen(path) <= PATH_MAX)
		strcat(strcat(path, below(20) == 0 ? PICK_NAME(files) : PICK_NAME(directories)), "/");
	strcat(path, for_directory != (below(30) == 0) ? PICK_NAME(directories) : PICK_NAME(files));
	return strcat(path, below(30) == 0 ? "/" : "");
}

static uint32_t random_offset(void)
{
	return PICK(0, below(100), below(100), -below(100), below(10000), below(300000), below(68000000),
		    67378176 - below(2000));
}

static uint32_t random_region(void)
{
	static struct flock region;

	region = (struct flock){PICK(F_RDLCK, F_WRLCK, F_WRLCK, F_UNLCK, below(5)), PICK(0, 0, below(4)),
				PICK(below(30), below(30), wild_word()), PICK(below(9), below(9), wild_word()), 0};
	return (uint32_t)&region;
}

void return_from_signal(int number)
{
	(void)number;
}

static uint32_t random_action(void)
{
	static struct sigaction action;
	uint32_t handler = (uint32_t)return_from_signal;

	action = (struct sigaction){(sighandler_t)PICK(0, 1, handler, handler, wild_word()), next_random(), below(8)};
	return below(4) == 0 ? 0 : (uint32_t)&action;
}

/* Drops four words and calls sigreturn with the context that lies above them. */
void trampoline(void);
__asm__(".text\ntrampoline: addl $16, %esp\n jmp sigreturn");

static uint32_t random_word(enum kind kind)
{
	/* argc, argv[0], two nulls and the string "x"; sometimes with one word spoiled. */
	static uint32_t frame[5];

	switch (kind) {
	case FD: return below(PICK(3, 6, 10, OPEN_MAX + 1));
	case SIZE: return PICK(below(4), below(100), below(3000), below(3000), PIPE_BUF, below(sizeof buffer));
	case BUFFER: return (uint32_t)buffer + PICK(0, 0, below(100));
	case SMALL: return PICK(0, below(3), below(3), below(8));
	case MODE: return PICK(0777, 0777, 0777, 0777, 0777, 0666, below(010000));
	case NODE: return PICK(S_IFIFO, S_IFIFO, below(16) << 12) | 0777;
	case FLAGS: return PICK(O_RDWR, O_RDWR, below(4)) | (next_random() & (O_CREAT | O_NOCTTY)) |
			   PICK(O_NONBLOCK, O_NONBLOCK, O_NONBLOCK | O_APPEND, next_random() & 07700);
	case OFFSET: return random_offset();
	case ID: return PICK(0, -1, FIRST_USER, FIRST_USER + 1);
	case PROCESS: return PICK(0, -1, 1, getpid(), getpid() + 1, getppid(), -getpid(), below(30000));
	case SIGNO: return PICK(SIGUSR1, SIGALRM, SIGPIPE, 0, below(_NSIG + 3));
	case MASK: return PICK(0, next_random() & next_random());
	case COMMAND: return PICK(F_SETLK, F_SETLKW, below(F_SETLKW + 2), below(F_SETLKW + 2));
	case IOCTL_CODE: return PICK(TCGETS, TCSETS, TCSETSW, TCSETSF, TIOCGWINSZ, 0x40045400 + below(20));
	case BREAK: return (uint32_t)sbrk(0) + below(70000);
	case REGION: return random_region();
	case ACTION: return random_action();
	case TRAMPOLINE: return (uint32_t)trampoline;
	case FRAME_SIZE: return sizeof frame;
	case FRAME:
		memcpy(frame, (uint32_t[]){1, 16, 0, 0, 'x'}, sizeof frame);
		if (below(2) == 0)
			frame[below(LENGTH(frame))] = wild_word();
		return (uint32_t)frame;
	default: return 0;
	}
}

static void put_path(uint32_t words[], int at, enum kind kind, bool for_directory)
{
	static char paths[2][PATH_MAX * 2];
	char *path = random_path(paths[kind == SECOND_PATH], for_directory);
	size_t length = strlen(path) + 1;

	words[kind == SECOND_PATH] = length;
	words[at] = (uint32_t)path;
	if (kind == M3_PATH && length <= M3_STRING)
		memcpy(&words[at + 1], path, length);
}

static const struct shape *random_shape(void)
{
	static uint32_t total;
	const struct shape *shape = shapes;

	if (total == 0) {
		for (unsigned i = 0; i < LENGTH(shapes); i++)
			total += shapes[i].weight;
	}
	for (int left = below(total); (left -= shape->weight) >= 0;)
		shape++;
	return shape;
}

/* Fills in a request and returns the server that it is for. */
int random_request(message *m)
{
	const struct shape *shape = random_shape();
	bool for_directory = shape->call == MKDIR || shape->call == RMDIR || shape->call == CHDIR ||
			     ((shape->call == RENAME || shape->call == CHMOD) && below(2) == 0);
	uint32_t words[WORDS] = {0};

	for (int i = 0; i < WORDS; i++) {
		if (shape->words[i] >= PATH)
			put_path(words, i, shape->words[i], for_directory);
		else if (shape->words[i] != NONE)
			words[i] = random_word(shape->words[i]);
	}
	if (shape->call == OPEN && !(words[1] & O_CREAT))
		put_path(words, 2, M3_PATH, for_directory);
	for (int spoiled = PICK(0, 0, 0, 0, 0, 1, 2, WORDS); spoiled > 0; spoiled--)
		words[below(WORDS)] = wild_word();
	m->m_source = wild_word();
	m->m_type = shape->call;
	memcpy(&m->m1_i1, words, sizeof words);
	return shape->server;
}
