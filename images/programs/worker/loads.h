/* The kinds of work that a test program can do. */
#pragma once

#include <stdint.h>

struct load {
	const char *name;
	uint32_t (*step)(void);	/* a short piece of work; returns how much */
};

/* NULL for an unknown name. */
const struct load *load_named(const char *name);

/* The most ticks by which `think` came back late from a sleep. */
extern uint32_t longest_wake;
