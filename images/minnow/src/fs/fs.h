/* FS's tables, and the way from a descriptor to the data.
 *
 *	fproc[who].filp[fd] -> struct filp -> struct inode -> zones in the cache, a pipe or a driver
 *
 * FS serves one call at a time, to its end, so nothing here needs a lock. A call that cannot
 * finish yet is put aside and run again later (see suspend.c).
 */
#ifndef _FS_H
#define _FS_H

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <minix/callnr.h>
#include <minix/com.h>
#include <minix/config.h>
#include <minix/const.h>
#include <minix/syslib.h>
#include <minix/type.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "layout.h"

#define NR_BUFFERS	1024	/* blocks in the cache */
#define NR_INODES	8192	/* the most that the disk may have */
#define NR_FILPS	1024	/* open files in the whole system */
#define NR_PIPES	96	/* pipes and open FIFOs */
#define NR_LOCKS	128	/* locked regions */

#define NO_DEVICE	0
#define ROOT_DEVICE	(DISK_MAJOR << MAJOR)

#define RWX_BITS	(S_IRWXU | S_IRWXG | S_IRWXO)
#define MODE_BITS	(S_ISUID | S_ISGID | RWX_BITS)

/* Which of a file's time stamps are due to be set. */
enum { ATIME = 1, MTIME = 2, CTIME = 4 };

/* A file. */
struct inode {
	struct disk_inode d;
	dev_t device;		/* where it is stored; NO_DEVICE for a nameless pipe */
	ino_t number;
	uint16_t references;	/* from open files, and from processes that have it as a directory */
	uint8_t stale_times;	/* ATIME, MTIME and CTIME */
	bool dirty;		/* d is newer than the disk's copy */
	struct pipe *pipe;	/* while it is an open pipe or FIFO */
};

/* An open file. The descriptors that dup and fork make share it, and so its position. */
struct filp {
	int references;		/* descriptors; 0 in a free slot */
	struct inode *inode;
	int flags;		/* the access mode, O_APPEND and O_NONBLOCK */
	off_t position;
	dev_t device;		/* the character device that was opened, if any */
};

/* A locked region, from its first to its last byte. */
struct lock {
	struct inode *inode;
	struct fproc *owner;
	int type;
	off_t first, last;
};

struct identity {
	uid_t uid;
	gid_t gid;
};

/* What FS knows of a process. Slots are numbered as in the kernel. */
struct fproc {
	pid_t pid;		/* 0 in a free slot */
	struct filp *filp[OPEN_MAX];
	uint32_t close_on_exec;	/* a bit for each descriptor */
	struct inode *root, *cwd;
	struct identity real, effective;
	mode_t umask;
	pid_t session;		/* its leader's pid */
	dev_t terminal;		/* what /dev/tty means */

	/* The suspended call, if channel is set. */
	const void *channel;	/* names what it waits for */
	bool woken;
	struct fproc *next_waiter;
	message request;
	union {
		int written;		/* WRITE: the bytes that are in the pipe already */
		int opened;		/* OPEN and CREAT: the FIFO's descriptor */
		struct lock wanted;	/* FCNTL */
	};
};

/* Where a path leads. */
struct path {
	struct inode *dir;		/* the directory that holds the last name */
	char name[NAME_MAX + 1];	/* that name */
	struct inode *inode;		/* its file, or NULL if there is none yet */
};

EXTERN struct superblock super;
EXTERN struct fproc fproc[NR_PROCS];
EXTERN int dirty_blocks;	/* in the cache */
EXTERN bool any_woken;		/* some suspended call should be run again */

/* The call being served. */
EXTERN message m_in;		/* the request */
EXTERN message m_out;		/* the reply's extra fields */
EXTERN int who;			/* the caller's slot */
EXTERN struct fproc *fp;	/* the caller, or the process that MM speaks for */
EXTERN bool retrying;		/* it was suspended before */

extern int (*const call_vec[])(void);

/* Marks the path of a write to /dev/null. The linker puts it on one page, which v86 runs faster. */
#define HOT __attribute__((hot))

#define FOR_EACH_PROCESS(p) for (struct fproc *p = fproc; p < &fproc[NR_PROCS]; p++)

static inline bool is_super_user(void)
{
	return fp->effective.uid == SUPER_USER;
}

static inline bool is_directory(const struct inode *ip)
{
	return S_ISDIR(ip->d.mode);
}

static inline bool is_special(const struct inode *ip)
{
	return S_ISCHR(ip->d.mode) || S_ISBLK(ip->d.mode);
}

static inline bool is_readable(const struct filp *f)
{
	return (f->flags & O_ACCMODE) != O_WRONLY;
}

static inline bool is_writable(const struct filp *f)
{
	return (f->flags & O_ACCMODE) != O_RDONLY;
}

/* The caller's open file with this descriptor, or NULL. */
static inline struct filp *get_filp(int fd)
{
	return (unsigned)fd < OPEN_MAX ? fp->filp[fd] : NULL;
}

static inline int copy_from_user(void *to, const char *from, size_t bytes)
{
	return sys_copy(who, (vir_bytes)from, FS_PROC_NR, (vir_bytes)to, bytes);
}

static inline int copy_to_user(char *to, const void *from, size_t bytes)
{
	return sys_copy(FS_PROC_NR, (vir_bytes)from, who, (vir_bytes)to, bytes);
}

/* A transfer that fails part-way reports the part. The next one then meets the error. */
static inline int count_or_error(int count, int error)
{
	return count > 0 ? count : error;
}

#include "proto.h"

#endif
