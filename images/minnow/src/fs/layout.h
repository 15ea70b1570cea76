/* The MINIX V2 file system as it lies on the disk.
 *
 *	boot block | superblock | inode map | zone map | inodes | data
 *
 * A zone is one block here, so the two words name the same 1024 bytes.
 */
#ifndef _FS_LAYOUT_H
#define _FS_LAYOUT_H

#include <limits.h>
#include <minix/const.h>
#include <stdint.h>

#define SUPER_BLOCK	1
#define FIRST_MAP_BLOCK	2
#define V2_MAGIC	0x2468
#define ROOT_INODE	1
#define NO_ZONE		0		/* in a file's zone list: a hole */
#define NO_INODE	0		/* in a directory: a free entry */

struct superblock {
	uint16_t inodes;
	uint16_t unused;
	uint16_t inode_map_blocks;
	uint16_t zone_map_blocks;
	uint16_t first_data_zone;
	uint16_t log_zone_size;
	int32_t max_file_size;
	uint16_t magic;
	uint16_t padding;
	uint32_t zones;
};

/* The slots of an inode's zone list. */
enum { DIRECT_ZONES = 7, SINGLE_INDIRECT = 7, DOUBLE_INDIRECT = 8, ZONE_SLOTS = 10 };

struct disk_inode {
	uint16_t mode;
	uint16_t links;
	uint16_t uid;
	uint16_t gid;
	int32_t size;
	int32_t atime, mtime, ctime;
	uint32_t zone[ZONE_SLOTS];	/* a device keeps its number in zone[0] */
};

struct dir_entry {
	uint16_t inode;
	char name[NAME_MAX];		/* padded with NULs; none when full */
};

#define BITS_PER_BLOCK		(BLOCK_SIZE * 8)
#define ZONES_PER_BLOCK		(BLOCK_SIZE / sizeof(uint32_t))
#define INODES_PER_BLOCK	(BLOCK_SIZE / sizeof(struct disk_inode))
#define ENTRIES_PER_BLOCK	(BLOCK_SIZE / sizeof(struct dir_entry))

union block {
	uint8_t bytes[BLOCK_SIZE];
	struct superblock super;
	uint32_t zones[ZONES_PER_BLOCK];
	struct disk_inode inodes[INODES_PER_BLOCK];
	struct dir_entry entries[ENTRIES_PER_BLOCK];
};

#endif
