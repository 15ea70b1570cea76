/* Like common.ld, with the data amid the code. raw.test.ts parts them, so bss and heap reuse the code's addresses. */
SECTIONS {
	.image 0 : {
		*(.start)
		. = ALIGN(4);
		data_start = .;
		cases_start = .; *(.cases) cases_end = .;
		*(.rodata* .data* .bss*)
		. = ALIGN(4);
		bss_start = .;
		*(.text*)
		LONG(data_start) LONG(bss_start)
	}
	/DISCARD/ : { *(.comment .note*) }
}
