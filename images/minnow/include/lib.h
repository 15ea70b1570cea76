/* Messages, as the library and the servers exchange them. */
#ifndef _LIB_H
#define _LIB_H

#include <errno.h>
#include <minix/callnr.h>
#include <minix/com.h>
#include <minix/type.h>
#include <sys/types.h>
#if __STDC_HOSTED__	/* programs for MINIX 2 count on getting these too */
#include <ansi.h>
#include <limits.h>
#include <minix/config.h>
#include <minix/const.h>
#endif

#define MM MM_PROC_NR
#define FS FS_PROC_NR

/* These return 0, or a negative error when no exchange took place. Users may only call sendrec. */
#if !__STDC_HOSTED__
int send(int to, message *m);
int receive(int from, message *m);
#endif
int sendrec(int partner, message *m);

/* Sends request `number` and returns the reply's result, negative for an error. */
int _taskcall(int who, int number, message *m);

/* The same, but an error sets errno and returns -1. */
int _syscall(int who, int number, message *m);

#endif
