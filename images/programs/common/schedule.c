/* The three calls. The build supplies their numbers, which differ from system to system. */
#include <lib.h>
#include "report.h"
#include "schedule.h"

const char *const group_names[GROUP_COUNT] = { "base", "int", "cal", "io" };

int setprocgroup(pid_t pid, int group)
{
	message request = { 0 };

	request.m1_i1 = pid;
	request.m1_i2 = group;
	return _syscall(MM, CALL_SETPROCGROUP, &request);
}

int setschedule(int int_weight, int cal_weight, int io_weight, int policy)
{
	message request = { 0 };

	request.m2_i1 = int_weight;
	request.m2_i2 = cal_weight;
	request.m2_i3 = io_weight;
	request.m2_l1 = policy;
	return _syscall(MM, CALL_SETSCHEDULE, &request);
}

int getschedule(void *buffer, int bytes, uint32_t first_span)
{
	message request;

	request.m1_p1 = buffer;
	request.m1_i1 = bytes;
	request.m1_i2 = first_span;
	return _syscall(MM, CALL_GETSCHEDULE, &request);
}

struct sched_head schedule_head(void)
{
	struct sched_head head;

	if (getschedule(&head, sizeof head, 0) < 0)
		fail("GETSCHEDULE");
	return head;
}
