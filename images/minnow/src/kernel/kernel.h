/* What every file of the kernel includes first. */
#ifndef KERNEL_H
#define KERNEL_H

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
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

#include "layout.h"
#include "x86.h"
#include "proto.h"

/* For code that nearly every system call runs. kernel.ld keeps it on one page, which emulates faster. */
#define HOT __attribute__((hot))

#define CLOCK_IRQ 0
#define KEYBOARD_IRQ 1
#define SERIAL_IRQ 4
#define DISK_IRQ 14

/* From the address of a kernel variable to a physical address, and from that to a pointer. */
#define vir2phys(address) ((phys_bytes)(address) - KERNEL_BASE)
#define phys2vir(address) ((void *)(WINDOW_BASE + (address)))

/* The memory that is left for MM to hand out. */
EXTERN phys_bytes free_memory_start, free_memory_end;

#endif
