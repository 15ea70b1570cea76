/* Processor faults: a signal for a user process, a panic for anything else. */
#include "kernel.h"
#include "proc.h"

#define PAGE_FAULT 14

static const struct {
	const char *name;
	int signal;
} exceptions[NR_EXCEPTIONS] = {
	{"division error", SIGFPE},
	{"debug trap", SIGTRAP},
	{"non-maskable interrupt", 0},
	{"breakpoint", SIGTRAP},
	{"overflow", SIGFPE},
	{"bounds check", SIGFPE},
	{"invalid instruction", SIGILL},
	{"floating-point instruction", SIGFPE},
	{"double fault", 0},
	{"coprocessor overrun", SIGSEGV},
	{"invalid TSS", SIGSEGV},
	{"segment not present", SIGSEGV},
	{"stack fault", SIGSEGV},
	{"protection fault", SIGSEGV},
	{"page fault", SIGSEGV},
	{"reserved exception", SIGILL},
	{"floating-point error", SIGFPE},
	{"alignment check", SIGSEGV},
	{"machine check", 0},
	{"SIMD error", SIGFPE},
};

void handle_exception(unsigned vector, const struct frame *frame, vir_bytes fault_address)
{
	bool in_ring_0 = (uint16_t)frame->cs == KERNEL_CS;
	const char *place = in_ring_0 ? "the kernel" : proc_ptr->p_name;

	if (!in_ring_0 && isuserp(proc_ptr) && exceptions[vector].signal != 0) {
		proc_ptr->p_fault = exceptions[vector].signal;
		cause_sig(proc_ptr, exceptions[vector].signal);
	} else if (vector == PAGE_FAULT && fault_address < PAGE_SIZE) {
		panic("null pointer in %s at pc 0x%x, address 0x%lx", place, frame->eip, fault_address);
	} else if (vector == PAGE_FAULT) {
		panic("page fault in %s at pc 0x%x, address 0x%lx", place, frame->eip, fault_address);
	} else {
		panic("%s in %s at pc 0x%x", exceptions[vector].name, place, frame->eip);
	}
}
