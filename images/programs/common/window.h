/* The measuring window. Every program works it out alone from the kernel's own
 * clock, so they all agree on it without talking to each other.
 */
#pragma once

#include "schedule.h"

/* It opens with the first round that starts at `from` or later, and closes with
 * the first that starts at `until` or later.
 */
struct window {
	uint32_t from, until;
};

/* Sleeps until the groups have this many members, and places the window after the warm-up. */
struct window await_members(int members, uint32_t ticks);

static inline bool has_reached(uint32_t time, uint32_t mark)
{
	return (int32_t)(time - mark) >= 0;
}
