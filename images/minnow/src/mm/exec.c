/* exec: replace the caller's program with an a.out file, or with the interpreter that a script names.
 *
 * Everything that can be refused is checked, and the new memory found, while the old program is whole.
 */
#include "mm.h"
#include <sys/stat.h>
#include "mproc.h"

#define FIRST_LINE_MAX 256
#define LARGEST_PART 0x20000000	/* more than any memory, yet a few such sizes add up without overflow */

/* The file that FS is holding open for MM. */
static struct {
	vir_bytes size;
	mode_t mode;
	uid_t uid;
	gid_t gid;
	union {
		struct exec header;
		char text[FIRST_LINE_MAX + 1];
	} start;
} file;

static int read_file(vir_bytes position, int proc_nr, vir_bytes address, vir_bytes count)
{
	message m = {.PROC_NR = proc_nr, .COUNT = count, .POSITION = position, .ADDRESS = (char *)address};

	return count == 0 || _taskcall(FS_PROC_NR, EXEC_READ, &m) == (int)count ? OK : EIO;
}

static void close_file(void)
{
	tell_fs(EXEC_CLOSE, who, 0, 0);
}

/* Opens a file with the caller's rights, and reads its start. */
static int open_file(const char *path)
{
	message m = {.PROC1 = who, .EXEC_PATH_LENGTH = strlen(path) + 1, .EXEC_PATH = (char *)path};
	int result = _taskcall(FS_PROC_NR, EXEC_OPEN, &m);

	if (result != OK)
		return result;
	file.size = m.EXEC_SIZE;
	file.mode = m.EXEC_MODE;
	file.uid = m.EXEC_UID;
	file.gid = m.EXEC_GID;

	memset(&file.start, 0, sizeof file.start);
	result = read_file(0, MM_PROC_NR, (vir_bytes)&file.start, MIN(file.size, FIRST_LINE_MAX));
	if (result != OK)
		close_file();
	return result;
}

/* Opens the program at this path or, for a script, its interpreter. */
static int open_program(const char *path)
{
	int result = open_file(path);

	if (result != OK || strncmp(file.start.text, "#!", 2) != 0)
		return result;
	close_file();

	size_t length = strcspn(file.start.text, "\n");
	if (length == FIRST_LINE_MAX)
		return ENOEXEC;
	if (file.start.text[length - 1] == '\r')	/* saved on Windows */
		length--;
	file.start.text[length] = '\0';

	const char *interpreter;
	result = insert_interpreter(file.start.text + 2, path, &interpreter);
	return result == OK ? open_file(interpreter) : result;
}

static int check_header(const struct exec *h)
{
	if (h->a_magic[0] != A_MAGIC0 || h->a_magic[1] != A_MAGIC1 || h->a_cpu != A_I80386 || h->a_hdrlen < A_MINHDR)
		return ENOEXEC;
	if (h->a_text > file.size || h->a_data > file.size - h->a_text || h->a_hdrlen > file.size - h->a_text - h->a_data)
		return ENOEXEC;

	/* Without separate text, a header may count the code as data. */
	bool separate = h->a_flags & A_SEP;
	vir_bytes initialised = h->a_data + (separate ? 0 : h->a_text);
	if (h->a_entry >= (separate ? h->a_text : initialised))
		return ENOEXEC;
	if (initialised > h->a_total || h->a_bss > h->a_total - initialised)
		return ENOEXEC;
	return h->a_text > LARGEST_PART || h->a_total > LARGEST_PART ? ENOMEM : OK;
}

static int fill_memory(const struct exec *h, const struct mem_map *map, vir_bytes stack)
{
	if (read_file(h->a_hdrlen, who, 0, h->a_text) != OK ||
	    read_file(h->a_hdrlen + h->a_text, who, data_load_offset(map, h), h->a_data) != OK)
		return EIO;
	return copy_to_caller((char *)stack_load_offset(map, stack), relocate_arguments(stack), arguments_size());
}

static void take_file_ids(void)
{
	if (file.mode & S_ISUID)
		mp->mp_effuid = file.uid;
	if (file.mode & S_ISGID)
		mp->mp_effgid = file.gid;
	if (file.mode & (S_ISUID | S_ISGID))
		tell_fs_ids(mp);
}

static void start(const char *path, vir_bytes stack)
{
	const char *slash = strrchr(path, '/');
	char name[PROC_NAME_LEN] = {0};
	phys_bytes loaded_text = mp->mp_map.text_base;

	strncpy(name, slash == NULL ? path : slash + 1, sizeof name - 1);
	take_file_ids();
	reset_caught_signals(mp);
	tell_fs(EXEC, who, 0, 0);
	sys_exec(who, &mp->mp_map, file.start.header.a_entry, stack, name);
	if (mp->mp_map.text_base != loaded_text)
		free_mem(loaded_text, mp->mp_map.text_size);
}

static int load(const char *path)
{
	const struct exec *header = &file.start.header;
	int result = check_header(header);
	if (result != OK)
		return result;

	struct mem_map map = map_for_program(header, arguments_size());
	map.text_base = alloc_mem(map.text_size + private_size(&map));
	if (map.text_base == NO_MEM)
		return ENOMEM;
	map.base = map.text_base + map.text_size;

	/* From here on there is no old program to return to. */
	release_memory(mp);
	mp->mp_map = map;
	mp->mp_lowest_guard = map.guard;
	sys_newmap(who, &map);

	vir_bytes stack = map.data_end - arguments_size();
	if (fill_memory(header, &map, stack) == OK)
		start(path, stack);
	else
		mm_exit(mp, SIGKILL);
	return SUSPEND;
}

static int fetch_path(char path[PATH_MAX + 1])
{
	int length = mm_in.m1_i1;

	if (length <= 0)
		return EINVAL;
	if (length > PATH_MAX)
		return ENAMETOOLONG;
	path[length] = '\0';
	return copy_from_caller(path, mm_in.m1_p1, length);
}

int do_exec(void)
{
	char path[PATH_MAX + 1];
	int result = fetch_path(path);

	if (result == OK)
		result = fetch_arguments((vir_bytes)mm_in.m1_p2, mm_in.m1_i2);
	if (result == OK)
		result = open_program(path);
	if (result != OK)
		return result;

	result = load(path);
	close_file();
	return result;
}
