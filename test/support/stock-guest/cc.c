/* A stand-in for the guest's compiler. It reads a file and its headers as a compiler does, but translates nothing.
 *
 *   cc -o PROGRAM FILE.c   gives the program that the test built from that very text, or one that prints all it read
 *   build-kernel           goes by modification times, and knows of no header. An object holds the checksum of all that
 *                          was read for it, and /usr/src/image is a kernel that the test built, followed by the objects
 *
 * The words BREAK_HERE and WARN_HERE draw a message, and NOT_DEFINED fails the link. "KERNEL name" picks the kernel.
 * Four more things go wrong as they do on stock. After a word alone on its line, each declaration draws an error. A
 * header without its last line end spoils the line after its #include. FS's table must have NCALLS entries, and MM's
 * no more. A handler in a table must be defined.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_BYTES 14
#define PATH_BYTES 256
#define DEEPEST 6
#define HANDLERS 12
#define HANDLER_BYTES 24
#define PREBUILT "/usr/lib/prebuilt"

static struct object {
	uint32_t sum;
	bool groups, undefined;
	char kernel[NAME_BYTES + 1];
} unit;
static bool failed, stray, unended;
static bool short_table_fails;
static int ncalls;

static struct names {
	int count;
	char name[HANDLERS][HANDLER_BYTES];
} used, defined;
static int listing = -1;	/* a program's output file */

static uint32_t checksum(uint32_t sum, const char *text)
{
	while (*text != '\0')
		sum = sum * 31 + (uint8_t)*text++;
	return sum;
}

/* As on stock, only the first 14 bytes of a name count. */
static char *slurp(const char *path, size_t *size)
{
	char cut[PATH_BYTES], *to = cut, *text;
	struct stat status;

	for (int length = 0; *path != '\0'; path++)
		if ((length = *path == '/' ? 0 : length + 1) <= NAME_BYTES)
			*to++ = *path;
	*to = '\0';

	int fd = open(cut, O_RDONLY);
	if (fd < 0 || fstat(fd, &status) != 0 || (text = calloc(1, status.st_size + 1)) == NULL)
		return NULL;
	*size = read(fd, text, status.st_size);
	close(fd);
	return text;
}

static bool append_file(int fd, const char *path)
{
	static char piece[8192];
	int from = open(path, O_RDONLY), size;

	while ((size = read(from, piece, sizeof piece)) > 0 && write(fd, piece, size) == size)
		continue;
	return size == 0;
}

static void complain(const char *file, int line, const char *text)
{
	fprintf(stderr, "\"%s\", line %d: %s\n", file, line, text);
	failed |= *text != '(';
}

static bool has_name(const struct names *names, const char *name)
{
	for (int i = 0; i < names->count; i++)
		if (strcmp(names->name[i], name) == 0)
			return true;
	return false;
}

static void add_name(struct names *names, const char *text)
{
	char name[HANDLER_BYTES];

	snprintf(name, sizeof name, "%.*s", (int)strcspn(text, ",( \t\r"), text);
	if (!has_name(names, name) && names->count < HANDLERS)
		strcpy(names->name[names->count++], name);
}

/* A table has one entry a line, and what is between its #if and #else is left out. */
static void check_table(const char *file, int number, const char *line)
{
	static int entries = -1;
	static bool skipping;

	if (strstr(line, "(*call_vec") != NULL && strchr(line, '{') != NULL)
		entries = 0;
	if (entries < 0)
		return;
	if (*line == '#')
		skipping = line[1] == 'i';
	line += strspn(line, " \t");
	if (!skipping && (strncmp(line, "do_", 3) == 0 || strncmp(line, "no_sys", 6) == 0) && ++entries == ncalls + 1 &&
	    !short_table_fails)
		complain(file, number, "too many initializers");
	if (strncmp(line, "extern int", 10) == 0) {
		if (short_table_fails && entries != ncalls)
			complain(file, number, "array size is negative");
		entries = -1;
	}
}

static void check_line(const char *file, int number, const char *line)
{
	size_t letters = strspn(line, "abcdefghijklmnopqrstuvwxyz");

	if (stray && *line != '#' && strchr(line, ';') != NULL)
		complain(file, number, "typedef formal illegal");
	stray |= letters > 0 && strchr("\r", line[letters]) != NULL && strstr("int void static else do", line) == NULL;
	if (strncmp(line, "#define NCALLS", 14) == 0)
		ncalls = atoi(line + 14);
	if (strcmp(file, "table.c") == 0)
		check_table(file, number, line);
}

