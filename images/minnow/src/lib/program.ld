/* The layout of every program and server: one segment, entered at address 0. */
ENTRY(_start)

PHDRS {
	text PT_LOAD FLAGS(5);
	data PT_LOAD FLAGS(6);
}

SECTIONS {
	. = 0;
	.text : { KEEP(*(.text.start)) *(.text.hot .text.hot.*) *(.text .text.*) *(.rodata .rodata.*) } :text

	/* A fresh page, because v86 throws away the code it has compiled from a page that is written. */
	. = ALIGN(4096);
	.data : { *(.data .data.*) } :data
	.bss : { *(.bss .bss.*) *(COMMON) . = ALIGN(4); } :data
	_end = .;

	/DISCARD/ : { *(.comment .note.* .eh_frame) }
}
