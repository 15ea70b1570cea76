/* The kernel is linked at KERNEL_BASE + KERNEL_PHYS (layout.h), and entered at its first byte. */
ENTRY(_start)
SECTIONS {
	. = 0xC0100000;
	.text : { *(.text.start) *(.text.hot .text.hot.*) *(.text .text.*) }
	.rodata : { *(.rodata .rodata.*) }

	/* An emulator throws away the code it has compiled from a page when that page is written. */
	. = ALIGN(4096);
	.data : { *(.data .data.*) }
	.bss : { *(.bss .bss.* COMMON) }
	kernel_end = ALIGN(4096);

	/DISCARD/ : { *(.comment .note* .eh_frame) }
}
