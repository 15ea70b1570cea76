/* Code, then data from the middle of a page, then two words that say where the data lies. */
SECTIONS {
	.image 0 : {
		*(.start) *(.text*)
		. = ALIGN(4);
		data_start = .;
		cases_start = .; *(.cases) cases_end = .;
		*(.rodata* .data* .bss*)
		. = ALIGN(4);
		bss_start = .;
		LONG(data_start) LONG(bss_start)
	}
	/DISCARD/ : { *(.comment .note*) }
}
