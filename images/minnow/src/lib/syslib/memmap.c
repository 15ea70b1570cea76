/* The layout of a process, shared by MM's exec and the kernel's loading of the first three. */
#include <minix/memmap.h>

/* The guard page, and the rounding of the break up to it, must not come out of a_total. */
#define GUARD_SLACK (2 * PAGE_SIZE)

struct mem_map map_for_program(const struct exec *header, vir_bytes frame_size)
{
	struct mem_map map = {.data_end = PAGE_ROUND_UP(header->a_total + frame_size) + GUARD_SLACK};
	vir_bytes variables = header->a_data + header->a_bss;

	if (header->a_flags & A_SEP) {
		map.text_size = PAGE_ROUND_UP(header->a_text);
		map.guard = PAGE_ROUND_UP(variables);
		return map;
	}
	/* A program that declares no variables may well keep them in its text. */
	if (header->a_text % PAGE_SIZE == 0 && variables > 0)
		map.text_size = map.data_start = header->a_text;
	map.guard = PAGE_ROUND_UP(header->a_text + variables);
	return map;
}

static unsigned tables_for(vir_bytes bytes)
{
	return (bytes + PAGE_TABLE_SPAN - 1) / PAGE_TABLE_SPAN;
}

phys_bytes private_size(const struct mem_map *map)
{
	unsigned tables = 1 + tables_for(map->data_end) + (has_separate_text(map) ? tables_for(map->text_size) : 0);

	return data_bytes(map) + tables * PAGE_SIZE;
}
