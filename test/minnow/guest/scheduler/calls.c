/* The scheduler's three calls: what they do, and that a refused one changes nothing. */
#include <lib.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"
#include "../programs/common/schedule.h"

#define USER 7

struct snapshot {
	struct sched_head head;
	struct sched_proc proc[16];
};

/* Raw messages, so that the layouts in docs/scheduler.md are tested too. */
static int set_group(int pid, int group)
{
	message m = { 0 };

	m.m1_i1 = pid;
	m.m1_i2 = group;
	return _syscall(MM, SETPROCGROUP, &m);
}

static int set_schedule(int a, int b, int c, int policy)
{
	message m = { 0 };

	m.m2_i1 = a;
	m.m2_i2 = b;
	m.m2_i3 = c;
	m.m2_l1 = policy;
	return _syscall(MM, SETSCHEDULE, &m);
}

static int get_schedule(void *buffer, int bytes)
{
	message m = { 0 };

	m.m1_p1 = buffer;
	m.m1_i1 = bytes;
	return _syscall(MM, GETSCHEDULE, &m);
}

static struct snapshot now(void)
{
	struct snapshot snapshot;

	CHECK_OK(get_schedule(&snapshot, sizeof snapshot));
	return snapshot;
}

static struct sched_proc entry_of(int pid)
{
	struct snapshot snapshot = now();

	for (int i = 0; i < snapshot.head.procs; i++)
		if (snapshot.proc[i].pid == pid)
			return snapshot.proc[i];
	CHECK(!"the snapshot lists the process");
	abort();
}

static void check_unchanged(const struct snapshot *before)
{
	struct snapshot after = now();

	CHECK_EQ(after.head.changed, before->head.changed);
	CHECK_EQ(after.head.policy, before->head.policy);
	CHECK_EQ(memcmp(after.head.weight, before->head.weight, sizeof after.head.weight), 0);
	for (int i = 0; i < before->head.procs; i++) {
		CHECK_EQ(after.proc[i].group, before->proc[i].group);
		CHECK_EQ(after.proc[i].budget, before->proc[i].budget);
	}
}

TEST(the_calls_take_the_next_free_numbers)
{
	CHECK_EQ(SETPROCGROUP, 78);
	CHECK_EQ(SETSCHEDULE, 79);
	CHECK_EQ(GETSCHEDULE, 80);
	for (int call = SETPROCGROUP; call <= GETSCHEDULE; call++) {
		message m = { 0 };

		CHECK_ERR(_syscall(FS, call, &m), ENOSYS);
	}
}

TEST(a_child_starts_in_base_with_one_quantum)
{
	CHECK_OK(set_group(0, INT_GROUP));
	pid_t child = CHILD(pause());
	struct sched_proc entry = entry_of(child);

	CHECK_EQ(entry.group, BASE_GROUP);
	CHECK_EQ(entry.budget, 1);
	CHECK_EQ(entry.counter + entry.user + entry.sys, 6);
	CHECK_EQ(entry_of(getpid()).budget, 5);
}

HELPER(own_group)
{
	return entry_of(getpid()).group;
}

TEST(exec_keeps_the_group)
{
	CHECK_EXITS(CHILD(set_group(0, CAL_GROUP), execl(self_path, self_path, "own_group", NULL)), CAL_GROUP);
}

TEST(budgets_follow_members_that_join_leave_and_die)
{
	pid_t other = CHILD(pause());

	CHECK_OK(set_group(0, INT_GROUP));
	CHECK_OK(set_group(other, INT_GROUP));
	CHECK_EQ(entry_of(getpid()).budget + entry_of(other).budget, 5);
	CHECK_OK(set_group(other, BASE_GROUP));
	CHECK_EQ(entry_of(getpid()).budget, 5);
	CHECK_OK(set_group(other, INT_GROUP));
	CHECK_OK(kill(other, SIGKILL));
	CHECK_EQ(entry_of(getpid()).budget, 5);
	CHECK_ERR(set_group(other, IO_GROUP), ESRCH);	/* a zombie by now */
}

TEST(a_bad_group_or_pid_changes_nothing)
{
	struct snapshot before = now();
	int groups[] = { -1, 4, 257, INT_MIN, INT_MAX }, pids[] = { -1, -2, 29999, 65537, INT_MIN, INT_MAX };

	for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
		CHECK_ERR(set_group(0, groups[i]), EINVAL);
	for (size_t i = 0; i < sizeof pids / sizeof *pids; i++)
		CHECK_ERR(set_group(pids[i], INT_GROUP), ESRCH);
	check_unchanged(&before);
}

TEST(a_user_moves_only_its_own_processes)
{
	pid_t roots = CHILD(pause());

	CHECK_OK(setuid(USER));
	pid_t own = CHILD(pause());
	struct snapshot before = now();

	CHECK_ERR(set_group(roots, IO_GROUP), EPERM);
	CHECK_ERR(set_group(1, IO_GROUP), EPERM);
	check_unchanged(&before);
	CHECK_OK(set_group(own, IO_GROUP));
	CHECK_EQ(entry_of(own).group, IO_GROUP);
}

TEST(bad_weights_or_a_bad_policy_change_nothing)
{
	struct snapshot before = now();

	CHECK_ERR(set_schedule(0, 2, 1, 0), EINVAL);
	CHECK_ERR(set_schedule(3, 101, 1, 0), EINVAL);
	CHECK_ERR(set_schedule(3, 2, -1, SMOOTH_POLICY), EINVAL);
	CHECK_ERR(set_schedule(3, 2, 1, 3), EINVAL);
	CHECK_ERR(set_schedule(0, 0, 0, -1), EINVAL);
	check_unchanged(&before);
}

TEST(anyone_may_recompute_but_only_root_changes_settings)
{
	CHECK_EXITS(CHILD(
		CHECK_OK(setuid(USER));
		struct snapshot before = now();
		CHECK_OK(set_schedule(0, 0, 0, 0));
		CHECK_ERR(set_schedule(1, 1, 1, 0), EPERM);
		CHECK_ERR(set_schedule(0, 0, 0, SMOOTH_POLICY), EPERM);
		check_unchanged(&before)
	), 0);

	CHECK_OK(set_schedule(100, 10, 1, SMOOTH_POLICY));
	struct sched_head head = now().head;
	CHECK_OK(set_schedule(5, 2, 1, COUNTER_POLICY));
	CHECK_EQ(head.weight[INT_GROUP], 100);
	CHECK_EQ(head.weight[CAL_GROUP], 10);
	CHECK_EQ(head.policy, SMOOTH_POLICY);
}

TEST(a_bad_buffer_is_refused_and_a_good_one_is_not_overrun)
{
	unsigned char buffer[400];

	memset(buffer, 0xAA, sizeof buffer);
	CHECK_ERR(get_schedule(NULL, sizeof buffer), EFAULT);
	CHECK_ERR(get_schedule((void *)0xC0100000, sizeof buffer), EFAULT);
	CHECK_ERR(get_schedule((void *)-64, sizeof buffer), EFAULT);
	CHECK_ERR(get_schedule(buffer, INT_MAX), EFAULT);
	CHECK_ERR(get_schedule(buffer, -1), EFAULT);
	CHECK_ERR(get_schedule(buffer, sizeof(struct sched_head) - 1), EFAULT);
	CHECK_EQ(buffer[0], 0xAA);

	for (int bytes = sizeof(struct sched_head); bytes < (int)sizeof buffer; bytes++) {
		CHECK_OK(get_schedule(buffer, bytes));
		CHECK_EQ(buffer[bytes], 0xAA);
	}
}
