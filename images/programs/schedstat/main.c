/* schedstat: prints what the scheduler knows, in the format of docs/log-format.md. */
#include <unistd.h>
#include "../common/report.h"
#include "../common/window.h"
#include "schedstat.h"

#define USAGE "[-t] [-i SECONDS [-n COUNT]]\n       schedstat -w TICKS [-m MEMBERS]"
#define FORMAT_VERSION 1
#define COLLECT_SECONDS 25	/* the kernel's ring holds 34 s at the least */
#define REPORT_SECONDS 3	/* for the test programs to print their own counts */

static struct snapshot snapshot;

static void print_now(bool with_trace)
{
	take_snapshot(&snapshot);
	if (with_trace)
		print_trace(snapshot.head.uptime);
	print_snapshot(&snapshot);
}

/* A count of 0 goes on for ever. */
static void watch(int seconds, int count, bool with_trace)
{
	print_now(with_trace);
	for (int printed = 1; printed != count; printed++) {
		sleep(seconds);
		print_now(with_trace);
	}
}

/* While the window is open it prints nothing and seldom wakes, so as to leave the measurement alone. */
static void measure(uint32_t ticks, int members)
{
	struct window window = await_members(members, ticks);

	take_snapshot(&snapshot);
	if (members == 0)
		window = (struct window){ snapshot.head.uptime, snapshot.head.uptime + ticks };
	log_line("@window from=%u until=%u reports=%d", window.from, window.until, members);
	print_snapshot(&snapshot);

	while (!has_reached(snapshot.head.round_start, window.until)) {
		int left = (int32_t)(window.until - snapshot.head.uptime) / TICKS_PER_SECOND;
		int seconds = (left > 0 ? left : 0) + REPORT_SECONDS;

		sleep(seconds < COLLECT_SECONDS ? seconds : COLLECT_SECONDS);
		take_snapshot(&snapshot);
	}
	sleep(REPORT_SECONDS);
	print_now(true);
}

static int positive_number(const char *text)
{
	if (whole_number(text) < 1)
		usage(USAGE);
	return whole_number(text);
}

int main(int argc, char **argv)
{
	int seconds = 0, count = 0, ticks = 0, members = 0, option;
	bool with_trace = false;

	while ((option = getopt(argc, argv, "ti:n:w:m:")) != -1) {
		switch (option) {
		case 't': with_trace = true; break;
		case 'i': seconds = positive_number(optarg); break;
		case 'n': count = positive_number(optarg); break;
		case 'w': ticks = positive_number(optarg); break;
		case 'm': members = positive_number(optarg); break;
		default: usage(USAGE);
		}
	}
	if (optind != argc || (count && !seconds) || (members && !ticks) || (ticks && seconds))
		usage(USAGE);

	schedule_head();	/* on a kernel without the calls, fail before the log begins */
	log_line("@schedstat %d", FORMAT_VERSION);
	if (ticks)
		measure(ticks, members);
	else
		watch(seconds, seconds ? count : 1, with_trace);
	log_line("@end uptime=%u", snapshot.head.uptime);
	return 0;
}
