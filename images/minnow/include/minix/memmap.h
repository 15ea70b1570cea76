/* Where a process lies in memory. MM chooses; the kernel builds the page tables to match.
 *
 * A process is one block of physical memory:
 *
 *     base -> | separate text, if any | data space | page directory | page tables |
 *
 * and its data space, which it sees at address 0, is:
 *
 *     0 -> | text, unless separate | data | bss | heap -> | guard page | <- stack |
 *
 * The guard page is not mapped, so a stack that grows into it faults. It moves with the break.
 */
#ifndef _MINIX_MEMMAP_H
#define _MINIX_MEMMAP_H

#include <a.out.h>
#include <minix/const.h>
#include <minix/type.h>

#define PAGE_TABLE_SPAN (1024 * PAGE_SIZE)	/* bytes that one page table maps */

/* All are multiples of PAGE_SIZE. */
struct mem_map {
	phys_bytes base;
	vir_bytes text_size;	/* 0 unless the text is separate */
	vir_bytes data_size;	/* the whole data space */
	vir_bytes read_only;	/* this much at its start is write-protected text */
	vir_bytes guard;	/* the guard page's address */
};

/* Lays out a program whose header has been checked. The caller then chooses base. */
struct mem_map map_for_program(const struct exec *header, vir_bytes frame_size);

/* The size of the whole block, page tables included. */
phys_bytes map_size(const struct mem_map *map);

/* How far from base the program's initialised data goes. Its text goes at base. */
vir_bytes map_data_offset(const struct mem_map *map, const struct exec *header);

#endif