static bool scan(const char *file, int depth)
{
	size_t size;
	char *text = slurp(file, &size), *next;
	int number = 1;

	if (text == NULL)
		return false;
	unit.sum = checksum(unit.sum, text);
	const bool ends_badly = size > 0 && text[size - 1] != '\n';
	if (listing >= 0)
		write(listing, text, size);
	for (char *line = text; (next = strchr(line, '\n')) != NULL; line = next + 1, number++) {
		char *at, path[PATH_BYTES];

		*next = '\0';
		check_line(file, number, line);
		if (strchr(line, '_') != NULL) {
			if (strstr(line, "BREAK_HERE") != NULL)
				complain(file, number, "broken on purpose");
			if (strstr(line, "WARN_HERE") != NULL)
				complain(file, number, "(warning) doubtful on purpose");
			unit.undefined |= strstr(line, "NOT_DEFINED") != NULL;
			unit.groups |= depth == 0 && strstr(line, "SYS_GETSCHEDULE") != NULL;
		}
		if (strncmp(line, "/* KERNEL ", 10) == 0)
			snprintf(unit.kernel, sizeof unit.kernel, "%.*s", (int)strcspn(line + 10, " "), line + 10);
		if (strncmp(line, "#include", 8) != 0 || *(at = line + strcspn(line, "\"<")) == 0 || depth == DEEPEST)
			continue;

		const char *base = *at == '<' ? "/usr/include/" : at[1] == '/' ? "" : file, *slash = strrchr(base, '/');
		snprintf(path, sizeof path, "%.*s%.*s", slash ? (int)(slash + 1 - base) : 0, base, (int)strcspn(at + 1, "\">"), at + 1);
		/* The system's sources name headers under conditions, which are not evaluated here. */
		if (!scan(path, depth + 1) && *at == '"' && listing >= 0)
			complain(file, number, "no such header");
		if (unended)
			complain(file, number + 1, "# not expected");
		unended = false;
	}
	unended = ends_badly && depth > 0;
	free(text);
	return true;
}

static bool links(bool undefined)
{
	if (undefined)
		fputs("Undefined:\n\t_NOT_DEFINED\n", stderr);
	return !undefined;
}

/* Objects do not hold names, so the link looks at the sources. do_extra is under an #if that never holds. */
static void find_handlers(const char *source)
{
	size_t size;
	char *text = slurp(source, &size);

	for (char *at = text; (at = strstr(at, "\nPUBLIC int do_")) != NULL; at++)
		add_name(&defined, at + 12);
	for (char *at = text; strcmp(source, "table.c") == 0 && (at = strstr(at, "\n\tdo_")) != NULL; at++)
		if (strncmp(at + 2, "do_extra", 8) != 0)
			add_name(&used, at + 2);
	free(text);
}

static bool handlers_link(void)
{
	for (int i = 0; i < used.count; i++)
		if (!has_name(&defined, used.name[i]))
			return fprintf(stderr, "Undefined:\n\t_%s\n", used.name[i]), false;
	return true;
}

static int compile_program(const char *output, const char *source)
{
	char prebuilt[PATH_BYTES];
	size_t size;
	char *text = slurp(source, &size);

	listing = creat(output, 0755);
	write(listing, "#!/bin/cat\n", 11);
	if (!scan(source, 0) || failed || !links(unit.undefined))
		return unlink(output), 1;
	snprintf(prebuilt, sizeof prebuilt, PREBUILT "/%u", (unsigned)checksum(0, text));
	if (access(prebuilt, F_OK) == 0)
		append_file(creat(output, 0755), prebuilt);
	return 0;
}

static struct object update_object(const char *source)
{
	char path[PATH_BYTES];
	struct stat from, to;
	int fd;

	snprintf(path, sizeof path, "%.*so", (int)strlen(source) - 1, source);
	memset(&unit, 0, sizeof unit);
	if (stat(source, &from) == 0 && stat(path, &to) == 0 && to.st_mtime >= from.st_mtime) {
		read(fd = open(path, O_RDONLY), &unit, sizeof unit);
	} else {
		printf("compile %s\n", source);
		fflush(stdout);
		if (!scan(source, 0) || failed)
			exit(1);
		write(fd = creat(path, 0644), &unit, sizeof unit);
	}
	close(fd);
	return unit;
}

static int build_kernel(void)
{
	static const char *const parts[] = {"kernel", "mm", "fs"};
	static struct object objects[64], whole;
	char path[PATH_BYTES];
	int count = 0;

	chdir("/usr/src/kernel");
	for (int part = 0; part < 3; part++) {
		snprintf(path, sizeof path, "../%s", parts[part]);
		printf("cd %s\n", path);
		chdir(path);
		short_table_fails = part == 2;
		used.count = defined.count = 0;

		DIR *directory = opendir(".");
		for (struct dirent *entry; (entry = readdir(directory)) != NULL;) {
			const char *ending = strrchr(entry->d_name, '.');

			if (ending == NULL || strcmp(ending, ".c") != 0)
				continue;
			objects[count++] = update_object(entry->d_name);
			if (part > 0)
				find_handlers(entry->d_name);
			whole.groups |= unit.groups;
			whole.undefined |= unit.undefined;
			if (unit.kernel[0] != '\0')
				strcpy(whole.kernel, unit.kernel);
		}
		closedir(directory);
		if (!handlers_link())
			return 1;
	}
	if (!links(whole.undefined))
		return 1;
	snprintf(path, sizeof path, PREBUILT "/%s", whole.kernel[0] ? whole.kernel : whole.groups ? "groups" : "plain");

	int image = creat("/usr/src/image", 0644);
	return !append_file(image, path) || write(image, objects, count * sizeof *objects) < 0;
}

int main(int argc, char **argv)
{
	return argc == 4 ? compile_program(argv[2], argv[3]) : build_kernel();
}
