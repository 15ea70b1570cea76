/* What the tests of MM and the kernel share. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <fcntl.h>
#include <lib.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <minix/config.h>
#include <minix/const.h>
#include "check.h"

#define ALICE 10
#define BOB 11
#define NOWHERE ((void *)0x70000000)	/* no process has this address */
#define BIT(number) (1ul << (number))

static volatile int caught[_NSIG + 1];

static inline void count_signal(int number)
{
	caught[number]++;
}

static inline void catch(int number)
{
	CHECK_OK(signal(number, count_signal));
}

static inline sigset_t blocked_now(void)
{
	sigset_t set;

	CHECK_OK(sigprocmask(SIG_BLOCK, NULL, &set));
	return set;
}

static inline void block(sigset_t set)
{
	CHECK_OK(sigprocmask(SIG_SETMASK, &set, NULL));
}

static inline clock_t uptime(void)
{
	return times(&(struct tms){0});
}

static inline void dawdle(void)
{
	for (volatile int i = 0; i < 2000; i++)
		continue;
}

static inline void spin(clock_t ticks)
{
	for (clock_t end = uptime() + ticks; uptime() < end;)
		dawdle();
}

static inline _Noreturn void pause_for_ever(void)
{
	for (;;)
		pause();
}

/* A child that has run these statements and now only waits to be killed. */
#define SLEEPER(...) ({ \
	int ready_[2]; \
	CHECK_OK(pipe(ready_)); \
	pid_t sleeper_ = CHILD(__VA_ARGS__; CHECK_EQ(write(ready_[1], "", 1), 1); pause_for_ever()); \
	close(ready_[1]); \
	CHECK_EQ(read(ready_[0], &(char){0}, 1), 1); \
	close(ready_[0]); \
	sleeper_; \
})

static inline void end_child(pid_t pid)
{
	CHECK_OK(kill(pid, SIGKILL));
	CHECK_KILLED(pid, SIGKILL);
}

static inline void write_file(const char *path, const void *bytes, size_t size, mode_t mode)
{
	int fd = CHECK_OK(creat(path, mode));

	CHECK_EQ(write(fd, bytes, size), size);
	close(fd);
	CHECK_OK(chmod(path, mode));
}

#endif
