/* A server starts with an empty page, which the kernel leaves unmapped so that a null pointer faults. */
ENTRY(_start)

PHDRS {
	text PT_LOAD FLAGS(5);
	data PT_LOAD FLAGS(6);
}

SECTIONS {
	. = 0;
	.text : { BYTE(0) . = ALIGN(4096); KEEP(*(.text.start)) *(.text.hot .text.hot.*) *(.text .text.*) *(.rodata .rodata.*) } :text

	. = ALIGN(4096);
	.data : { *(.data .data.*) } :data
	.bss : { *(.bss .bss.*) *(COMMON) . = ALIGN(4); } :data
	_end = .;

	/DISCARD/ : { *(.comment .note.* .eh_frame) }
}
