/* Addresses and processor constants that both assembly and C need.
 *
 * Every address space looks like this:
 *
 *     0            the process's data space
 *     TEXT_BASE    its text, if that is separate
 *     KERNEL_BASE  the first 4 MB of memory, which hold the kernel and its tasks
 *     WINDOW_BASE  all of memory, so that the kernel can reach any process from any other
 */
#ifndef LAYOUT_H
#define LAYOUT_H

#define TEXT_BASE 0x80000000
#define KERNEL_BASE 0xC0000000
#define WINDOW_BASE 0xD0000000
#define WINDOW_SIZE 0x20000000	/* memory beyond this goes unused */
#define KERNEL_PHYS 0x100000	/* kernel.ld agrees */

#define PAGE_PRESENT 0x001
#define PAGE_WRITABLE 0x002
#define PAGE_USER 0x004
#define PAGE_LARGE 0x080	/* a directory entry that maps 4 MB by itself */
#define PAGE_GLOBAL 0x100	/* stays in the TLB when the address space changes */

#define CR0_PROTECT 0x00000001
#define CR0_NO_FPU 0x00000004
#define CR0_PAGING 0x80000000
#define CR4_LARGE_PAGES 0x10
#define CR4_GLOBAL_PAGES 0x80

/* Selectors: the offset in the GDT, plus the ring. All but SEPARATE_CS are flat. */
#define KERNEL_CS 0x08
#define KERNEL_SS 0x10
#define TASK_CS (0x18 + 1)
#define TASK_SS (0x20 + 1)
#define USER_CS (0x28 + 3)
#define FLAT_DS (0x30 + 3)	/* everybody's ds and es, and ring 3's ss */
#define SEPARATE_CS (0x38 + 3)	/* starts at TEXT_BASE */
#define TSS_SELECTOR 0x40

#define NR_EXCEPTIONS 20
#define HALT_VECTOR 34		/* how a task gets to ring 0 to stop the machine */
#define IRQ_VECTOR 48		/* the first of NR_IRQS */
#define NR_IRQS 16

/* Offsets for entry.S. proc.h and protect.c check them. */
#define FRAME_SIZE 56		/* struct frame, at the start of struct proc */
#define P_CR3 56
#define TSS_ESP0 4

#endif
