/* Collecting the kernel's trace, and the @trace lines. Copying spans costs next to
 * nothing and printing them does not, so they are held until asked for.
 */
#include <stdio.h>
#include <string.h>
#include "../common/report.h"
#include "schedstat.h"

#define HELD_SPANS 32768	/* nine minutes, even with a new span every tick */

static struct sched_span held[HELD_SPANS];
static uint32_t oldest, next;	/* span numbers: held ones are oldest to next - 1 */
static char line[LOG_LINE_MAX + 1];
static size_t line_length;

static void flush_line(void)
{
	if (line_length > 0)
		log_line("%s", line);
	line_length = 0;
}

static void print_span(const struct sched_span *span, uint32_t end)
{
	char item[32];

	if (end == span->start)
		return;
	size_t length = snprintf(item, sizeof item, " %d.%x.%u", span->pid, span->flags, end - span->start);
	if (line_length + length > LOG_LINE_MAX)
		flush_line();
	if (line_length == 0)
		line_length = snprintf(line, sizeof line, "@trace %u", span->start);
	memcpy(line + line_length, item, length + 1);
	line_length += length;
}

/* A span ends where the next begins, so the newest has to stay. */
static void print_all_but(uint32_t keep)
{
	for (; next - oldest > keep; oldest++)
		print_span(&held[oldest % HELD_SPANS], held[(oldest + 1) % HELD_SPANS].start);
}

static void hold_spans(const struct snapshot *snapshot)
{
	const struct sched_head *head = &snapshot->head;
	const struct sched_span *span = (const void *)(snapshot->records + head->procs * sizeof(struct sched_proc));

	/* The kernel has overwritten spans that we never saw. The log shows the gap. */
	if (head->first_span != next) {
		print_all_but(1);
		flush_line();
		oldest = next = head->first_span;
	}
	print_all_but(HELD_SPANS - head->spans);
	/* The kernel never gives spans from both ends of its ring, and ours is a multiple of that. */
	memcpy(&held[next % HELD_SPANS], span, head->spans * sizeof *span);
	next += head->spans;
}

/* Afterwards the held trace leads right up to the snapshot. */
void take_snapshot(struct snapshot *snapshot)
{
	do {
		if (getschedule(snapshot, sizeof *snapshot, next) < 0)
			fail("schedstat");
		hold_spans(snapshot);
	} while (snapshot->head.spans_left > 0);
}

void print_trace(uint32_t uptime)
{
	if (oldest == next)
		return;
	print_all_but(1);

	/* The newest span may go on. Its rest is printed next time, without starting a round again. */
	struct sched_span *newest = &held[oldest % HELD_SPANS];
	print_span(newest, uptime);
	flush_line();
	newest->start = uptime;
	newest->flags &= ~SPAN_STARTS_ROUND;
}
