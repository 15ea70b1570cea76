/* Giving, taking and moving names: link, unlink, rmdir and rename.
 *
 * Each call makes all of its checks, then the one step that can find the disk full, then the rest.
 * So a call that fails has changed nothing. A directory has exactly one name, which keeps the
 * file system a tree.
 */
#include "fs.h"

static int resolve_both(struct path *old, struct path *new)
{
	int r = lookup(old, m_in.m1_p1, m_in.m1_i1);

	return r != OK ? r : resolve(new, m_in.m1_p2, m_in.m1_i2);
}

int do_link(void)
{
	struct path old, new;
	int r = resolve_both(&old, &new);

	if (r != OK)
		return r;
	if (is_directory(old.inode))
		return EPERM;
	if (old.inode->d.links >= LINK_MAX)
		return EMLINK;
	r = check_new_name(&new);
	if (r == OK)
		r = add_entry(new.dir, new.name, old.inode->number);
	if (r == OK)
		change_links(old.inode, +1);
	return r;
}

/* Accounts for a name that has been removed or overwritten. A directory loses its dots with it. */
static void drop_name(const struct path *path)
{
	if (is_directory(path->inode)) {
		truncate_file(path->inode);
		change_links(path->dir, -1);
		change_links(path->inode, -path->inode->d.links);
	} else {
		change_links(path->inode, -1);
	}
}

static int remove_name(const struct path *path)
{
	if (check_access(path->dir, W_OK) != OK)
		return EACCES;
	remove_entry(path->dir, path->name);
	drop_name(path);
	return OK;
}

int do_unlink(void)
{
	struct path path;
	int r = lookup_m3(&path);

	if (r != OK)
		return r;
	return is_directory(path.inode) ? EPERM : remove_name(&path);
}

/* No process is ever left standing in a directory that is gone. */
static int check_removable_directory(const struct path *path)
{
	if (!is_directory(path->inode))
		return ENOTDIR;
	if (path->inode == fp->root)
		return EBUSY;
	if (!is_empty_directory(path->inode))
		return ENOTEMPTY;
	if (is_dot_name(path->name))
		return EINVAL;
	FOR_EACH_PROCESS(p) {
		if (p->cwd == path->inode || p->root == path->inode)
			return EBUSY;
	}
	return OK;
}

int do_rmdir(void)
{
	struct path path;
	int r = lookup_m3(&path);

	if (r == OK)
		r = check_removable_directory(&path);
	return r != OK ? r : remove_name(&path);
}

/* Climbs through "..". The count of steps only matters on a damaged disk. */
static bool lies_within(const struct inode *dir, const struct inode *ancestor)
{
	for (int steps = 0; steps < super.inodes && dir != NULL; steps++) {
		if (dir == ancestor || dir->number == ROOT_INODE)
			break;
		dir = get_inode(find_entry(dir, ".."));
	}
	return dir == ancestor;
}

static int check_directory_move(const struct path *old, const struct path *new)
{
	if (lies_within(new->dir, old->inode))
		return EINVAL;
	if (new->inode != NULL)
		return check_removable_directory(new);
	return new->dir != old->dir && new->dir->d.links >= LINK_MAX ? EMLINK : OK;
}

static int check_rename(const struct path *old, const struct path *new)
{
	if (check_access(old->dir, W_OK) != OK || check_access(new->dir, W_OK) != OK)
		return EACCES;
	if (is_directory(old->inode))
		return check_directory_move(old, new);
	return new->inode != NULL && is_directory(new->inode) ? EISDIR : OK;
}

static int move_name(const struct path *old, const struct path *new)
{
	ino_t number = old->inode->number;

	if (new->inode != NULL) {
		replace_entry(new->dir, new->name, new->name, number);
		drop_name(new);
	} else if (new->dir == old->dir) {
		replace_entry(old->dir, old->name, new->name, number);
		return OK;
	} else if (add_entry(new->dir, new->name, number) != OK) {
		return ENOSPC;
	}
	remove_entry(old->dir, old->name);
	return OK;
}

int do_rename(void)
{
	struct path old, new;
	int r = resolve_both(&old, &new);

	if (r != OK)
		return r;
	if (is_dot_name(old.name) || is_dot_name(new.name))
		return EINVAL;
	if (old.inode == new.inode)
		return OK;
	r = check_rename(&old, &new);
	if (r == OK)
		r = move_name(&old, &new);
	if (r == OK && is_directory(old.inode) && old.dir != new.dir) {
		replace_entry(old.inode, "..", "..", new.dir->number);
		change_links(new.dir, +1);
		change_links(old.dir, -1);
	}
	return r;
}
