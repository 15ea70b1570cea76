/* Directories: files of 16-byte entries, each a name and an inode number.
 *
 * Permissions and link counts are the callers' business.
 */
#include "fs.h"

#define ENTRY_SIZE ((off_t)sizeof(struct dir_entry))
#define NOT_FOUND (-1)

typedef bool entry_test(const struct dir_entry *entry, const char *name);

static bool has_name(const struct dir_entry *entry, const char *name)
{
	return entry->inode != NO_INODE && entry->name[0] == name[0] &&
	       strncmp(entry->name, name, NAME_MAX) == 0;
}

static bool is_free(const struct dir_entry *entry, const char *name)
{
	(void)name;
	return entry->inode == NO_INODE;
}

static bool is_child(const struct dir_entry *entry, const char *name)
{
	return !is_free(entry, name) && !is_dot_name(entry->name);
}

/* The position of the first entry that passes the test. */
static off_t search(const struct inode *dir, entry_test *test, const char *name)
{
	for (off_t start = 0; start < dir->d.size; start += BLOCK_SIZE) {
		uint32_t zone = find_zone(dir, start);
		int count = MIN(dir->d.size - start, BLOCK_SIZE) / ENTRY_SIZE;

		if (zone == NO_ZONE)
			continue;

		const struct dir_entry *entries = read_block(zone)->entries;

		for (int i = 0; i < count; i++) {
			if (test(&entries[i], name))
				return start + i * ENTRY_SIZE;
		}
	}
	return NOT_FOUND;
}

static int index_in_block(off_t position)
{
	return position % BLOCK_SIZE / ENTRY_SIZE;
}

static void put_entry(struct inode *dir, off_t position, const char *name, ino_t number)
{
	union block *block = modify_block(find_zone(dir, position));
	struct dir_entry *entry = &block->entries[index_in_block(position)];

	entry->inode = number;
	strncpy(entry->name, name, NAME_MAX);
	touch(dir, MTIME | CTIME);
}

/* Returns NO_INODE if the name is not there. */
ino_t find_entry(const struct inode *dir, const char *name)
{
	off_t position = search(dir, has_name, name);

	if (position == NOT_FOUND)
		return NO_INODE;
	return read_block(find_zone(dir, position))->entries[index_in_block(position)].inode;
}

/* The name must not be there yet. */
int add_entry(struct inode *dir, const char *name, ino_t number)
{
	off_t position = search(dir, is_free, NULL);

	if (position == NOT_FOUND) {
		position = dir->d.size - dir->d.size % ENTRY_SIZE;
		if (position >= super.max_file_size || need_zone(dir, position) == NO_ZONE)
			return ENOSPC;
		dir->d.size = position + ENTRY_SIZE;
	}
	put_entry(dir, position, name, number);
	return OK;
}

/* Rewrites an entry where it stands, which works on a full disk too. */
void replace_entry(struct inode *dir, const char *name, const char *new_name, ino_t number)
{
	off_t position = search(dir, has_name, name);

	if (position != NOT_FOUND)
		put_entry(dir, position, new_name, number);
}

void remove_entry(struct inode *dir, const char *name)
{
	replace_entry(dir, name, "", NO_INODE);
}

bool is_empty_directory(const struct inode *dir)
{
	return search(dir, is_child, NULL) == NOT_FOUND;
}
