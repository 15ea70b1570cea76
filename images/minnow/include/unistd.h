/* System calls on processes and files. */
#ifndef _UNISTD_H
#define _UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

/* For access. */
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

/* For lseek. */
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

/* For reboot. */
#define RBT_HALT 0
#define RBT_REBOOT 1

extern char **environ;

_Noreturn void _exit(int status);
pid_t fork(void);
int execve(const char *path, char *const argv[], char *const envp[]);
int execv(const char *path, char *const argv[]);
int execvp(const char *name, char *const argv[]);
int execl(const char *path, const char *first, ...);
pid_t getpid(void);
pid_t getppid(void);
pid_t getpgrp(void);
pid_t setsid(void);
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
int setuid(uid_t uid);
int setgid(gid_t gid);
int brk(void *end);
void *sbrk(int increment);
unsigned alarm(unsigned seconds);
unsigned sleep(unsigned seconds);
int pause(void);
int reboot(int how);

ssize_t read(int fd, void *buffer, size_t count);
ssize_t write(int fd, const void *buffer, size_t count);
off_t lseek(int fd, off_t offset, int whence);
int close(int fd);
int dup(int fd);
int dup2(int fd, int target);
int pipe(int fds[2]);
int isatty(int fd);
int sync(void);

int access(const char *path, int mode);
int chdir(const char *path);
int chroot(const char *path);
int chown(const char *path, uid_t uid, gid_t gid);
char *getcwd(char *buffer, size_t size);
int link(const char *existing, const char *name);
int unlink(const char *path);
int rmdir(const char *path);
int mount(const char *device, const char *directory, int read_only);
int umount(const char *device);

/* Tries `name` in each of the colon-separated directories until `attempt` returns 0, as execvp does. */
int _search_path(const char *name, const char *directories, int (*attempt)(const char *, void *), void *context);

extern char *optarg;
extern int optind;
int getopt(int argc, char *const argv[], const char *options);

#if __STDC_HOSTED__
#define _SC_CLK_TCK 3

long sysconf(int name);
int execlp(const char *name, const char *first, ...);
#endif

#endif
