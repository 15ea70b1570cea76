/* The bytes of files and directories, between the cache and a process.
 *
 * They pass through a staging area. That takes one message for many blocks, and a bad address is
 * found before the file has changed.
 */
#include "fs.h"

#define STAGE_SIZE (16 * BLOCK_SIZE)

static char stage[STAGE_SIZE];

static void fill_stage(const struct inode *ip, off_t position, int count)
{
	for (int done = 0, piece; done < count; done += piece, position += piece) {
		uint32_t zone = find_zone(ip, position);
		int offset = position % BLOCK_SIZE;

		piece = MIN(count - done, BLOCK_SIZE - offset);
		if (zone == NO_ZONE)
			memset(stage + done, 0, piece);
		else
			memcpy(stage + done, read_block(zone)->bytes + offset, piece);
	}
}

/* Returns the bytes stored: fewer than count when the disk is full. */
static int store_stage(struct inode *ip, off_t position, int count)
{
	int done = 0;

	while (done < count) {
		uint32_t zone = need_zone(ip, position);
		int offset = position % BLOCK_SIZE;
		int piece = MIN(count - done, BLOCK_SIZE - offset);

		if (zone == NO_ZONE)
			break;

		union block *block = piece == BLOCK_SIZE ? blank_block(zone) : modify_block(zone);

		memcpy(block->bytes + offset, stage + done, piece);
		done += piece;
		position += piece;
		ip->d.size = MAX(ip->d.size, position);
		ip->dirty = true;
	}
	return done;
}

int read_file(struct inode *ip, off_t position, int proc_nr, char *buffer, int count)
{
	int done = 0;

	count = MIN(count, ip->d.size - position);
	while (done < count) {
		int piece = MIN(count - done, STAGE_SIZE);

		fill_stage(ip, position + done, piece);
		if (sys_copy(FS_PROC_NR, (vir_bytes)stage, proc_nr, (vir_bytes)buffer + done, piece) != OK)
			return count_or_error(done, EFAULT);
		done += piece;
	}
	return done;
}

int write_file(struct inode *ip, off_t position, const char *buffer, int count)
{
	int done = 0;

	if (position >= super.max_file_size)
		return EFBIG;
	count = MIN(count, super.max_file_size - position);
	if (count > STAGE_SIZE && sys_check(who, (vir_bytes)buffer, count) != OK)
		return EFAULT;
	while (done < count) {
		int piece = MIN(count - done, STAGE_SIZE);

		if (copy_from_user(stage, buffer + done, piece) != OK)
			return count_or_error(done, EFAULT);

		int stored = store_stage(ip, position + done, piece);

		done += stored;
		if (stored < piece)
			return count_or_error(done, ENOSPC);
		sync_if_crowded();
	}
	return done;
}
