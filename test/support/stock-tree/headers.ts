// include/ of the stock-style trees.

const defines = (names, first, define) => names.map((name, index) => `${define}${name}\t${first + index}`).join('\n');

export function headers({ early, version, calls, taskCalls, serialLines, ownCalls, lastLineEnd = '\n' }) {
  return {
    'include/ansi.h': `
#ifndef _ANSI_H
#define _ANSI_H
#ifdef __STDC__
#define	_PROTOTYPE(head, list)	head list
#else
#define	_PROTOTYPE(head, list)	head()
#endif
#endif
`,
    'include/errno.h': `
#define OK	0
#define EPERM	(-1)
#define ESRCH	(-3)
#define EFAULT	(-14)
#define EINVAL	(-22)
#define ENOSYS	(-${early ? 102 : 38})
`,
    'include/minix/config.h': `
#ifndef _CONFIG_H
#define _CONFIG_H

#define OS_RELEASE "2.0"
#define OS_VERSION "${version}"

#define IBM_PC	1
#define ATARI	60
#define INTEL	1
#define M68000	2
#define MACHINE	IBM_PC
#if (MACHINE == ATARI)
#	define CHIP	M68000
#else
#	define CHIP	INTEL
#endif
#ifdef SMALL_MODEL
#	define _WORD_SIZE	2
#else
#	define _WORD_SIZE	4
#endif

#define NR_PROCS	  32
#define ENABLE_EXTRAS	   0
/* #define NR_RS_LINES	   4 */
#define NR_RS_LINES	   ${serialLines}	/* serial ports in use */

#endif /* _CONFIG_H */
`,
    'include/minix/const.h': `
#define PUBLIC
#define PRIVATE	static
#define FORWARD	static
#define EXTERN	extern
#define FALSE	0
#define TRUE	1
#define HZ	60
#define NR_TASKS	8
#define INIT_PROC_NR	2
#define SUPER_USER	0
`,
    'include/minix/type.h': `
#ifndef _TYPE_H
#define _TYPE_H

typedef unsigned vir_bytes;
typedef unsigned long phys_bytes;
typedef long clock_t;

typedef struct {
  int m_source, m_type;
  union {
	struct { int i[3]; char *p[3]; } one;
	struct { int i[3]; long l[2]; char *p; } two;
  } view;
} message;

${[1, 2, 3].map((n) => `#define m1_i${n}	view.one.i[${n - 1}]\n#define m1_p${n}	view.one.p[${n - 1}]\n#define m2_i${n}	view.two.i[${n - 1}]`).join('\n')}
#define m2_l1	view.two.l[0]
#define m2_l2	view.two.l[1]
#define m2_p1	view.two.p

#endif /* _TYPE_H */
`,
    'include/minix/syslib.h': `
_PROTOTYPE( int receive, (int from, message *into)			);
_PROTOTYPE( int _taskcall, (int task, int number, message *both)	);
_PROTOTYPE( void printk, (const char *format, ...)			);
#define printf	printk
`,
    'include/minix/callnr.h': `
#define NCALLS		  ${calls + ownCalls.length}	/* size of the call tables */

${defines(['EXIT', 'FORK', 'READ', 'WRITE'], 1, '#define ')}

/* #define SETPROCGROUP	70 */
${defines(early ? ['REBOOT'] : ['REBOOT', 'SVRCTL'], 76, '#define ')}
${defines(ownCalls, calls, '#define ')}
`.replace(/\s*$/, lastLineEnd),
    'include/minix/com.h': `
#define ANY	0x7ace

#define CLOCK	-3
#	define CLOCK_TICK	40

#define SYSTASK	-2	/* SYS_NOTHING 99 is only a comment */
${defines(['SYS_XIT', 'SYS_GETSP', 'SYS_OLDSIG', 'SYS_FORK'], 1, '#	define ')}
#	define SYS_LAST	${taskCalls}	/* a comment that
				 * goes on */
#if 0
#	define SYS_RETIRED	50
#endif
${ownCalls.length > 0 ? `#	define SYS_SETPRI	${taskCalls + 1}\n` : ''}
#define HARDWARE	-1

#define PROC1	m1_i1
#define PROC2	m1_i2
#define PID	m1_i3
`,
  };
}

/** What every C file of a program starts with. */
export const COMMON_INCLUDES = ['minix/config', 'ansi', 'minix/const', 'minix/type', 'minix/syslib', 'errno']
  .map((name) => `#include <${name}.h>\n`)
  .join('');

/** A function's head, with old-style parameter declarations unless the style has prototypes. */
export function head({ prototypes }, start, ...parameters) {
  if (prototypes) return `${start}(${parameters.join(', ') || 'void'})`;
  const names = parameters.map((parameter) => /\w+$/.exec(parameter)[0]);
  return [`${start}(${names.join(', ')})`, ...parameters.map((parameter) => `${parameter};\t/* { */`)].join('\n');
}
