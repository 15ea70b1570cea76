/* The calls to FS that name a file. A path's length always counts its final NUL. */
#include <fcntl.h>
#include <lib.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utime.h>

/* A short path travels inside the message, which saves FS a copy. */
static int call_m3(int number, const char *path, int argument)
{
	size_t length = strlen(path) + 1;
	message m = { .m3_i1 = length, .m3_i2 = argument, .m3_p1 = (char *)path };

	if (length <= sizeof m.m3_ca1)
		memcpy(m.m3_ca1, path, length);
	return _syscall(FS, number, &m);
}

static int call_m1(int number, const char *path, int second, int third, const void *pointer)
{
	message m = { .m1_i1 = strlen(path) + 1, .m1_i2 = second, .m1_i3 = third };

	m.m1_p1 = (char *)path;
	m.m1_p2 = (char *)pointer;
	return _syscall(FS, number, &m);
}

int access(const char *path, int mode) { return call_m3(ACCESS, path, mode); }
int chdir(const char *path) { return call_m3(CHDIR, path, 0); }
int chmod(const char *path, mode_t mode) { return call_m3(CHMOD, path, mode); }
int chroot(const char *path) { return call_m3(CHROOT, path, 0); }
int creat(const char *path, mode_t mode) { return call_m3(CREAT, path, mode); }
int rmdir(const char *path) { return call_m3(RMDIR, path, 0); }
int umount(const char *device) { return call_m3(UMOUNT, device, 0); }
int unlink(const char *path) { return call_m3(UNLINK, path, 0); }

int chown(const char *path, uid_t uid, gid_t gid) { return call_m1(CHOWN, path, uid, gid, NULL); }
int link(const char *existing, const char *name) { return call_m1(LINK, existing, strlen(name) + 1, 0, name); }
int mkdir(const char *path, mode_t mode) { return call_m1(MKDIR, path, mode, 0, NULL); }
int mkfifo(const char *path, mode_t mode) { return mknod(path, S_IFIFO | (mode & ~S_IFMT), 0); }
int mknod(const char *path, mode_t mode, dev_t device) { return call_m1(MKNOD, path, mode, device, NULL); }
int rename(const char *from, const char *to) { return call_m1(RENAME, from, strlen(to) + 1, 0, to); }
int stat(const char *path, struct stat *status) { return call_m1(STAT, path, 0, 0, status); }

int mount(const char *device, const char *directory, int read_only)
{
	return call_m1(MOUNT, device, strlen(directory) + 1, read_only, directory);
}

int open(const char *path, int flags, ...)
{
	va_list rest;

	if (!(flags & O_CREAT))
		return call_m3(OPEN, path, flags);
	va_start(rest, flags);
	int mode = va_arg(rest, int);
	va_end(rest);
	return call_m1(OPEN, path, flags, mode, NULL);
}

int utime(const char *path, const struct utimbuf *times)
{
	message m = { .m2_p1 = (char *)path };

	if (times) {
		m.m2_i1 = strlen(path) + 1;
		m.m2_l1 = times->actime;
		m.m2_l2 = times->modtime;
	} else {
		m.m2_i2 = strlen(path) + 1;
	}
	return _syscall(FS, UTIME, &m);
}

mode_t umask(mode_t mask)
{
	message m = { .m1_i1 = mask };
	return _syscall(FS, UMASK, &m);
}
