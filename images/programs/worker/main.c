/* int1, cal2, io3 and so on: joins the group in its name and works without end.
 * Given a window, it counts its own work in it instead: a witness that does not
 * rest on the kernel's bookkeeping.
 */
#include <string.h>
#include <unistd.h>
#include "../common/report.h"
#include "../common/window.h"
#include "loads.h"

#define USAGE "[cpu|calls|disk|think [MEMBERS TICKS]]"

static int group_in_name(const char *path)
{
	const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;

	for (int group = INT_GROUP; group < GROUP_COUNT; group++)
		if (strncmp(name, group_names[group], strlen(group_names[group])) == 0)
			return group;
	errx(2, "my name must start with int, cal or io");
}

/* Returns the work done until a round starts at the mark or later. */
static uint32_t work_until(const struct load *load, uint32_t mark)
{
	uint32_t work = 0;

	while (!has_reached(schedule_head().round_start, mark))
		work += load->step();
	return work;
}

/* Afterwards it sleeps, to let the others report even under a scheduler that would
 * starve them. Exiting would change their budgets.
 */
static _Noreturn void measure(const struct load *load, int members, int ticks)
{
	struct window window = await_members(members, ticks);

	work_until(load, window.from);
	longest_wake = 0;
	uint32_t work = work_until(load, window.until);
	log_line("@work pid=%d load=%s count=%u wake=%u", getpid(), load->name, work, longest_wake);
	for (;;)
		pause();
}

int main(int argc, char **argv)
{
	const struct load *load = load_named(argc > 1 ? argv[1] : "cpu");
	bool has_window = argc == 4 && whole_number(argv[2]) > 0 && whole_number(argv[3]) > 0;

	if (!load || (argc > 2 && !has_window))
		usage(USAGE);
	if (setprocgroup(0, group_in_name(argv[0])) < 0)
		fail(argv[0]);
	if (has_window)
		measure(load, whole_number(argv[2]), whole_number(argv[3]));
	for (;;)
		load->step();
}
