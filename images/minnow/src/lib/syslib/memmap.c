/* The layout of a process, shared by MM's exec and the kernel's loading of the first three. */
#include <minix/memmap.h>

/* The guard page, and the rounding of the break up to it, must not come out of a_total. */
#define GUARD_SLACK (2 * PAGE_SIZE)

struct mem_map map_for_program(const struct exec *header, vir_bytes frame_size)
{
	vir_bytes shared_text = header->a_flags & A_SEP ? 0 : header->a_text;

	return (struct mem_map){
		.text_size = PAGE_ROUND_UP(header->a_text - shared_text),
		.data_size = PAGE_ROUND_UP(header->a_total + frame_size) + GUARD_SLACK,
		/* Text that runs straight on into the data may have variables among it. */
		.read_only = shared_text % PAGE_SIZE == 0 && header->a_data + header->a_bss > 0 ? shared_text : 0,
		.guard = PAGE_ROUND_UP(shared_text + header->a_data + header->a_bss),
	};
}

static unsigned tables_for(vir_bytes bytes)
{
	return (bytes + PAGE_TABLE_SPAN - 1) / PAGE_TABLE_SPAN;
}

phys_bytes map_size(const struct mem_map *map)
{
	unsigned tables = 1 + tables_for(map->text_size) + tables_for(map->data_size);

	return map->text_size + map->data_size + tables * PAGE_SIZE;
}

vir_bytes map_data_offset(const struct mem_map *map, const struct exec *header)
{
	return header->a_flags & A_SEP ? map->text_size : header->a_text;
}
