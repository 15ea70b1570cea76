/* The parts of schedstat. */
#pragma once

#include "../common/schedule.h"

/* snapshot.c */
struct snapshot {
	struct sched_head head;
	unsigned char records[16 * 1024];
};
void print_snapshot(const struct snapshot *snapshot);

/* trace.c */
void take_snapshot(struct snapshot *snapshot);
void print_trace(uint32_t uptime);
