/* Where a file's blocks are: seven zones named in the inode, then two trees of indirect zones. */
#include "fs.h"

#define MAX_DEPTH 2

/* The way to one block: a slot in the inode, then an index into each indirect zone below it. */
struct route {
	int slot;
	int depth;
	uint32_t index[MAX_DEPTH];
};

/* The position must be below the largest file size. */
static struct route route_to(off_t position)
{
	uint32_t n = position / BLOCK_SIZE;

	if (n < DIRECT_ZONES)
		return (struct route){.slot = n};
	n -= DIRECT_ZONES;
	if (n < ZONES_PER_BLOCK)
		return (struct route){SINGLE_INDIRECT, 1, {n}};
	n -= ZONES_PER_BLOCK;
	return (struct route){DOUBLE_INDIRECT, 2, {n / ZONES_PER_BLOCK, n % ZONES_PER_BLOCK}};
}

/* The zone that holds this position, or NO_ZONE in a hole. */
uint32_t find_zone(const struct inode *ip, off_t position)
{
	struct route route = route_to(position);
	uint32_t zone = ip->d.zone[route.slot];

	for (int level = 0; level < route.depth && is_data_zone(zone); level++)
		zone = read_block(zone)->zones[route.index[level]];
	return is_data_zone(zone) ? zone : NO_ZONE;
}

/* The same, but fills a hole. NO_ZONE means that the disk is full. */
uint32_t need_zone(struct inode *ip, off_t position)
{
	struct route route = route_to(position);
	uint32_t zone = ip->d.zone[route.slot];

	if (!is_data_zone(zone)) {
		zone = ip->d.zone[route.slot] = alloc_zone();
		ip->dirty = true;
	}
	for (int level = 0; level < route.depth && zone != NO_ZONE; level++) {
		uint32_t parent = zone;

		zone = read_block(parent)->zones[route.index[level]];
		if (!is_data_zone(zone)) {
			zone = alloc_zone();
			modify_block(parent)->zones[route.index[level]] = zone;
		}
	}
	return zone;
}

typedef void zone_visitor(uint32_t zone);

/* Visits an indirect zone after the zones that it lists, so the visitor may destroy it. */
static void visit_tree(uint32_t zone, int depth, zone_visitor *visit)
{
	if (!is_data_zone(zone))
		return;
	if (depth > 0) {
		union block list = *read_block(zone);

		for (unsigned i = 0; i < ZONES_PER_BLOCK; i++)
			visit_tree(list.zones[i], depth - 1, visit);
	}
	visit(zone);
}

static void visit_file(const struct inode *ip, zone_visitor *visit)
{
	if (is_special(ip))
		return;
	for (int slot = 0; slot < DIRECT_ZONES; slot++)
		visit_tree(ip->d.zone[slot], 0, visit);
	visit_tree(ip->d.zone[SINGLE_INDIRECT], 1, visit);
	visit_tree(ip->d.zone[DOUBLE_INDIRECT], 2, visit);
}

static void mark_used(uint32_t zone)
{
	mark_zone(zone, true);
}

static void mark_unused(uint32_t zone)
{
	mark_zone(zone, false);
}

static void free_zone(uint32_t zone)
{
	mark_unused(zone);
	forget_block(zone);
}

/* Sets or clears all of a file's bits in the maps, and leaves the file itself alone. */
void mark_file(const struct inode *ip, bool used)
{
	mark_inode(ip->number, used);
	visit_file(ip, used ? mark_used : mark_unused);
}

void truncate_file(struct inode *ip)
{
	visit_file(ip, free_zone);
	memset(ip->d.zone, 0, sizeof ip->d.zone);
	ip->d.size = 0;
	ip->dirty = true;
}
