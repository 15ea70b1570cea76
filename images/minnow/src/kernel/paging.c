/* Address spaces. layout.h and <minix/memmap.h> have the pictures.
 *
 * Maps change only at MM's request, and so while MM's own space is loaded. The switch back to the
 * process then empties the TLB; nothing here has to.
 */
#include "kernel.h"
#include "proc.h"

#define ENTRIES (PAGE_SIZE / sizeof(uint32_t))
#define DIRECTORY_INDEX(address) ((address) / PAGE_TABLE_SPAN)
#define LARGE_KERNEL_PAGE (PAGE_PRESENT | PAGE_WRITABLE | PAGE_LARGE)
#define READ_ONLY (PAGE_PRESENT | PAGE_USER)
#define READ_WRITE (READ_ONLY | PAGE_WRITABLE)

/* Every process's directory starts as a copy of this one. */
static uint32_t kernel_directory[ENTRIES] __attribute__((aligned(PAGE_SIZE)));

extern phys_bytes current_cr3;	/* entry.S */

void paging_init(void)
{
	/* The window is not global: the TLB would fill with every page that a fork has copied. */
	kernel_directory[DIRECTORY_INDEX(KERNEL_BASE)] = LARGE_KERNEL_PAGE | PAGE_GLOBAL;
	for (phys_bytes address = 0; address < WINDOW_SIZE; address += PAGE_TABLE_SPAN)
		kernel_directory[DIRECTORY_INDEX(WINDOW_BASE + address)] = address | LARGE_KERNEL_PAGE;
	current_cr3 = vir2phys(kernel_directory);
	__asm__ volatile("mov %0, %%cr3" : : "r"(current_cr3) : "memory");
}

/* Points a directory at enough empty tables, taken from *next, and returns them as one array. */
static uint32_t *add_tables(uint32_t *directory, phys_bytes *next, vir_bytes start, vir_bytes size)
{
	uint32_t *entries = phys2vir(*next);

	for (vir_bytes done = 0; done < size; done += PAGE_TABLE_SPAN, *next += PAGE_SIZE) {
		memset(phys2vir(*next), 0, PAGE_SIZE);
		directory[DIRECTORY_INDEX(start + done)] = *next | READ_WRITE;
	}
	return entries;
}

static uint32_t data_entry(const struct mem_map *map, vir_bytes address)
{
	if (address == map->guard)
		return 0;
	if (address < map->data_start)
		return (map->text_base + address) | READ_ONLY;
	return (map->base + address - map->data_start) | READ_WRITE;
}

void install_map(struct proc *rp, const struct mem_map *map)
{
	rp->p_map = *map;
	rp->p_cr3 = map->base + data_bytes(map);

	uint32_t *directory = memcpy(phys2vir(rp->p_cr3), kernel_directory, PAGE_SIZE);
	phys_bytes next = rp->p_cr3 + PAGE_SIZE;
	vir_bytes separate_text = has_separate_text(map) ? map->text_size : 0;
	uint32_t *data = add_tables(directory, &next, 0, map->data_end);
	uint32_t *text = add_tables(directory, &next, TEXT_BASE, separate_text);

	for (vir_bytes address = 0; address < map->data_end; address += PAGE_SIZE)
		*data++ = data_entry(map, address);
	for (vir_bytes address = 0; address < separate_text; address += PAGE_SIZE)
		*text++ = (map->text_base + address) | READ_ONLY;
}

static bool same_text(const struct mem_map *a, const struct mem_map *b)
{
	const uint32_t *ours = phys2vir(a->text_base), *theirs = phys2vir(b->text_base);

	if (a->text_size != b->text_size)
		return false;
	for (size_t i = 0; i < a->text_size / sizeof *ours; i++)
		if (ours[i] != theirs[i])
			return false;
	return true;
}

/* Points a map at a user's copy of its text, if there is one. That saves memory, and an emulator has to
 * compile the code only once. It goes by content, since a file can change while its program runs. */
void share_text(struct mem_map *map)
{
	for (const struct proc *rp = BEG_USER_ADDR; rp < END_PROC_ADDR && map->text_size != 0; rp++) {
		if (same_text(map, &rp->p_map)) {
			map->text_base = rp->p_map.text_base;
			return;
		}
	}
}

void unmap_first_page(const struct proc *rp)
{
	*(uint32_t *)phys2vir(rp->p_cr3 + PAGE_SIZE) = 0;
}

void move_guard(struct proc *rp, vir_bytes guard)
{
	uint32_t *data = phys2vir(rp->p_cr3 + PAGE_SIZE);
	vir_bytes old = rp->p_map.guard;

	rp->p_map.guard = guard;
	data[old / PAGE_SIZE] = data_entry(&rp->p_map, old);
	data[guard / PAGE_SIZE] = data_entry(&rp->p_map, guard);
}

/* The physical address of these bytes, or 0 unless all are the process's own writable data. */
phys_bytes numap(int proc_nr, vir_bytes address, vir_bytes bytes)
{
	if (!isokprocn(proc_nr) || bytes == 0)
		return 0;
	if (istaskp(proc_addr(proc_nr)))
		return vir2phys(address);

	void *pointer = reach(proc_addr(proc_nr), address, bytes, FOR_WRITING);
	return pointer == NULL ? 0 : (vir_bytes)pointer - WINDOW_BASE;
}

void phys_copy(phys_bytes from, phys_bytes to, phys_bytes bytes)
{
	memcpy(phys2vir(to), phys2vir(from), bytes);
}
