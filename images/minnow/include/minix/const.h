/* Constants shared by the kernel, MM and FS. */
#ifndef _MINIX_CONST_H
#define _MINIX_CONST_H

/* MINIX 2's words for linkage, so that a patch can be written once for both systems. */
#define PUBLIC
#define PRIVATE static
#define FORWARD static
#define EXTERN extern	/* each table.c makes it empty, and so holds the variables */
#ifndef _PROTOTYPE
#define _PROTOTYPE(function, parameters) function parameters
#endif

#define TRUE 1
#define FALSE 0
#define OK 0

#define HZ 60		/* clock ticks per second */
#define BLOCK_SIZE 1024	/* bytes in a disk block */
#define PAGE_SIZE 4096
#define SUPER_USER 0

/* A device number is major * 256 + minor. These are the shifts. */
#define MAJOR 8
#define MINOR 0
#define BYTE 0xFF

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PAGE_ROUND_UP(bytes) (((bytes) + PAGE_SIZE - 1) & ~(PAGE_SIZE - 1))

#endif
