/* The BIOS puts the boot sector at 0x7C00. */
ENTRY(_start)
SECTIONS {
	. = 0x7C00;
	.text : { *(.text) }
	/DISCARD/ : { *(.comment .note*) }
}
