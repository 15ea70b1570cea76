/* The calls to FS on open files and terminals. */
#include <fcntl.h>
#include <lib.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>
#include "internal.h"

/* Sets only the fields that FS reads: these are the most frequent calls. */
static int transfer(int number, int fd, const void *buffer, size_t count)
{
	message m;

	m.m1_i1 = fd;
	m.m1_i2 = count;
	m.m1_p1 = (char *)buffer;
	return _syscall(FS, number, &m);
}

HOT ssize_t read(int fd, void *buffer, size_t count) { return transfer(READ, fd, buffer, count); }
HOT ssize_t write(int fd, const void *buffer, size_t count) { return transfer(WRITE, fd, buffer, count); }
int close(int fd) { return transfer(CLOSE, fd, NULL, 0); }
int fstat(int fd, struct stat *status) { return transfer(FSTAT, fd, status, 0); }
int sync(void) { return transfer(SYNC, 0, NULL, 0); }

off_t lseek(int fd, off_t offset, int whence)
{
	message m = { .m2_i1 = fd, .m2_i2 = whence, .m2_l1 = offset };
	return _syscall(FS, LSEEK, &m) < 0 ? -1 : m.m2_l1;
}

int pipe(int fds[2])
{
	message m = { 0 };

	if (_syscall(FS, PIPE, &m) < 0)
		return -1;
	fds[0] = m.m1_i1;
	fds[1] = m.m1_i2;
	return 0;
}

int fcntl(int fd, int command, ...)
{
	message m = { .m1_i1 = fd, .m1_i2 = command };
	va_list rest;

	va_start(rest, command);
	if (command == F_DUPFD || command == F_SETFD || command == F_SETFL)
		m.m1_i3 = va_arg(rest, int);
	else if (command == F_GETLK || command == F_SETLK || command == F_SETLKW)
		m.m1_p1 = va_arg(rest, char *);
	va_end(rest);
	return _syscall(FS, FCNTL, &m);
}

int dup(int fd)
{
	return fcntl(fd, F_DUPFD, 0);
}

int dup2(int fd, int target)
{
	if (target < 0 || target >= OPEN_MAX || fcntl(fd, F_GETFD) < 0) {
		errno = EBADF;
		return -1;
	}
	if (fd == target)
		return fd;
	close(target);
	return fcntl(fd, F_DUPFD, target);
}

int ioctl(int fd, unsigned request, void *data)
{
	message m = { .m2_i1 = fd, .m2_i3 = request, .m2_p1 = data };
	return _syscall(FS, IOCTL, &m);
}

int tcgetattr(int fd, struct termios *settings)
{
	return ioctl(fd, TCGETS, settings);
}

int tcsetattr(int fd, int when, const struct termios *settings)
{
	static const unsigned requests[] = { [TCSANOW] = TCSETS, [TCSADRAIN] = TCSETSW, [TCSAFLUSH] = TCSETSF };

	if (when < TCSANOW || when > TCSAFLUSH) {
		errno = EINVAL;
		return -1;
	}
	return ioctl(fd, requests[when], (void *)settings);
}

int isatty(int fd)
{
	struct termios settings;
	return tcgetattr(fd, &settings) == 0;
}
