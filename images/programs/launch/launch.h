/* The script that src/workload/assemble.ts writes: 32-bit words, in which each step is its kind, its length in words,
 * and its arguments. A "place" is the index of a step's first word, and a "label" is what the host knows a step by.
 */
#pragma once

#include <stdint.h>
#include <sys/types.h>

enum kind {
	/* The director's steps. */
	RUN,		/* label, place: fork, and wait for the child to end well */
	START,		/* label, place, number: fork a process that waits until RELEASE */
	RELEASE,
	REPORT,		/* label: tell the host that the script has got here */
	HOLD,		/* wait for a typed line */
	BEGIN,		/* second 0 is now */
	AT,		/* second */
	KILL_PROCESS,	/* number: with all that it has forked */
	TELL,		/* number, second, place: that process drops what it does, and goes on there */
	RETIRE,		/* collect children for ever */
	/* Anybody's. */
	CALL,		/* server, call, six words, the index of the pid among them or -1, number or -1 for oneself */
	EXECUTE,	/* needs a shell, text */
	OWN_SESSION,
	SPIN,
	WORK,		/* instructions */
	SLEEP,		/* seconds */
	SLEEP_FOR_EVER,
	CALLS,		/* count */
	DISK,		/* count */
	SPAWN,		/* place for the child */
	RESPAWN,	/* a child goes on, and the parent ends */
	AWAIT_CHILDREN,
	PAIR,		/* place for a child that is joined to this process by two pipes */
	PASS,
	TAKE,
	JUMP,		/* place */
	END,
};

#define TICKS_PER_SECOND 60
#define MAX_STARTED 1024

extern int32_t script[];
extern pid_t started[MAX_STARTED];

/* direct.c. It returns only in a child, with the place where that one begins. */
int direct(void);
int latest_order(int otherwise);

/* act.c. It takes one step, and returns the place of the next. */
int act(int place);
void drop_everything(void);

static inline int32_t *arguments(int place) { return &script[place + 2]; }
static inline int after(int place) { return place + script[place + 1]; }
