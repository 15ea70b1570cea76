/* The handler for each system call, and the home of every variable that a header declares EXTERN. */
#define _TABLE

#include "mm.h"
#include "mproc.h"

/* A number without an entry gets ENOSYS. */
int (*call_vec[NCALLS])(void) = {
	[EXIT] = do_mm_exit,
	[FORK] = do_fork,
	[WAIT] = do_waitpid,
	[WAITPID] = do_waitpid,
	[BRK] = do_brk,
	[GETPID] = do_getpid,
	[SETUID] = do_setuid,
	[GETUID] = do_getuid,
	[ALARM] = do_alarm,
	[PAUSE] = do_pause,
	[KILL] = do_kill,
	[SETGID] = do_setgid,
	[GETGID] = do_getgid,
	[EXEC] = do_exec,
	[SETSID] = do_setsid,
	[GETPGRP] = do_getpgrp,
	[SIGACTION] = do_sigaction,
	[SIGSUSPEND] = do_sigsuspend,
	[SIGPENDING] = do_sigpending,
	[SIGPROCMASK] = do_sigprocmask,
	[SIGRETURN] = do_sigreturn,
	[REBOOT] = do_reboot,
	[SVRCTL] = no_sys,
};
