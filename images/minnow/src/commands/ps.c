/* ps: lists processes, and with -a the tasks and servers too. */
#include <minix/type.h>
#include <time.h>
#include "tool.h"

#define TABLE "/dev/ps"
#define MAX_ENTRIES 256

static void show(const struct ps_entry *entry)
{
	char id[sizeof "(-2147483648)"];
	long ticks = entry->ps_user_time + entry->ps_sys_time;

	/* As in the F1 dump, a task or a server goes by its slot. */
	sprintf(id, entry->ps_pid ? "%d" : "(%d)", entry->ps_pid ? entry->ps_pid : entry->ps_slot);
	printf("%5s %c %-8s %5luK %5ld.%02ld %s\n", id, entry->ps_runnable ? 'R' : 'S',
	       *entry->ps_waits_for ? entry->ps_waits_for : "-", entry->ps_size / 1024, ticks / CLK_TCK,
	       ticks % CLK_TCK * 100 / CLK_TCK, entry->ps_name);
}

int main(int argc, char **argv)
{
	static struct ps_entry entries[MAX_ENTRIES];
	bool all = read_flags(argc, argv, "a", 0, "[-a]");
	int fd = open(TABLE, O_RDONLY);
	/* One read, so that all rows are from one moment. */
	ssize_t bytes = fd < 0 ? -1 : read(fd, entries, sizeof entries);

	if (bytes < 0)
		return warn(TABLE);
	puts("  PID S WAITS      SIZE  SECONDS COMMAND");
	for (size_t i = 0; i < bytes / sizeof *entries; i++)
		if (all || entries[i].ps_pid)
			show(&entries[i]);
	return finish_output(0);
}
