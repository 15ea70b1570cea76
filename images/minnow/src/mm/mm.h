/* What every file of MM, the memory and process manager, includes first. */
#ifndef MM_H
#define MM_H

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/types.h>
#include <minix/callnr.h>
#include <minix/com.h>
#include <minix/config.h>
#include <minix/const.h>
#include <minix/memmap.h>
#include <minix/syslib.h>

#ifdef _TABLE
#undef EXTERN
#define EXTERN
#endif

#include "proto.h"

#define NO_MEM ((phys_bytes)0)	/* alloc_mem's failure */

/* The call being served. A handler returns its result, or SUSPEND if no reply is due now. */
EXTERN message mm_in;		/* the request */
EXTERN message mm_out;		/* any further fields of the reply */
EXTERN int who;			/* the caller's slot */
EXTERN struct mproc *mp;	/* and its entry */

extern int (*call_vec[NCALLS])(void);

#endif
