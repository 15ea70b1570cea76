/* The four loads: cpu, calls, disk and think. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/times.h>
#include <unistd.h>
#include "../common/report.h"
#include "../common/schedule.h"
#include "loads.h"

#define LOOPS_PER_UNIT 1000
#define CALLS_PER_STEP 32
#define DISK_BYTES 1024

uint32_t longest_wake;

static void spin(uint32_t units)
{
	uint32_t value = units;

	for (uint32_t loops = units * LOOPS_PER_UNIT; loops > 0; loops--) {
		value += loops;
		__asm__ volatile("" : "+r"(value));	/* keeps the compiler from solving the sum */
	}
}

/* Counts are read between steps. Steps of random length keep the rounding errors
 * of different processes from all pointing the same way.
 */
static uint32_t cpu_step(void)
{
	static uint32_t random;

	if (random == 0)
		random = getpid();
	random = random * 69069 + 1;
	uint32_t units = 5 + (random >> 29);
	spin(units);
	return units;
}

/* Through MM to the clock task and back. Calls to FS would stall while it waits for the disk. */
static uint32_t calls_step(void)
{
	for (int i = 0; i < CALLS_PER_STEP; i++)
		alarm(0);
	return CALLS_PER_STEP;
}

/* The file loses its name at once, so a killed process leaves nothing behind. */
static int open_scratch_file(void)
{
	char path[32];

	snprintf(path, sizeof path, "/tmp/load%d", getpid());
	int file = open(path, O_RDWR | O_CREAT | O_TRUNC, 0600);
	if (file < 0 || unlink(path) < 0)
		fail(path);
	return file;
}

static uint32_t disk_step(void)
{
	static char written[DISK_BYTES], read_back[DISK_BYTES];
	static int file = -1;

	if (file < 0)
		file = open_scratch_file();
	char mark = written[0] + 1;
	memset(written, mark, DISK_BYTES);
	errno = EIO;	/* stands if a transfer is short or the bytes differ */
	if (lseek(file, 0, SEEK_SET) != 0 || write(file, written, DISK_BYTES) != DISK_BYTES)
		fail("disk write");
	sync();
	if (lseek(file, 0, SEEK_SET) != 0 || read(file, read_back, DISK_BYTES) != DISK_BYTES
			|| read_back[0] != mark || read_back[DISK_BYTES - 1] != mark)
		fail("disk read");
	return 1;
}

static clock_t own_ticks(void)
{
	struct tms now;

	times(&now);
	return now.tms_utime + now.tms_stime;
}

/* Sleeps a second, then computes until the clock has billed it a tick. */
static uint32_t think_step(void)
{
	uint32_t due = schedule_head().uptime + TICKS_PER_SECOND;

	sleep(1);
	int32_t late = schedule_head().uptime - due;
	if (late > (int32_t)longest_wake)
		longest_wake = late;

	for (clock_t start = own_ticks(); own_ticks() == start;)
		spin(2);
	return 1;
}

const struct load *load_named(const char *name)
{
	static const struct load loads[] = {
		{ "cpu", cpu_step }, { "calls", calls_step }, { "disk", disk_step }, { "think", think_step },
	};

	for (size_t i = 0; i < sizeof loads / sizeof *loads; i++)
		if (strcmp(name, loads[i].name) == 0)
			return &loads[i];
	return NULL;
}
