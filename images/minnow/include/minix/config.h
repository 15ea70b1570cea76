/* The sizes and settings that the kernel, MM and FS must agree on. */
#ifndef _MINIX_CONFIG_H
#define _MINIX_CONFIG_H

#define NR_PROCS 160	/* slots for MM, FS, init and user processes */

/* Minnow runs on the i386 only. Patches that also fit MINIX 2 may ask. */
#define INTEL 1
#define CHIP INTEL

#endif
