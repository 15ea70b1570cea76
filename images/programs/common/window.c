/* Agreeing on the measuring window. */
#include <unistd.h>
#include "window.h"

/* Long enough for everybody to wake from the last sleep below. */
#define WARM_UP_TICKS (2 * TICKS_PER_SECOND)

struct window await_members(int members, uint32_t ticks)
{
	struct sched_head head;

	while ((head = schedule_head()).members < members)
		sleep(1);
	return (struct window){ head.changed + WARM_UP_TICKS, head.changed + WARM_UP_TICKS + ticks };
}
