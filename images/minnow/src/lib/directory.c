/* Directories, which a program reads like any other file. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENTRIES_PER_READ 32

struct directory {
	int fd;
	int count, taken;
	struct {
		ino_t inode;		/* 0 in a free entry */
		char name[NAME_MAX];	/* without a NUL when full */
	} stored[ENTRIES_PER_READ];
	struct dirent entry;
};

DIR *opendir(const char *path)
{
	struct stat status;

	/* Look first: opening a FIFO would wait. */
	if (stat(path, &status) < 0)
		return NULL;
	if (!S_ISDIR(status.st_mode)) {
		errno = ENOTDIR;
		return NULL;
	}
	DIR *directory = calloc(1, sizeof *directory);
	if (!directory || (directory->fd = open(path, O_RDONLY)) < 0) {
		free(directory);
		return NULL;
	}
	fcntl(directory->fd, F_SETFD, FD_CLOEXEC);
	return directory;
}

struct dirent *readdir(DIR *directory)
{
	for (;;) {
		if (directory->taken == directory->count) {
			ssize_t bytes = read(directory->fd, directory->stored, sizeof directory->stored);

			if (bytes < (ssize_t)sizeof *directory->stored)
				return NULL;
			directory->count = bytes / sizeof *directory->stored;
			directory->taken = 0;
		}
		int index = directory->taken++;
		if (directory->stored[index].inode != 0) {
			directory->entry.d_ino = directory->stored[index].inode;
			memcpy(directory->entry.d_name, directory->stored[index].name, NAME_MAX);
			return &directory->entry;
		}
	}
}

int closedir(DIR *directory)
{
	int result = close(directory->fd);

	free(directory);
	return result;
}

static int same_file(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Copies the name that `child` has in `parent`. Entries are compared by stat, which sees through mount points. */
static int find_name(const char *parent, const struct stat *child, char *name)
{
	DIR *directory = opendir(parent);
	struct dirent *entry;

	if (!directory)
		return -1;
	while ((entry = readdir(directory))) {
		char path[PATH_MAX + sizeof entry->d_name];
		struct stat status;

		snprintf(path, sizeof path, "%s/%s", parent, entry->d_name);
		if (stat(path, &status) == 0 && same_file(&status, child))
			break;
	}
	if (entry)
		strcpy(name, entry->d_name);
	closedir(directory);
	if (!entry)
		errno = ENOENT;
	return entry ? 0 : -1;
}

/* Climbs through ".." to the root, which is its own parent, and puts each name in front of the last. */
char *getcwd(char *buffer, size_t size)
{
	char up[PATH_MAX + sizeof "/.."] = ".", name[NAME_MAX + 1];
	struct stat here, parent;
	size_t length = 0;

	if (stat(up, &here) < 0)
		return NULL;
	for (;; here = parent) {
		if (stat(strcat(up, "/.."), &parent) < 0)
			return NULL;
		if (same_file(&here, &parent))
			break;
		if (find_name(up, &here, name) < 0)
			return NULL;
		size_t added = 1 + strlen(name);
		if ((length += added) >= size)
			break;
		memmove(buffer + added, buffer, length - added);
		memcpy(buffer + 1, name, added - 1);
		buffer[0] = '/';
	}
	if (length >= size || size < sizeof "/") {
		errno = ERANGE;
		return NULL;
	}
	strcpy(buffer + length, length ? "" : "/");
	return buffer;
}
