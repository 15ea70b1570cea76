/* Inodes in memory: their life span, their time stamps, and sync, which writes them back.
 *
 * The table has a slot for every inode on the disk, filled on first use. So it is never full, and
 * only those who keep an inode beyond the present call need to say so, with hold_inode.
 */
#include "fs.h"

static struct inode inodes[NR_INODES + 1];
static ino_t highest_loaded;

#define FOR_EACH_INODE(ip) \
	for (struct inode *ip = &inodes[ROOT_INODE]; ip <= &inodes[highest_loaded]; ip++)

static struct inode *fill_slot(ino_t number, const struct disk_inode *contents)
{
	highest_loaded = MAX(highest_loaded, number);
	inodes[number] = (struct inode){.d = *contents, .device = ROOT_DEVICE, .number = number};
	return &inodes[number];
}

/* The inode that a directory entry names. NULL if it names none, which takes a damaged disk. */
struct inode *get_inode(ino_t number)
{
	if (number == NO_INODE || number > super.inodes)
		return NULL;

	struct inode *ip = &inodes[number];

	if (ip->number == NO_INODE) {
		const union block *block = read_block(inode_block(number));

		fill_slot(number, &block->inodes[(number - 1) % INODES_PER_BLOCK]);
	}
	return ip->d.links > 0 && ip->d.size >= 0 && ip->d.size <= super.max_file_size ? ip : NULL;
}

/* An empty file of the caller's, with one link counted. NULL if the disk has no inode left. */
struct inode *new_inode(mode_t mode)
{
	struct disk_inode contents = {.mode = mode, .links = 1, .uid = fp->effective.uid,
				      .gid = fp->effective.gid};
	ino_t number = alloc_inode_number();

	if (number == NO_INODE)
		return NULL;

	struct inode *ip = fill_slot(number, &contents);

	touch(ip, ATIME | MTIME | CTIME);
	return ip;
}

/* A file lasts for as long as it has a name or is held. */
static void free_if_unused(struct inode *ip)
{
	if (ip->d.links > 0 || ip->references > 0 || ip->device == NO_DEVICE)
		return;
	truncate_file(ip);
	mark_inode(ip->number, false);
}

struct inode *hold_inode(struct inode *ip)
{
	ip->references++;
	return ip;
}

void release_inode(struct inode *ip)
{
	ip->references--;
	update_times(ip);
	free_if_unused(ip);
}

void change_links(struct inode *ip, int change)
{
	ip->d.links += change;
	touch(ip, CTIME);
	free_if_unused(ip);
}

/* Asking the clock costs a message, so read and write only note which times are stale. They are
 * set before anyone can see them: at stat, close and sync. */
void update_times(struct inode *ip)
{
	if (ip->stale_times == 0)
		return;

	time_t now = clock_get_time();

	if (ip->stale_times & ATIME)
		ip->d.atime = now;
	if (ip->stale_times & MTIME)
		ip->d.mtime = now;
	if (ip->stale_times & CTIME)
		ip->d.ctime = now;
	ip->stale_times = 0;
	ip->dirty = true;
}

/* Sets these times to now, and so also marks the inode as changed. */
void touch(struct inode *ip, int times)
{
	ip->stale_times |= times;
	update_times(ip);
}

static void write_inode(struct inode *ip)
{
	static const struct disk_inode unused;
	union block *block = modify_block(inode_block(ip->number));

	block->inodes[(ip->number - 1) % INODES_PER_BLOCK] = ip->d.links > 0 ? ip->d : unused;
	ip->dirty = false;
}

/* An orphan is open but has lost its last name. */
static void mark_orphans(bool used)
{
	FOR_EACH_INODE(ip) {
		if (ip->references > 0 && ip->d.links == 0)
			mark_file(ip, used);
	}
}

/* No orphan outlives a power-off, so the maps go to the disk as if the orphans were gone. */
int do_sync(void)
{
	FOR_EACH_INODE(ip) {
		update_times(ip);
		if (ip->dirty)
			write_inode(ip);
	}
	mark_orphans(false);
	flush_cache();
	mark_orphans(true);
	return OK;
}
