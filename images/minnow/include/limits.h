/* The ranges of the integer types, and the system's limits. */
#ifndef _LIMITS_H
#define _LIMITS_H

#define CHAR_BIT 8
#define UCHAR_MAX 0xff
#define SHRT_MAX 0x7fff
#define USHRT_MAX 0xffff
#define INT_MAX 0x7fffffff
#define INT_MIN (-INT_MAX - 1)
#define UINT_MAX 0xffffffffU
#define LONG_MAX 0x7fffffffL
#define LONG_MIN (-LONG_MAX - 1)
#define ULONG_MAX 0xffffffffUL
#define SSIZE_MAX INT_MAX

#define ARG_MAX 16384	/* bytes in an exec frame */
#define LINK_MAX 127	/* names for one file */
#define NAME_MAX 14	/* characters in a file name */
#define OPEN_MAX 20	/* open files in one process */
#define PATH_MAX 255	/* bytes in a path */
#define PIPE_BUF 7168	/* bytes in a pipe */
#define MAX_CANON 255	/* as on MINIX 2; Minnow's lines hold 4095 */

#if __STDC_HOSTED__
#define SCHAR_MAX 0x7f
#define SCHAR_MIN (-SCHAR_MAX - 1)
#define CHAR_MAX SCHAR_MAX
#define CHAR_MIN SCHAR_MIN
#define SHRT_MIN (-SHRT_MAX - 1)
#endif

#endif
