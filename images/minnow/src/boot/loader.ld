/* The boot sector puts the loader at 0x10000. The kernel's a.out file follows on the next page. */
ENTRY(_start)
SECTIONS {
	. = 0x10000;
	.text : { *(.text) }
	kernel_file = ALIGN(4096);
	/DISCARD/ : { *(.comment .note*) }
}
