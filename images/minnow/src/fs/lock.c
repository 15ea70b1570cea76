/* Advisory record locks: fcntl's F_GETLK, F_SETLK and F_SETLKW.
 *
 * One process's locks on one file never overlap, and those of one type never even touch.
 */
#include "fs.h"

#define LAST_BYTE LONG_MAX	/* a lock that ends here covers the file however it grows */

/* The table is kept packed. Its address is also the channel for all who wait for a lock. */
static struct lock locks[NR_LOCKS];
static int lock_count;

/* Backwards, so that the loop's body may remove the present lock or add others. */
#define FOR_EACH_LOCK(l) for (struct lock *l = &locks[lock_count]; l-- != locks;)

static void remove_lock(struct lock *l)
{
	*l = locks[--lock_count];
}

static bool overlap(const struct lock *a, const struct lock *b)
{
	return a->inode == b->inode && a->first <= b->last && b->first <= a->last;
}

static bool conflict(const struct lock *a, const struct lock *b)
{
	return overlap(a, b) && a->owner != b->owner && (a->type == F_WRLCK || b->type == F_WRLCK);
}

/* Of the locks that stand in the way, the one that starts first; or NULL. */
static const struct lock *first_obstacle(const struct lock *wanted)
{
	const struct lock *found = NULL;

	FOR_EACH_LOCK(l) {
		if (conflict(l, wanted) && (found == NULL || l->first < found->first))
			found = l;
	}
	return found;
}

/* Does the wait for this lock lead, from holder to waiting holder, back to the caller? */
static bool leads_to_caller(const struct lock *wanted, bool seen[NR_PROCS])
{
	FOR_EACH_LOCK(l) {
		struct fproc *holder = l->owner;

		if (!conflict(l, wanted) || seen[holder - fproc])
			continue;
		seen[holder - fproc] = true;
		if (holder == fp || (holder->channel == locks && leads_to_caller(&holder->wanted, seen)))
			return true;
	}
	return false;
}

/* Widens a new lock over its owner's locks of the same type that it overlaps or touches. */
static void merge_neighbours(struct lock *region)
{
	FOR_EACH_LOCK(l) {
		if (l->inode == region->inode && l->owner == region->owner && l->type == region->type &&
		    l->first - 1 <= region->last && region->first - 1 <= l->last) {
			region->first = MIN(region->first, l->first);
			region->last = MAX(region->last, l->last);
		}
	}
}

/* The table's size once the region is set: a lock inside it goes, and one around it splits. */
static int count_after(const struct lock *region)
{
	int count = lock_count + (region->type != F_UNLCK);

	FOR_EACH_LOCK(l) {
		if (l->owner == region->owner && overlap(l, region))
			count += (l->first < region->first) + (l->last > region->last) - 1;
	}
	return count;
}

/* Leaves its owner no lock inside the region. */
static void clear_region(const struct lock *region)
{
	FOR_EACH_LOCK(l) {
		if (l->owner != region->owner || !overlap(l, region))
			continue;

		struct lock before = *l, after = *l;

		remove_lock(l);
		if (before.first < region->first) {
			before.last = region->first - 1;
			locks[lock_count++] = before;
		}
		if (after.last > region->last) {
			after.first = region->last + 1;
			locks[lock_count++] = after;
		}
		wake_up(locks);
	}
}

static int set_lock(struct lock region, bool may_wait)
{
	if (region.type != F_UNLCK && first_obstacle(&region) != NULL) {
		bool seen[NR_PROCS] = {false};

		if (!may_wait)
			return EAGAIN;
		if (leads_to_caller(&region, seen))
			return EDEADLK;
		fp->wanted = region;
		return suspend(locks);
	}
	merge_neighbours(&region);
	if (count_after(&region) > NR_LOCKS)
		return ENOLCK;
	clear_region(&region);
	if (region.type != F_UNLCK)
		locks[lock_count++] = region;
	return OK;
}

static int describe_obstacle(const struct lock *wanted, struct flock *answer, char *address)
{
	const struct lock *l = first_obstacle(wanted);

	if (l == NULL) {
		answer->l_type = F_UNLCK;
	} else {
		*answer = (struct flock){.l_type = l->type, .l_whence = SEEK_SET, .l_start = l->first,
					 .l_len = l->last == LAST_BYTE ? 0 : l->last - l->first + 1,
					 .l_pid = l->owner->pid};
	}
	return copy_to_user(address, answer, sizeof *answer);
}

static int to_region(const struct filp *f, const struct flock *request, struct lock *region)
{
	*region = (struct lock){f->inode, fp, request->l_type, 0, LAST_BYTE};
	if (!S_ISREG(f->inode->d.mode) || request->l_type < F_RDLCK || request->l_type > F_UNLCK)
		return EINVAL;
	if (offset_from(f, request->l_whence, request->l_start, &region->first) != OK || request->l_len < 0)
		return EINVAL;
	if (request->l_len > 0 && __builtin_add_overflow(region->first, request->l_len - 1, &region->last))
		return EINVAL;
	return OK;
}

int lock_request(struct filp *f, int command, char *address)
{
	struct flock request;
	struct lock region;

	/* The region was fixed when the wait began, though the file may have grown since. */
	if (retrying)
		return set_lock(fp->wanted, true);
	if (copy_from_user(&request, address, sizeof request) != OK)
		return EFAULT;
	if (to_region(f, &request, &region) != OK)
		return EINVAL;
	if (command == F_GETLK)
		return region.type == F_UNLCK ? EINVAL : describe_obstacle(&region, &request, address);
	if ((region.type == F_RDLCK && !is_readable(f)) || (region.type == F_WRLCK && !is_writable(f)))
		return EBADF;
	return set_lock(region, command == F_SETLKW);
}

/* Closing any descriptor of a file drops all of the process's locks on it. */
void release_locks(struct inode *ip)
{
	clear_region(&(struct lock){ip, fp, F_UNLCK, 0, LAST_BYTE});
}
