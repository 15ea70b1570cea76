/* From a path in the caller's memory to the file that it names.
 *
 *	resolve		the directories must exist; the last name may be new
 *	lookup		the file must exist too
 *
 * Each has a form for the "m3 path", which travels inside the message when it is short.
 */
#include "fs.h"

bool is_dot_name(const char *name)
{
	return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

/* Takes the next name off the text. As in MINIX 2, only its first NAME_MAX characters count,
 * and slashes after the last name mean nothing. */
static const char *take_name(struct path *path, const char *text)
{
	int length = 0;

	for (; *text != '\0' && *text != '/'; text++) {
		if (length < NAME_MAX)
			path->name[length++] = *text;
	}
	path->name[length] = '\0';
	return text + strspn(text, "/");
}

/* Goes one level down: the file reached so far becomes the directory to search. */
static int descend(struct path *path)
{
	struct inode *dir = path->inode;

	if (dir == NULL)
		return ENOENT;
	if (!is_directory(dir))
		return ENOTDIR;
	if (check_access(dir, X_OK) != OK)
		return EACCES;
	path->dir = dir;
	if (dir == fp->root && strcmp(path->name, "..") == 0)
		return OK;

	ino_t number = find_entry(dir, path->name);

	path->inode = get_inode(number);
	return number != NO_INODE && path->inode == NULL ? EIO : OK;
}

static int walk(struct path *path, const char *text)
{
	struct inode *start = *text == '/' ? fp->root : fp->cwd;

	if (*text == '\0')
		return ENOENT;
	*path = (struct path){.dir = start, .name = ".", .inode = start};
	for (text += strspn(text, "/"); *text != '\0';) {
		text = take_name(path, text);

		int r = descend(path);

		if (r != OK)
			return r;
	}
	return OK;
}

/* The length counts the final NUL. */
int resolve(struct path *path, const char *address, int length)
{
	char text[PATH_MAX + 1];

	if (length <= 0)
		return EINVAL;
	if (length > PATH_MAX)
		return ENAMETOOLONG;
	if (copy_from_user(text, address, length) != OK)
		return EFAULT;
	text[length] = '\0';
	return walk(path, text);
}

int resolve_m3(struct path *path)
{
	char text[M3_STRING + 1];
	int length = m_in.m3_i1;

	if (length <= 0 || length > M3_STRING)
		return resolve(path, m_in.m3_p1, length);
	memcpy(text, m_in.m3_ca1, length);
	text[length] = '\0';
	return walk(path, text);
}

static int must_exist(const struct path *path, int result)
{
	return result == OK && path->inode == NULL ? ENOENT : result;
}

int lookup(struct path *path, const char *address, int length)
{
	return must_exist(path, resolve(path, address, length));
}

int lookup_m3(struct path *path)
{
	return must_exist(path, resolve_m3(path));
}
