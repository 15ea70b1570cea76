/* The instructions that C has no words for. */
#ifndef X86_H
#define X86_H

#define EFLAGS_INTERRUPTS 0x0200
#define EFLAGS_IOPL_1 0x1000	/* tasks may use ports, cli and sti; ring 3 may not */
#define EFLAGS_DIRECTION 0x0400
#define EFLAGS_ARITHMETIC 0x08D5

static inline uint8_t in_byte(uint16_t port)
{
	uint8_t value;

	__asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port) : "memory");
	return value;
}

static inline void out_byte(uint16_t port, uint8_t value)
{
	__asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void out_bytes(uint16_t port, const void *from, size_t count)
{
	__asm__ volatile("rep outsb" : "+S"(from), "+c"(count) : "d"(port) : "memory");
}

static inline void in_longs(uint16_t port, void *to, size_t count)
{
	__asm__ volatile("rep insl" : "+D"(to), "+c"(count) : "d"(port) : "memory");
}

static inline void out_longs(uint16_t port, const void *from, size_t count)
{
	__asm__ volatile("rep outsl" : "+S"(from), "+c"(count) : "d"(port) : "memory");
}

/* Keeps the compiler from moving memory accesses across this point. */
static inline void barrier(void)
{
	__asm__ volatile("" : : : "memory");
}

/* Masks interrupts. lock and unlock do not nest. */
static inline void lock(void)
{
	__asm__ volatile("cli" : : : "memory");
}

/* In ring 0 interrupts stay off, so code shared with the tasks may call this there too. */
static inline void unlock(void)
{
	uint16_t cs;

	__asm__("mov %%cs, %0" : "=r"(cs));
	if (cs != KERNEL_CS)
		__asm__ volatile("sti" : : : "memory");
}

#endif
