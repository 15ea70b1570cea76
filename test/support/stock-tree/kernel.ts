// src/kernel/ of the stock-style trees. The bodies are there to be patched and compiled, not to be run.
import { COMMON_INCLUDES, head } from './headers.ts';

export function kernel(style) {
  const { early, ownCalls } = style;
  const isStudent = ownCalls.length > 0;
  const release = early ? 'rc->p_flags = P_SLOT_FREE;' : 'rc->p_class = 0;';
  return {
    'src/kernel/kernel.h': `
${COMMON_INCLUDES}
struct proc;
_PROTOTYPE( void lock, (void)						);
_PROTOTYPE( void unlock, (void)						);
_PROTOTYPE( void interrupt, (int task)					);
_PROTOTYPE( void lock_pick_proc, (void)					);
_PROTOTYPE( void lock_ready, (struct proc *rp)				);
_PROTOTYPE( void lock_unready, (struct proc *rp)			);
_PROTOTYPE( void lock_sched, (void)					);
_PROTOTYPE( clock_t get_uptime, (void)					);
_PROTOTYPE( phys_bytes numap, (int nr, vir_bytes at, vir_bytes size)	);
_PROTOTYPE( void phys_copy, (phys_bytes from, phys_bytes to,
				phys_bytes size)			);
_PROTOTYPE( int in_byte, (unsigned port)					);
_PROTOTYPE( void out_byte, (unsigned port, int value)			);
_PROTOTYPE( void p_dmp, (void)						);
EXTERN phys_bytes data_base;
#define vir2phys(at)	((phys_bytes) (vir_bytes) (at) + data_base)
`,
    'src/kernel/entry.s': `
#include <minix/config.h>
#include <minix/const.h>
#include <minix/com.h>
	.long	HARDWARE
`,
    'src/kernel/proc.h': `
#ifndef PROC_H
#define PROC_H

/* struct proc { is described here } */
struct proc {
  struct { long word[16]; } p_reg;
#if (CHIP == INTEL)
  unsigned short p_selector;
#endif
  int p_nr, p_pid;
  int p_flags;
${early ? '' : '  int p_class;\t\t\t/* 0 in a free slot */\n'}  clock_t user_time, sys_time;
  struct proc *p_nextready;
  char p_name[16];
${isStudent ? '  int p_pri;\n/*  int group;\n  int counter; */\n' : ''}#if (CHIP == M68000)
  int p_trap;
#endif
};

#define TASK_Q		0
#define SERVER_Q	1
#define USER_Q		2
#define NIL_PROC	((struct proc *) 0)
#define proc_addr(n)	(proc + NR_TASKS + (n))
#define proc_number(p)	((p)->p_nr)
#define BEG_USER_ADDR	proc_addr(INIT_PROC_NR)
#define END_PROC_ADDR	proc_addr(NR_PROCS)
${
  early
    ? '#define P_SLOT_FREE	1\n#define isuserp(p)	(proc_number(p) >= INIT_PROC_NR)'
    : '#define isemptyp(p)	(!(p)->p_class)\n#define isuserp(p)	((p)->p_class > 2)'
}

EXTERN struct proc proc[NR_TASKS + NR_PROCS];
EXTERN struct proc *proc_ptr, *bill_ptr;
EXTERN struct proc *rdy_head[3], *rdy_tail[3];

#endif /* PROC_H */
`,
    'src/kernel/proc.c': `
/* Offers lock_ready(), which calls ready(rp) { like this }, and lock_sched(). */
#include "kernel.h"
#include <minix/callnr.h>
#include <minix/com.h>
#include "proc.h"

PRIVATE unsigned char switching;

FORWARD _PROTOTYPE( void pick_proc, (void) );
FORWARD _PROTOTYPE( void ready, (struct proc *rp) );
FORWARD _PROTOTYPE( void unready, (struct proc *rp) );
FORWARD _PROTOTYPE( void sched, (void) );

#define QUEUE_OF(p) \\
	(isuserp(p) ? USER_Q : (p)->p_nr < 0 ? TASK_Q : SERVER_Q)

${head(style, 'PRIVATE void pick_proc')}
{
  int counter = TASK_Q;		/* a local of this name is no clash */

  while (counter < USER_Q && !rdy_head[counter]) counter++;
  proc_ptr = rdy_head[counter];
  if (counter == USER_Q) bill_ptr = proc_ptr;
}

${head(style, 'PRIVATE void ready', 'register struct proc *rp')}
{
/* This comment describes the function; int x; */

#if (CHIP == M68000)
  if (rp->p_trap) {
#else
  if (!rdy_head[QUEUE_OF(rp)]) {
#endif
	rdy_tail[QUEUE_OF(rp)] = rp;
  }
  rp->p_nextready = rdy_head[QUEUE_OF(rp)];
  rdy_head[QUEUE_OF(rp)] = rp;
}

${head(style, 'PRIVATE void unready', 'register struct proc *rp')}
{
  struct proc **link = rdy_head + QUEUE_OF(rp);

  while (*link && *link != rp) link = &(*link)->p_nextready;
  if (*link) *link = rp->p_nextready;
}

/*
PRIVATE void sched()
{
  an attempt that was given up
}
*/
#if 0
PRIVATE void sched() { it isn't C
#endif

${head(style, 'PRIVATE void sched')}
{
  struct proc *last = rdy_tail[USER_Q];

#if ENABLE_EXTRAS
  if (rdy_head[USER_Q] != NIL_PROC) {
#else
  if (rdy_head[USER_Q] != NIL_PROC && last->p_name[0] != '}') {
#endif
	unready(last);
	ready(last);${isStudent ? '\n\tlast->p_pri++;' : ''}
  }
  pick_proc();
}

#define GUARDED(call)	switching = TRUE; call; switching = FALSE
PUBLIC void lock_pick_proc() { GUARDED(pick_proc()); }
PUBLIC void lock_sched() { GUARDED(sched()); }
PUBLIC void lock_ready(rp) struct proc *rp; { GUARDED(ready(rp)); }
PUBLIC void lock_unready(rp) struct proc *rp; { GUARDED(unready(rp)); }
`,
    'src/kernel/clock.c': `
#include "kernel.h"
#include <minix/com.h>
#include "proc.h"
#if (CHIP == M68000)
#include "timer68k.h"
#endif

#define SCHED_RATE	6

PRIVATE int sched_ticks = SCHED_RATE;
PRIVATE struct proc *prev_ptr;
FORWARD _PROTOTYPE( int clock_handler, (int irq) );
FORWARD _PROTOTYPE( void do_clocktick, (void) );

PUBLIC _PROTOTYPE( int (*clock_hook), (int irq) ) = clock_handler;
PUBLIC _PROTOTYPE( void (*clock_work), (void) ) = do_clocktick;

${head(style, 'PRIVATE void do_clocktick')}
{
  if (bill_ptr == prev_ptr) lock_sched();
  prev_ptr = bill_ptr;
}

#if (CHIP == INTEL)
${head(style, 'PRIVATE int clock_handler', 'int irq')}
{
  register struct proc *running = proc_ptr;
  clock_t step = 1;
#if ENABLE_EXTRAS
  unsigned extra;
#endif

  /* Whoever runs pays. */
  running->user_time += step;
  if (sched_ticks-- == 1) interrupt(CLOCK);
  return irq + 1;
}
#endif /* CHIP == INTEL */
`,
    'src/kernel/system.c': `
#include "kernel.h"
#include <minix/callnr.h>
#include <minix/com.h>
#include "proc.h"
#if (CHIP == INTEL)
#	include "segments.h"
#endif

PRIVATE message m;

FORWARD _PROTOTYPE( int do_fork, (message *m_ptr) );
FORWARD _PROTOTYPE( int do_xit, (message *m_ptr) );

${head(style, 'PUBLIC void sys_task')}
{
  register int r;

  while (receive(ANY, &m) == OK) {
	switch (m.m_type) {	/* default: comes last */
	    case SYS_FORK:	r = do_fork(&m);	break;
	    case SYS_XIT:	r = do_xit(&m);		break;
/*	    case SYS_GETSP:	r = do_getsp(&m);	break; */
#if (CHIP == M68000)
	    case SYS_OLDSIG:	r = do_oldsig(&m);	break;
#endif
#if ENABLE_EXTRAS
	    case SYS_LAST:	r = OK;			break;
#endif
${isStudent ? '\t    case SYS_SETPRI:\n\t\tswitch (m.PID) { case 0: r = OK; break; default: r = EPERM; }\n\t\tbreak;\n' : ''}	    default:		r = EINVAL;
	}
	m.m_type = r;
  }
}

${head(style, 'PRIVATE int do_fork', 'register message *m_ptr')}
{
#if (CHIP == INTEL)
  unsigned short selector;
#endif
  struct proc *rpc = proc_addr(m_ptr->PROC2);

  if (m_ptr->PROC1 < 0) return(EINVAL);
#if (CHIP == INTEL)
  selector = rpc->p_selector;
#endif
  *rpc = *proc_addr(m_ptr->PROC1);
  rpc->user_time = rpc->sys_time = 0;
#if (CHIP == INTEL)
  rpc->p_selector = selector | USER_RING;
#else
  rpc->p_trap = 0;
#endif
  return(OK);	/* return(EAGAIN); */
}

${head(style, 'PRIVATE int do_xit', 'message *m_ptr')}
{
  struct proc *rc = proc_addr(m_ptr->PROC2);

  lock_unready(rc);
${isStudent ? `  ${release} return(OK); }` : `  ${release}\n  return(OK);\n}`}
${isStudent ? '\nPRIVATE int counter;\t/* nor is a variable of this name */\nPUBLIC int next_count() { return counter++; }\n' : ''}
#if (CHIP == M68000)
PRIVATE int do_oldsig(m_ptr) message *m_ptr; { return(OK); }
#endif
`,
    'src/kernel/segments.h': '#define USER_RING	3\n',
    'src/kernel/dmp.c': String.raw`
#include "kernel.h"
#include <minix/com.h>
#include "proc.h"

#if (CHIP == INTEL)
${head(style, 'PUBLIC void p_dmp')}
{
  static int page;

  printf("p_dmp() { \" /* page %d\n", page);
#if _WORD_SIZE == 2
  if (page++ < NR_PROCS / 10) {
#else
  if (page++ < NR_PROCS / 20) {
#endif
	printf("--more--\r");
  }
}
#endif				/* (CHIP == INTEL) */

#if (CHIP == M68000)
${head(style, 'PUBLIC void p_dmp')}
{
  printf("68000\n");
}
#endif				/* (CHIP == M68000) */
`,
  };
}
