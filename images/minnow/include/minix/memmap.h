/* Where a process lies in memory. MM chooses; the kernel builds the page tables to match.
 *
 * A process sees this at address 0, its data space:
 *
 *     | text, unless separate | data | bss | heap -> | guard page | <- stack |
 *
 * The guard page is not mapped, so a stack that grows into it faults. It moves with the break.
 *
 * Text is pure if it is separate or fills whole pages. Pure text is write-protected, and has a
 * block of physical memory that all processes with the same text share. The rest is private:
 *
 *     base -> | the data space from data_start on | page directory | page tables |
 */
#ifndef _MINIX_MEMMAP_H
#define _MINIX_MEMMAP_H

#include <a.out.h>
#include <minix/const.h>
#include <minix/type.h>

#define PAGE_TABLE_SPAN (1024 * PAGE_SIZE)	/* bytes that one page table maps */

/* All are multiples of PAGE_SIZE. */
struct mem_map {
	phys_bytes text_base;
	vir_bytes text_size;	/* 0 unless the text is pure */
	phys_bytes base;
	vir_bytes data_start;	/* text_size if pure text comes first in the data space, else 0 */
	vir_bytes data_end;	/* the top of the stack */
	vir_bytes guard;	/* the guard page's address */
};

#define has_separate_text(map) ((map)->text_size > (map)->data_start)
#define data_bytes(map) ((map)->data_end - (map)->data_start)
#define program_bytes(map) ((map)->text_size + data_bytes(map))

/* Lays out a program whose header has been checked. The caller then chooses the two bases. */
struct mem_map map_for_program(const struct exec *header, vir_bytes frame_size);

/* The size of the private block, page tables included. */
phys_bytes private_size(const struct mem_map *map);

/* A program is loaded with its private block straight after its text. These are offsets into that whole. */
#define data_load_offset(map, header) MAX((map)->text_size, (header)->a_text)
#define stack_load_offset(map, stack) ((map)->text_size + (stack) - (map)->data_start)

#endif
