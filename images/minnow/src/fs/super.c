/* The superblock, and the two bit maps that say which inodes and zones are in use. */
#include "fs.h"

#define NO_BIT 0	/* bit 0 of a map stands for nothing */
#define MAX_FILE_SIZE \
	((off_t)(DIRECT_ZONES + ZONES_PER_BLOCK + ZONES_PER_BLOCK * ZONES_PER_BLOCK) * BLOCK_SIZE)

struct bit_map {
	uint32_t first_block;
	uint32_t last_bit;
	uint32_t search_from;	/* no bit below this one is clear */
};

static struct bit_map inode_map, zone_map;

static bool test_bit(const struct bit_map *map, uint32_t bit)
{
	const union block *block = read_block(map->first_block + bit / BITS_PER_BLOCK);

	return block->bytes[bit % BITS_PER_BLOCK / CHAR_BIT] & 1 << bit % CHAR_BIT;
}

static void put_bit(struct bit_map *map, uint32_t bit, bool used)
{
	union block *block = modify_block(map->first_block + bit / BITS_PER_BLOCK);
	uint8_t *byte = &block->bytes[bit % BITS_PER_BLOCK / CHAR_BIT];

	if (used) {
		*byte |= 1 << bit % CHAR_BIT;
	} else {
		*byte &= ~(1 << bit % CHAR_BIT);
		map->search_from = MIN(map->search_from, bit);
	}
}

/* Sets the lowest clear bit and returns it. */
static uint32_t alloc_bit(struct bit_map *map)
{
	while (map->search_from <= map->last_bit) {
		uint32_t bit = map->search_from++;

		if (!test_bit(map, bit)) {
			put_bit(map, bit, true);
			return bit;
		}
	}
	return NO_BIT;
}

/* Returns NO_INODE when all are taken. */
ino_t alloc_inode_number(void)
{
	return alloc_bit(&inode_map);
}

/* Returns a zone full of zeros, or NO_ZONE when the disk is full. */
uint32_t alloc_zone(void)
{
	uint32_t bit = alloc_bit(&zone_map);
	uint32_t zone = super.first_data_zone + bit - 1;

	if (bit == NO_BIT)
		return NO_ZONE;
	blank_block(zone);
	return zone;
}

void mark_inode(ino_t number, bool used)
{
	put_bit(&inode_map, number, used);
}

void mark_zone(uint32_t zone, bool used)
{
	put_bit(&zone_map, zone - super.first_data_zone + 1, used);
}

/* False for a hole, and for the nonsense that a damaged disk may hold. */
bool is_data_zone(uint32_t zone)
{
	return zone >= super.first_data_zone && zone < super.zones;
}

uint32_t inode_block(ino_t number)
{
	return zone_map.first_block + super.zone_map_blocks + (number - 1) / INODES_PER_BLOCK;
}

/* Each area must be large enough for what it describes, and end before the next begins. */
static bool areas_fit(void)
{
	return super.inodes >= ROOT_INODE && super.first_data_zone < super.zones &&
	       inode_map.last_bit / BITS_PER_BLOCK < super.inode_map_blocks &&
	       zone_map.last_bit / BITS_PER_BLOCK < super.zone_map_blocks &&
	       inode_block(super.inodes) < super.first_data_zone;
}

void mount_root(void)
{
	super = read_block(SUPER_BLOCK)->super;
	if (super.magic != V2_MAGIC || super.log_zone_size != 0)
		panic("the disk holds no V2 file system with 14-character names and 1 KB zones");
	if (super.inodes > NR_INODES)
		panic("the disk has %d inodes, but NR_INODES is %d", super.inodes, NR_INODES);
	super.max_file_size = MIN(super.max_file_size, MAX_FILE_SIZE);

	inode_map = (struct bit_map){FIRST_MAP_BLOCK, super.inodes, 1};
	zone_map = (struct bit_map){FIRST_MAP_BLOCK + super.inode_map_blocks,
				    super.zones - super.first_data_zone, 1};
	if (!areas_fit())
		panic("the disk's superblock is damaged");
}
