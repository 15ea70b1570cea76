// src/mm/ and src/fs/ of the stock-style trees.
import { COMMON_INCLUDES, head } from './headers.ts';

/** The words that MM's param.h turns into macros. */
const MM_WORDS = ['pid', 'addr', 'data', 'status', 'request', 'seconds', 'sig', 'func', 'namelen', 'grpid'];

function callTable({ calls, ownCalls, lastComma }, name, ownHandler) {
  const handlers = [...Array(calls - 1).fill('no_sys'), ...ownCalls.map(() => ownHandler)];
  const rows = handlers.map((handler, index) => {
    const comma = lastComma || index < handlers.length - 1 ? ',' : '';
    return `\t${handler}${comma}\t\t/* ${index + 1}, one more */`;
  });
  return `_PROTOTYPE (int (*${name}), (void) ) = {
#if ENABLE_EXTRAS
	do_extra,
#else
	no_sys,
#endif
${rows.join('\n')}
/*	do_old,		   no longer used */
};

extern int table_fits[sizeof(${/\w+/.exec(name)}) / sizeof(*${/\w+/.exec(name)}) == NCALLS ? 1 : -1];
PUBLIC char *spare_names[] = { "call_vec", "}" };
`;
}

export function servers(style) {
  return {
    'src/mm/mm.h': `
${COMMON_INCLUDES}#include "proto.h"

EXTERN message mm_in;
EXTERN int who;
EXTERN struct mproc *mp;
extern _PROTOTYPE (int (*call_vec[]), (void) );
`,
    'src/mm/mproc.h': `
EXTERN struct mproc {
  int mp_pid;
  unsigned mp_flags;
  short mp_realuid, mp_effuid;
} mproc[NR_PROCS];

#define IN_USE		001
#define ${style.early ? 'HANGING' : 'ZOMBIE'}		004
`,
    'src/mm/param.h': MM_WORDS.map((word) => `#define ${word}\tmm_in.m1_i1\n`).join(''),
    'src/mm/proto.h': `
struct mproc;

/* main.c */
_PROTOTYPE( int no_sys, (void)						);
_PROTOTYPE( int do_own, (void)						);
#if (CHIP == M68000)
_PROTOTYPE( int do_shadow, (void)					);
#endif
`,
    'src/mm/main.c': `
#include "mm.h"
#include <minix/callnr.h>
#include <minix/com.h>
#include "mproc.h"
#include "param.h"

${head(style, 'PUBLIC int no_sys')}
{
  return(ENOSYS);
}

${head(style, 'PUBLIC int do_own')}
{
  int group = pid, counter = 0;

  return(group + counter);
}`,
    'src/mm/table.c': `
#include "mm.h"
#include <minix/callnr.h>

${callTable(style, style.early ? 'call_vec[NCALLS]' : 'call_vec[]', 'do_own')}`,
    'src/fs/fs.h': `
${COMMON_INCLUDES}
EXTERN message m;
_PROTOTYPE( int no_sys, (void)						);
`,
    'src/fs/param.h': '#define group	m.m1_i3\t/* FS never sees struct proc, so this is no clash */\n',
    'src/fs/table.c': `
#include "fs.h"
#include <minix/callnr.h>
#include <minix/com.h>
#include "param.h"

PUBLIC ${callTable(style, `${style.fsTable}[]`, 'no_sys')}`,
  };
}
