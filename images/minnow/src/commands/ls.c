/* ls: lists files and directories. */
#include <sys/ioctl.h>
#include <time.h>
#include "tool.h"

LARGE_HEAP;

static unsigned flags;
static size_t screen_width;	/* 0 for one name a line */

static void describe_mode(char text[sizeof "-rwxrwxrwx"], mode_t mode)
{
	strcpy(text, "-rwxrwxrwx");
	text[0] = S_ISDIR(mode) ? 'd' : S_ISCHR(mode) ? 'c' : S_ISBLK(mode) ? 'b' : S_ISFIFO(mode) ? 'p' : '-';
	for (int bit = 0; bit < 9; bit++)
		if (!(mode & (S_IRUSR >> bit)))
			text[1 + bit] = '-';
	if (mode & S_ISUID)
		text[3] = mode & S_IXUSR ? 's' : 'S';
	if (mode & S_ISGID)
		text[6] = mode & S_IXGRP ? 's' : 'S';
}

static int show_line(const char *path, const char *name)
{
	struct stat file;
	char mode[sizeof "-rwxrwxrwx"], size[sizeof "4294967295"];

	if (flags & (letter_bit('i') | letter_bit('l')) && stat(path, &file) < 0)
		return warn("%s", path);
	if (flags & letter_bit('i'))
		printf("%5u ", file.st_ino);
	if (flags & letter_bit('l')) {
		describe_mode(mode, file.st_mode);
		if (S_ISCHR(file.st_mode) || S_ISBLK(file.st_mode))
			sprintf(size, "%d, %3d", file.st_rdev / 256, file.st_rdev % 256);
		else
			sprintf(size, "%ld", file.st_size);
		printf("%s %3u %3u %3u %8s %.12s ", mode, file.st_nlink, file.st_uid, file.st_gid, size,
		       ctime(&file.st_mtime) + strlen("Thu "));
	}
	puts(name);
	return 0;
}

static void show_columns(file_name *names, size_t count)
{
	size_t width = 1;

	for (size_t i = 0; i < count; i++)
		if (strlen(names[i]) + 2 > width)
			width = strlen(names[i]) + 2;
	size_t columns = screen_width > width ? screen_width / width : 1, rows = (count + columns - 1) / columns;
	for (size_t row = 0; row < rows; row++)
		for (size_t i = row; i < count; i += rows)
			printf(i + rows < count ? "%-*s" : "%.*s\n", (int)width, names[i]);
}

static int show_directory(const char *path)
{
	file_name *names;
	size_t count, shown = 0;
	int status = read_names(path, &names, &count);

	for (size_t i = 0; i < count; i++)
		if (names[i][0] != '.' || flags & letter_bit('a'))
			memmove(names[shown++], names[i], sizeof *names);
	if (screen_width)
		show_columns(names, shown);
	for (size_t i = 0; i < shown && !screen_width; i++) {
		char entry[PATH_MAX];

		status |= join_path(entry, path, names[i], NAME_MAX) || show_line(entry, names[i]);
	}
	free(names);
	return status;
}

static bool shows_contents(const char *path)
{
	return !(flags & letter_bit('d')) && is_directory(path);
}

int main(int argc, char **argv)
{
	struct winsize window;
	struct stat file;
	int status = 0, shown = 0;

	flags = read_flags(argc, argv, "1adil", 0, "[-1adil] [PATH]...");
	if (!(flags & ~letter_bit('a')) && ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0)
		screen_width = window.ws_col ? window.ws_col : 80;
	if (optind == argc)
		return finish_output(shows_contents(".") ? show_directory(".") : show_line(".", "."));
	for (int i = optind; i < argc; i++) {
		if (stat(argv[i], &file) < 0) {
			status = warn("%s", argv[i]);
		} else if (!shows_contents(argv[i])) {
			status |= show_line(argv[i], argv[i]);
			shown++;
		}
	}
	for (int i = optind; i < argc; i++) {
		if (!shows_contents(argv[i]))
			continue;
		if (argc - optind > 1)
			printf("%s%s:\n", shown++ ? "\n" : "", argv[i]);
		status |= show_directory(argv[i]);
	}
	return finish_output(status);
}
