/* The processor's tables: segments, the task state segment and interrupt gates.
 *
 * Segments only choose the ring: 0 for the kernel, 1 for tasks, 3 for servers and users. Paging
 * does the protecting.
 */
#include "kernel.h"

#define NR_VECTORS 256
#define BREAKPOINT_VECTOR 3
#define OVERFLOW_VECTOR 4

/* The access byte of a descriptor. */
#define PRESENT 0x80
#define RING(ring) ((ring) << 5)
#define CODE 0x1B
#define DATA 0x13
#define TASK_STATE 0x09
#define INTERRUPT_GATE 0x0E

#define ALL_OF_4_GB 0xCF	/* 32 bits wide, limit in pages, and the limit's top four bits */

struct segment {
	uint16_t limit, base_low;
	uint8_t base_middle, access, size, base_high;
};

struct gate {
	uint16_t offset_low, selector;
	uint8_t unused, access;
	uint16_t offset_high;
};

struct __attribute__((packed)) table_pointer {
	uint16_t limit;
	const void *base;
};

/* All that it is used for: where to push the registers on entering ring 0. */
struct {
	uint32_t unused, esp0, ss0;
	uint16_t more_unused[45], io_map;
} tss __attribute__((aligned(128))) = {.ss0 = KERNEL_SS, .io_map = sizeof tss};

_Static_assert(offsetof(__typeof__(tss), esp0) == TSS_ESP0 && sizeof tss == 104, "see layout.h");

static struct segment gdt[TSS_SELECTOR / 8 + 1] __attribute__((aligned(8)));
static struct gate idt[NR_VECTORS] __attribute__((aligned(8)));

/* entry.S */
extern const char system_call_entry[], halt_entry[];
extern const char *const irq_entries[NR_IRQS], *const exception_entries[NR_EXCEPTIONS];

static void set_segment(unsigned selector, uint32_t base, int type)
{
	gdt[selector / 8] = (struct segment){
		.base_low = base, .base_middle = base >> 16, .base_high = base >> 24,
		.access = PRESENT | RING(selector & 3) | type,
		.limit = type == TASK_STATE ? sizeof tss - 1 : 0xFFFF,
		.size = type == TASK_STATE ? 0 : ALL_OF_4_GB,
	};
}

/* An int instruction from a ring outside the gate's is a protection fault. */
static void set_gate(int vector, const char *entry, int ring)
{
	idt[vector] = (struct gate){
		.offset_low = (uint32_t)entry, .offset_high = (uint32_t)entry >> 16,
		.selector = KERNEL_CS,
		.access = PRESENT | RING(ring) | INTERRUPT_GATE,
	};
}

static void load_segments(void)
{
	struct table_pointer pointer = {sizeof gdt - 1, gdt};

	set_segment(KERNEL_CS, 0, CODE);
	set_segment(KERNEL_SS, 0, DATA);
	set_segment(TASK_CS, 0, CODE);
	set_segment(TASK_SS, 0, DATA);
	set_segment(USER_CS, 0, CODE);
	set_segment(FLAT_DS, 0, DATA);
	set_segment(SEPARATE_CS, TEXT_BASE, CODE);
	set_segment(TSS_SELECTOR, (uint32_t)&tss, TASK_STATE);

	/* cs and ss keep the loader's selectors, which have the same numbers and meaning. */
	__asm__ volatile("lgdt %0" : : "m"(pointer) : "memory");
	__asm__ volatile("mov %0, %%ds; mov %0, %%es; mov %0, %%fs; mov %0, %%gs" : : "r"(FLAT_DS));
	__asm__ volatile("ltr %w0" : : "r"(TSS_SELECTOR));
}

static void load_gates(void)
{
	struct table_pointer pointer = {sizeof idt - 1, idt};

	/* The vectors that nothing uses still get a proper gate, for a user's int to bounce off. */
	for (int vector = 0; vector < NR_VECTORS; vector++)
		set_gate(vector, halt_entry, 0);
	for (int vector = 0; vector < NR_EXCEPTIONS; vector++)
		set_gate(vector, exception_entries[vector], vector == BREAKPOINT_VECTOR || vector == OVERFLOW_VECTOR ? 3 : 0);
	for (int irq = 0; irq < NR_IRQS; irq++)
		set_gate(IRQ_VECTOR + irq, irq_entries[irq], 0);
	set_gate(SYSVEC, system_call_entry, 3);
	set_gate(HALT_VECTOR, halt_entry, 1);
	__asm__ volatile("lidt %0" : : "m"(pointer) : "memory");
}

void protect_init(void)
{
	load_segments();
	load_gates();
}
