/* What the tests of FS share. */
#include <fcntl.h>
#include <lib.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <utime.h>

#include "check.h"

#define USER 100
#define GROUP 50
#define STRANGER 200
#define BLOCK 1024
#define LONG_AGO 1000
#define BAD_ADDRESS ((void *)0xf0000000)
#define NULL_DEVICE 0x103
#define DISK_DEVICE 0x300

enum { ATIME = 1, MTIME = 2, CTIME = 4 };

static inline void become(int uid, int gid)
{
	CHECK_OK(setgid(gid));
	CHECK_OK(setuid(uid));
}

static inline void put_file(const char *path, const char *text)
{
	int fd = CHECK_OK(creat(path, 0644));

	CHECK_EQ(write(fd, text, strlen(text)), strlen(text));
	CHECK_OK(close(fd));
}

/* What one read gives, as a string. */
static inline const char *read_text(int fd)
{
	static char text[256];

	text[CHECK_OK(read(fd, text, sizeof text - 1))] = '\0';
	return text;
}

static inline const char *text_of(const char *path)
{
	int fd = CHECK_OK(open(path, O_RDONLY));
	const char *text = read_text(fd);

	close(fd);
	return text;
}

static inline struct stat status_of(const char *path)
{
	struct stat status;

	CHECK_OK(stat(path, &status));
	return status;
}

static inline struct stat status_of_fd(int fd)
{
	struct stat status;

	CHECK_OK(fstat(fd, &status));
	return status;
}

/* The prefix and the number, until the next call. */
static inline const char *numbered(const char *prefix, int number)
{
	static char name[32];

	snprintf(name, sizeof name, "%s%d", prefix, number);
	return name;
}

/* Moves the clock on and returns it. What is stamped from now on differs from what was before. */
static inline time_t skip_time(void)
{
	time_t later = time(NULL) + 100;

	sync();
	CHECK_OK(stime(&later));
	return later;
}

static inline int stamped_since(struct stat status, time_t moment)
{
	return (status.st_atime >= moment) * ATIME | (status.st_mtime >= moment) * MTIME |
	       (status.st_ctime >= moment) * CTIME;
}

static inline int signals_caught(int more)
{
	static volatile int count;

	return count += more;
}

static inline void count_signal(int number)
{
	(void)number;
	signals_caught(1);
}

static inline void interrupt_soon(void)
{
	signal(SIGALRM, count_signal);
	alarm(1);
}

/* Gives the child time to finish, and says whether it has not. */
static inline bool is_blocked(pid_t child)
{
	sleep(1);
	return waitpid(child, NULL, WNOHANG) == 0;
}

static inline void use_up_descriptors(void)
{
	while (dup(0) >= 0)
		continue;
	CHECK_EQ(errno, EMFILE);
}
