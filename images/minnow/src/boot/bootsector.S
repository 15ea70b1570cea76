/* Sector 0: read the system area into memory through the BIOS, and jump to the loader at its start. */

#define SYSTEM_SEGMENT 0x1000	/* the system area goes to address 0x10000 */
#define MAX_SECTORS 1024	/* and must end below the BIOS's own memory */
#define SECTORS_PER_READ 64
#define PARAGRAPHS_PER_SECTOR 32

	.code16
	.text
	.globl _start
_start:
	cli
	xor %ax, %ax
	mov %ax, %ds
	mov %ax, %ss
	mov $0x7C00, %sp
	sti
	cld
	mov %dl, drive		/* the BIOS says which disk this came from */
	mov system_start, %eax
	mov %eax, packet_sector
	mov $too_big, %si
	cmpw $MAX_SECTORS, system_sectors
	ja fail

read_more:
	mov system_sectors, %ax
	cmp $SECTORS_PER_READ, %ax
	jbe 1f
	mov $SECTORS_PER_READ, %ax
1:	mov %ax, packet_count
	sub %ax, system_sectors
	mov $packet, %si
	mov drive, %dl
	mov $0x42, %ah		/* read by sector number */
	int $0x13
	mov $unreadable, %si
	jc fail
	addl $SECTORS_PER_READ, packet_sector
	addw $SECTORS_PER_READ * PARAGRAPHS_PER_SECTOR, packet_segment
	cmpw $0, system_sectors
	jne read_more
	ljmp $SYSTEM_SEGMENT, $0

/* Prints the text at si and stops. */
fail:
	lodsb
	test %al, %al
	jz stop
	mov $0x0E, %ah
	mov $7, %bx
	int $0x10
	jmp fail
stop:
	cli
	hlt
	jmp stop

too_big:	.asciz "Minnow: the system area is over 512 KB"
unreadable:	.asciz "Minnow: cannot read the system area"
drive:		.byte 0

	.balign 4
packet:		.word 16
packet_count:	.word 0
		.word 0
packet_segment:	.word SYSTEM_SEGMENT
packet_sector:	.quad 0

	/* The build fills in these two. */
	.org 0x1B0
system_start:	.long 0
system_sectors:	.word 0

	.org 510
	.word 0xAA55
