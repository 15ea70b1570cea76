/* The group scheduler's system calls, as programs see them. The kernel's side of
 * these layouts is in the patches for system.c and proc.h.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { BASE_GROUP, INT_GROUP, CAL_GROUP, IO_GROUP, GROUP_COUNT };
enum { COUNTER_POLICY = 1, SMOOTH_POLICY };

#define TICKS_PER_SECOND 60

struct sched_head {
	uint32_t uptime;
	uint32_t changed;	/* last change of members or settings */
	uint32_t round_start;
	int quantum, slots, policy;
	int members;		/* processes outside base */
	int weight[GROUP_COUNT];
	int procs, spans;	/* records that follow the head, in this order */
	uint32_t first_span;	/* the number of the first of those spans */
	int spans_left;		/* newer ones that need another call */
};

struct sched_proc {
	int pid, group, budget, counter;
	uint32_t user, sys;
	char name[16];
};

struct sched_span {
	uint32_t start;
	int pid, flags;
};

#define SPAN_STARTS_ROUND 0x04

extern const char *const group_names[GROUP_COUNT];

/* Each returns 0, or -1 with errno set. */
int setprocgroup(pid_t pid, int group);
int setschedule(int int_weight, int cal_weight, int io_weight, int policy);
int getschedule(void *buffer, int bytes, uint32_t first_span);

/* The name of policy 1, 2 ..., valid until the next call; or NULL if the kernel has no such policy. */
const char *policy_name(int policy);

/* Only the head. Exits if the call fails. */
struct sched_head schedule_head(void);
