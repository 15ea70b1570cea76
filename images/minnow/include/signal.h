/* Signals, and what the system puts on the stack to deliver one. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#include <sys/types.h>

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGCHLD 17
#define _NSIG 17	/* the highest number */

typedef unsigned long sigset_t;	/* signal n is bit n */
typedef int sig_atomic_t;
typedef void (*sighandler_t)(int);

#define SIG_ERR ((sighandler_t)-1)
#define SIG_DFL ((sighandler_t)0)
#define SIG_IGN ((sighandler_t)1)

struct sigaction {
	sighandler_t sa_handler;
	sigset_t sa_mask;
	int sa_flags;
};

#define SA_RESETHAND 2
#define SA_NODEFER 4

#define SIG_BLOCK 0
#define SIG_UNBLOCK 1
#define SIG_SETMASK 2
#define SIG_INQUIRE 4	/* changes nothing */

/* The interrupted program's state, 72 bytes. sigreturn puts it back. */
struct sigcontext {
	int sc_flags;	/* SC_SIGCONTEXT */
	sigset_t sc_mask;
	unsigned short sc_gs, sc_fs, sc_es, sc_ds;
	unsigned sc_edi, sc_esi, sc_ebp, sc_spare1, sc_ebx, sc_edx, sc_ecx, sc_eax, sc_spare2;
	unsigned sc_eip, sc_cs, sc_eflags, sc_esp, sc_ss;
};

#define SC_SIGCONTEXT 2

/* Lies just below the context. The handler starts with esp at sf_return and ebp at sf_ebp. */
struct sigframe {
	unsigned sf_return;	/* the library's trampoline */
	int sf_signal;
	int sf_code;		/* always 0 */
	unsigned sf_context;	/* the context's address, for the handler */
	unsigned sf_ebp;
	unsigned sf_eip;
	unsigned sf_context_again;	/* and for the trampoline */
};

int kill(pid_t pid, int number);
int raise(int number);
sighandler_t signal(int number, sighandler_t handler);
int sigaction(int number, const struct sigaction *action, struct sigaction *old);
int sigprocmask(int how, const sigset_t *set, sigset_t *old);
int sigpending(sigset_t *set);
int sigsuspend(const sigset_t *mask);
int sigreturn(struct sigcontext *context);

int sigemptyset(sigset_t *set);
int sigfillset(sigset_t *set);
int sigaddset(sigset_t *set, int number);
int sigdelset(sigset_t *set, int number);
int sigismember(const sigset_t *set, int number);

#if __STDC_HOSTED__
/* Named, as on MINIX 2, but there is no job control. */
#define SIGCONT 18
#define SIGSTOP 19
#define SIGTSTP 20
#endif

#endif
