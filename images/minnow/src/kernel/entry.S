/* Every way into ring 0, and the one way out.
 *
 * While a process runs, the TSS points at the end of its p_reg. So a trap or an interrupt pushes
 * the registers straight into the process table, and leaving the kernel pops them from the slot of
 * whichever process proc_ptr names by then. That is the whole context switch.
 *
 * Ring 0 runs with interrupts off and never waits, so one stack serves for all of it.
 *
 * The kernel and its tasks borrow the last process's address space, in which address 0 is valid. So
 * the way in unmaps the bottom of that space and the way out maps it again: a null pointer faults.
 */
#include "layout.h"

#define STACK_SIZE 4096

/* Completes a struct frame whose error code is already pushed. */
.macro save_registers
	push %eax
	push %ecx
	push %edx
	push %ebx
	push %eax		/* the spare */
	push %ebp
	push %esi
	push %edi
	cld

	/* Loading a segment register is slow, and only a strange program will have changed these. */
	mov %ds, %esi
	mov %es, %edi
	cmp %si, %di
	jne 1f
	cmp $FLAT_DS, %si
	je 2f
1:	mov $FLAT_DS, %esi
	mov %esi, %ds
	mov %esi, %es
2:
	mov current_cr3, %esi
	andb $~PAGE_PRESENT, WINDOW_BASE(%esi)
	invlpg 0
.endm

	.section .text.start, "ax"
	.globl _start
_start:
	mov $kernel_stack, %esp
	push %ebp
	push %ebx
	call kernel_main
	jmp restart

	.globl system_call_entry
system_call_entry:
	push $0
	save_registers
	mov $kernel_stack, %esp
	push %ebx
	push %eax
	push %ecx
	call sys_call

restart:
	mov proc_ptr, %esp
	mov P_CR3(%esp), %eax
	test %eax, %eax		/* a task borrows whatever address space is there */
	jz 1f
	orb $PAGE_PRESENT, WINDOW_BASE(%eax)
	cmp current_cr3, %eax
	je 1f
	mov %eax, current_cr3
	mov %eax, %cr3
1:	lea FRAME_SIZE(%esp), %eax
	mov %eax, tss + TSS_ESP0
	pop %edi
	pop %esi
	pop %ebp
	pop %eax
	pop %ebx
	pop %edx
	pop %ecx
	pop %eax
	add $4, %esp
	iret

/* Only ring 0 may halt, so IDLE runs there. It needs no stack: iret to the same ring leaves esp
 * just above eflags in its p_reg, which is where the next interrupt must push. */
	.globl idle_task
idle_task:
	hlt
	jmp idle_task

	.globl halt_entry
halt_entry:
	hlt			/* interrupts are off */
	jmp halt_entry

/* Each of these adds one stub to the code and its address to the table being built. */
.macro irq_stub number
	.text
0:	push $0
	save_registers
	mov $\number, %eax
	jmp irq_common
	.section .rodata
	.long 0b
.endm

.macro exception_stub vector
	.text
0:
	.if \vector != 8 && (\vector < 10 || \vector > 14) && \vector != 17
	push $0			/* for the others the processor pushes an error code */
	.endif
	save_registers
	mov $\vector, %eax
	jmp exception_common
	.section .rodata
	.long 0b
.endm

	.text
irq_common:
	mov $kernel_stack, %esp
	push %eax
	call handle_irq
	jmp restart

/* After a fault in ring 0 the frame is on the kernel's stack, so that must be left alone. */
exception_common:
	mov %esp, %ebx
	mov %cr2, %ecx
	mov $exception_stack, %esp
	push %ecx
	push %ebx
	push %eax
	call handle_exception
	jmp restart

	.section .rodata
	.balign 4
	.globl irq_entries, exception_entries
irq_entries:
	.irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
	irq_stub \number
	.endr
exception_entries:
	.irp vector, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19
	exception_stub \vector
	.endr

	.bss
	.balign 16
	.space STACK_SIZE
kernel_stack:
	.space STACK_SIZE
exception_stack:
	.globl current_cr3
current_cr3:
	.space 4
