/* The loader: leave real mode, move the kernel to its place, turn paging on and enter it.
 *
 * The kernel starts at its first byte, with interrupts off, the size of memory in ebx, and the
 * physical address of its own a.out file in ebp. MM's, FS's and init's follow that one.
 */
#include "../kernel/layout.h"

#define CODE_SELECTOR 8
#define DATA_SELECTOR 16
#define DIRECTORY 0x1000	/* a free page, for a page directory that lasts until the kernel has its own */

/* Offsets in an a.out header. */
#define A_HDRLEN 4
#define A_TEXT 8
#define A_DATA 12
#define A_BSS 16

	.code16
	.text
	.globl _start
_start:
	mov $0xE801, %ax	/* ax: KB between 1 MB and 16 MB; bx: 64 KB units above that */
	int $0x15
	movzwl %ax, %eax
	movzwl %bx, %ebx
	shl $10, %eax
	shl $16, %ebx
	lea 0x100000(%eax, %ebx), %ebx

	cli
	in $0x92, %al		/* open the A20 gate, or addresses wrap round at 1 MB */
	or $2, %al
	and $0xFE, %al
	out %al, $0x92

	lgdtl %cs:gdt_pointer - _start
	mov %cr0, %eax
	or $CR0_PROTECT, %eax
	mov %eax, %cr0
	ljmpl $CODE_SELECTOR, $protected

	.code32
protected:
	mov $DATA_SELECTOR, %eax
	mov %eax, %ds
	mov %eax, %es
	mov %eax, %ss
	cld

	mov $kernel_file, %ebp
	movzbl A_HDRLEN(%ebp), %esi
	add %ebp, %esi
	mov $KERNEL_PHYS, %edi
	mov A_TEXT(%ebp), %ecx
	add A_DATA(%ebp), %ecx
	rep movsb
	xor %eax, %eax
	mov A_BSS(%ebp), %ecx
	rep stosb

	/* The first 4 MB appear twice: where this code is running, and where the kernel is linked. */
	mov $DIRECTORY, %edi
	mov $1024, %ecx
	rep stosl
	movl $PAGE_PRESENT | PAGE_WRITABLE | PAGE_LARGE, DIRECTORY
	movl $PAGE_PRESENT | PAGE_WRITABLE | PAGE_LARGE, DIRECTORY + (KERNEL_BASE >> 22) * 4
	mov $DIRECTORY, %eax
	mov %eax, %cr3
	mov $CR4_LARGE_PAGES | CR4_GLOBAL_PAGES, %eax
	mov %eax, %cr4
	mov %cr0, %eax
	or $CR0_PAGING | CR0_NO_FPU, %eax
	mov %eax, %cr0

	mov $KERNEL_BASE + KERNEL_PHYS, %eax
	jmp *%eax

	.balign 8
gdt:	.quad 0
	.quad 0x00CF9B000000FFFF	/* code and data, both flat over 4 GB */
	.quad 0x00CF93000000FFFF
gdt_pointer:
	.word gdt_pointer - gdt - 1
	.long gdt
