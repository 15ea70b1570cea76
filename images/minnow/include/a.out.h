/* The header of an executable file. Text and data follow it. */
#ifndef _A_OUT_H
#define _A_OUT_H

struct exec {
	unsigned char a_magic[2];
	unsigned char a_flags;
	unsigned char a_cpu;
	unsigned char a_hdrlen;	/* where the text starts in the file */
	unsigned char a_unused[3];
	unsigned long a_text, a_data, a_bss;
	unsigned long a_entry;
	unsigned long a_total;	/* the data segment's size, with heap and stack */
	unsigned long a_syms;
};

#define A_MAGIC0 0x01
#define A_MAGIC1 0x03
#define A_MINHDR 32

/* a_flags */
#define A_EXEC 0x10
#define A_SEP 0x20	/* code and data each start at address 0 of their own segment */

/* a_cpu */
#define A_I8086 0x04
#define A_I80386 0x10

#endif
