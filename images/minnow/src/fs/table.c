/* The table that maps system-call numbers to handlers, and the home of FS's variables. */
#include <minix/const.h>

#undef EXTERN
#define EXTERN

#include "fs.h"

/* The calls that belong to MM have no_sys here. */
int (*const call_vec[])(void) = {
	no_sys,		/*  0 unused */
	no_sys,		/*  1 exit */
	no_sys,		/*  2 fork */
	do_read,	/*  3 read */
	do_write,	/*  4 write */
	do_open,	/*  5 open */
	do_close,	/*  6 close */
	no_sys,		/*  7 wait */
	do_creat,	/*  8 creat */
	do_link,	/*  9 link */
	do_unlink,	/* 10 unlink */
	no_sys,		/* 11 waitpid */
	do_chdir,	/* 12 chdir */
	do_time,	/* 13 time */
	do_mknod,	/* 14 mknod */
	do_chmod,	/* 15 chmod */
	do_chown,	/* 16 chown */
	no_sys,		/* 17 brk */
	do_stat,	/* 18 stat */
	do_lseek,	/* 19 lseek */
	no_sys,		/* 20 getpid */
	do_mount,	/* 21 mount */
	do_umount,	/* 22 umount */
	no_sys,		/* 23 setuid */
	no_sys,		/* 24 getuid */
	do_stime,	/* 25 stime */
	no_sys,		/* 26 ptrace */
	no_sys,		/* 27 alarm */
	do_fstat,	/* 28 fstat */
	no_sys,		/* 29 pause */
	do_utime,	/* 30 utime */
	no_sys,		/* 31 unused */
	no_sys,		/* 32 unused */
	do_access,	/* 33 access */
	no_sys,		/* 34 unused */
	no_sys,		/* 35 unused */
	do_sync,	/* 36 sync */
	no_sys,		/* 37 kill */
	do_rename,	/* 38 rename */
	do_mkdir,	/* 39 mkdir */
	do_rmdir,	/* 40 rmdir */
	no_sys,		/* 41 dup */
	do_pipe,	/* 42 pipe */
	do_times,	/* 43 times */
	no_sys,		/* 44 unused */
	no_sys,		/* 45 unused */
	no_sys,		/* 46 setgid */
	no_sys,		/* 47 getgid */
	no_sys,		/* 48 signal */
	no_sys,		/* 49 unused */
	no_sys,		/* 50 unused */
	no_sys,		/* 51 unused */
	no_sys,		/* 52 unused */
	no_sys,		/* 53 unused */
	do_ioctl,	/* 54 ioctl */
	do_fcntl,	/* 55 fcntl */
	no_sys,		/* 56 unused */
	no_sys,		/* 57 unused */
	no_sys,		/* 58 unused */
	no_sys,		/* 59 exec */
	do_umask,	/* 60 umask */
	do_chroot,	/* 61 chroot */
	no_sys,		/* 62 setsid */
	no_sys,		/* 63 getpgrp */
	no_sys,		/* 64 hard_int */
	no_sys,		/* 65 unpause */
	no_sys,		/* 66 exec_open */
	no_sys,		/* 67 exec_read */
	no_sys,		/* 68 exec_close */
	no_sys,		/* 69 unused */
	no_sys,		/* 70 unused */
	no_sys,		/* 71 sigaction */
	no_sys,		/* 72 sigsuspend */
	no_sys,		/* 73 sigpending */
	no_sys,		/* 74 sigprocmask */
	no_sys,		/* 75 sigreturn */
	no_sys,		/* 76 reboot */
	no_sys,		/* 77 svrctl */
};

_Static_assert(ARRAY_LENGTH(call_vec) == NCALLS, "FS's call_vec needs one entry for each system call");
