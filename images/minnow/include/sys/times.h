/* Processor time, in ticks of 1/60 s. */
#ifndef _SYS_TIMES_H
#define _SYS_TIMES_H

#include <sys/types.h>

struct tms {
	clock_t tms_utime, tms_stime;
	clock_t tms_cutime, tms_cstime;	/* of the children that were waited for */
};

/* Returns the ticks since boot. */
clock_t times(struct tms *used);

#endif
