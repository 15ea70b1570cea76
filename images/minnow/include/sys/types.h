/* The types of the system-call interface, with MINIX 2's sizes. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <stddef.h>

typedef int ssize_t;
typedef int pid_t;
typedef long off_t;
typedef long time_t;		/* seconds since 1970 */
typedef long clock_t;		/* ticks of 1/60 s */
typedef unsigned short dev_t;	/* major * 256 + minor */
typedef unsigned short ino_t;
typedef unsigned short mode_t;
typedef unsigned short nlink_t;
typedef unsigned short uid_t;
typedef unsigned short gid_t;

#if __STDC_HOSTED__
typedef unsigned char u8_t;
typedef unsigned short u16_t;
typedef unsigned long u32_t;
typedef signed char i8_t;
typedef short i16_t;
typedef long i32_t;
#endif

#endif
