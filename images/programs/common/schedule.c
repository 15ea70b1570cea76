/* The three calls. The build supplies their numbers, which differ from system to system. */
#include <errno.h>
#include <lib.h>
#include <stddef.h>
#include "report.h"
#include "schedule.h"

#define ASK_POLICY_NAME (-0x4E414D45)	/* in place of GETSCHEDULE's size */
#define POLICY_NAME_BYTES 32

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

const char *policy_name(int policy)
{
	static char name[POLICY_NAME_BYTES + 1];

	if (getschedule(name, ASK_POLICY_NAME, policy) == 0)
		return name;
	if (errno == EINVAL)
		return NULL;
	if (errno != EFAULT)
		fail("GETSCHEDULE");

	/* A kernel that does not know the question has just these two. */
	return policy == COUNTER_POLICY ? "counter" : policy == SMOOTH_POLICY ? "smooth" : NULL;
}

struct sched_head schedule_head(void)
{
	struct sched_head head;

	if (getschedule(&head, sizeof head, 0) < 0)
		fail("GETSCHEDULE");
	return head;
}
