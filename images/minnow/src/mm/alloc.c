/* Physical memory: the list of holes, and the break.
 *
 * A process gets its memory at fork or exec, by first fit, and it never grows or moves.
 */
#include "mm.h"
#include "mproc.h"

/* Holes lie between blocks: at most two for each process, and one for an exec in progress. */
#define NR_HOLES (2 * NR_PROCS + 2)

/* The stack that brk always leaves: enough to deliver a signal. */
#define STACK_MARGIN 256

/* In order of address, and never touching. */
static struct hole {
	phys_bytes base, size;
} holes[NR_HOLES];
static int nr_holes;

static void remove_hole(int i)
{
	memmove(&holes[i], &holes[i + 1], (--nr_holes - i) * sizeof holes[0]);
}

static void join_with_next(int i)
{
	if (i >= 0 && i + 1 < nr_holes && holes[i].base + holes[i].size == holes[i + 1].base) {
		holes[i].size += holes[i + 1].size;
		remove_hole(i + 1);
	}
}

phys_bytes alloc_mem(phys_bytes size)
{
	for (int i = 0; i < nr_holes; i++) {
		phys_bytes base = holes[i].base;

		if (holes[i].size < size)
			continue;
		holes[i].base += size;
		holes[i].size -= size;
		if (holes[i].size == 0)
			remove_hole(i);
		return base;
	}
	return NO_MEM;
}

void free_mem(phys_bytes base, phys_bytes size)
{
	int i = 0;

	while (i < nr_holes && holes[i].base < base)
		i++;
	memmove(&holes[i + 1], &holes[i], (nr_holes++ - i) * sizeof holes[0]);
	holes[i] = (struct hole){base, size};
	join_with_next(i);
	join_with_next(i - 1);
}

/* Frees a process's private block, and its text if no other process runs it. */
void release_memory(const struct mproc *owner)
{
	const struct mem_map *map = &owner->mp_map;

	free_mem(map->base, private_size(map));
	if (map->text_size == 0)
		return;
	for_each_process(rmp)
		if (rmp != owner && is_alive(rmp) && rmp->mp_map.text_size != 0 && rmp->mp_map.text_base == map->text_base)
			return;
	free_mem(map->text_base, map->text_size);
}

/* The memory is the process's already. All that changes is the guard page between heap and stack. */
int do_brk(void)
{
	struct mem_map *map = &mp->mp_map;
	vir_bytes new_break = (vir_bytes)mm_in.m1_p1;

	mm_out.m2_p1 = (char *)-1;
	if (new_break < map->data_start || new_break > map->data_end)
		return ENOMEM;

	vir_bytes guard = MAX(PAGE_ROUND_UP(new_break), mp->mp_lowest_guard);
	if (guard > map->guard && guard + PAGE_SIZE + STACK_MARGIN > MIN(sys_getsp(who), map->data_end))
		return ENOMEM;
	if (guard != map->guard) {
		map->guard = guard;
		sys_brk(who, guard);
	}
	mm_out.m2_p1 = (char *)new_break;
	return OK;
}
