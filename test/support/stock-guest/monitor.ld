/* Just above the boot sector, where real mode reaches it with every segment at 0. */
ENTRY(_start)
SECTIONS {
	. = 0x8000;
	.text : { *(.start) *(.text* .rodata*) }
	/DISCARD/ : { *(.comment .note*) }
}
