/* The @settings, @snapshot and @proc lines. */
#include <stdio.h>
#include "../common/report.h"
#include "schedstat.h"

/* Anything that could be taken for a separator or the start of a line becomes %XX. */
static void escape_name(char *out, const struct sched_proc *proc)
{
	for (size_t i = 0; i < sizeof proc->name && proc->name[i] != '\0'; i++) {
		unsigned char c = proc->name[i];

		if (c <= ' ' || c > '~' || c == '%' || c == '@')
			out += snprintf(out, sizeof "%XX", "%%%02X", c);
		else
			*out++ = c;
	}
	*out = '\0';
}

void print_snapshot(const struct snapshot *snapshot)
{
	const struct sched_head *head = &snapshot->head;
	const struct sched_proc *proc = (const struct sched_proc *)snapshot->records;
	const char *policy = policy_name(head->policy);
	char name[3 * sizeof proc->name + 1];

	log_line("@settings policy=%s weights=%d:%d:%d quantum=%d slots=%d",
		policy ? policy : "unnamed",
		head->weight[INT_GROUP], head->weight[CAL_GROUP], head->weight[IO_GROUP], head->quantum, head->slots);
	log_line("@snapshot uptime=%u changed=%u procs=%d", head->uptime, head->changed, head->procs);
	for (int i = 0; i < head->procs; i++, proc++) {
		escape_name(name, proc);
		log_line("@proc %d %s %d %d %u %u %s", proc->pid, group_names[proc->group],
			proc->budget, proc->counter, proc->user, proc->sys, name);
	}
}
