/* fork, exit, wait, ids, sessions, times and brk. */
#include "support.h"

static int variable = 1;

TEST(fork_gives_the_child_its_own_copy)
{
	pid_t parent = getpid();
	char *heap = strcpy(malloc(8), "heap");
	volatile int local = 2;
	pid_t child = CHILD(
		CHECK_EQ(getppid(), parent);
		CHECK(getpid() != parent);
		CHECK_EQ(variable + local, 3);
		CHECK_STR(heap, "heap");
		variable = local = heap[0] = 9
	);

	CHECK_EXITS(child, 0);
	CHECK_EQ(variable + local, 3);
	CHECK_STR(heap, "heap");
}

TEST(a_child_inherits_handlers_and_mask_but_no_alarm_or_pending_signal)
{
	catch(SIGUSR1);
	block(BIT(SIGUSR1));
	raise(SIGUSR1);
	alarm(100);
	CHECK_EXITS(CHILD(
		CHECK_EQ(alarm(0), 0);
		CHECK_EQ(blocked_now(), BIT(SIGUSR1));
		block(0);
		CHECK_EQ(caught[SIGUSR1], 0);
		raise(SIGUSR1);
		CHECK_EQ(caught[SIGUSR1], 1)
	), 0);
}

TEST(wait_reports_the_low_byte_of_the_exit_code)
{
	int status;
	pid_t child = CHILD(_exit(0x1234));

	CHECK_EQ(wait(&status), child);
	CHECK_EQ(status, 0x3400);
	CHECK_ERR(wait(&status), ECHILD);
}

TEST(waitpid_picks_by_pid_and_by_group)
{
	pid_t outsider = SLEEPER(setsid());
	pid_t first = CHILD(), second = CHILD();

	CHECK_EQ(waitpid(second, NULL, WUNTRACED), second);
	kill(outsider, SIGKILL);
	CHECK_EQ(waitpid(0, NULL, 0), first);
	CHECK_ERR(waitpid(0, NULL, 0), ECHILD);
	CHECK_EQ(waitpid(-outsider, NULL, 0), outsider);
}

TEST(waitpid_need_not_wait)
{
	pid_t child = SLEEPER();

	CHECK_EQ(waitpid(-1, NULL, WNOHANG), 0);
	kill(child, SIGTERM);
	CHECK_EQ(waitpid(-1, NULL, WNOHANG), child);
}

TEST(waitpid_errors)
{
	SLEEPER();
	CHECK_ERR(waitpid(INIT_PID, NULL, 0), ECHILD);
	CHECK_ERR(waitpid(getpid(), NULL, 0), ECHILD);
	CHECK_ERR(waitpid(-29999, NULL, 0), ECHILD);
	CHECK_ERR(waitpid(-1, NULL, 4), EINVAL);
}

TEST(init_adopts_and_collects_orphans)
{
	int report[2];
	pid_t seen[2];

	pipe(report);
	CHECK_EXITS(CHILD(CHILD(sleep(1); write(report[1], (pid_t[]){getpid(), getppid()}, sizeof seen))), 0);
	CHECK_EQ(read(report[0], seen, sizeof seen), sizeof seen);
	CHECK_EQ(seen[1], INIT_PID);
	sleep(1);
	CHECK_ERR(kill(seen[0], 0), ESRCH);
}

TEST(times_counts_children_once_they_are_waited_for)
{
	struct tms used;
	pid_t child = CHILD(CHECK_EXITS(CHILD(spin(20)), 0); spin(10));

	sleep(1);
	times(&used);
	CHECK_EQ(used.tms_cutime + used.tms_cstime, 0);
	CHECK_EXITS(child, 0);
	times(&used);
	CHECK(used.tms_cutime + used.tms_cstime >= 30 && used.tms_cutime + used.tms_cstime <= 33);
	CHECK(used.tms_cutime > used.tms_cstime);
	CHECK(used.tms_utime + used.tms_stime <= 2);
}

TEST(the_work_of_servers_is_billed_as_system_time)
{
	struct tms used;

	for (clock_t end = uptime() + HZ; times(&used) < end;)
		continue;
	CHECK(used.tms_stime > used.tms_utime);
	CHECK(used.tms_stime + used.tms_utime >= HZ - 1);
}

TEST(setuid_and_setgid)
{
	CHECK_ERR(_syscall(MM, SETUID, &(message){.m1_i1 = 0x10000}), EINVAL);
	CHECK_ERR(_syscall(MM, SETGID, &(message){.m1_i1 = -1}), EINVAL);
	CHECK_OK(setgid(BOB));
	CHECK_OK(setuid(ALICE));
	CHECK(getuid() == ALICE && geteuid() == ALICE && getgid() == BOB && getegid() == BOB);
	CHECK_ERR(setuid(0), EPERM);
	CHECK_ERR(setgid(0), EPERM);
	CHECK_OK(setuid(ALICE));
	CHECK_OK(setgid(BOB));

	struct stat made;
	CHECK_OK(fstat(creat("file", 0600), &made));
	CHECK(made.st_uid == ALICE && made.st_gid == BOB);
}

TEST(setsid_starts_a_group_unless_the_caller_leads_one)
{
	pid_t leader = getpid();

	CHECK_EQ(getpgrp(), leader);
	CHECK_ERR(setsid(), EPERM);
	CHECK_EXITS(CHILD(CHECK_EQ(getpgrp(), leader); CHECK_EQ(setsid(), getpid()); CHECK_EQ(getpgrp(), getpid())), 0);
}

TEST(a_leader_without_a_terminal_hangs_nobody_up)
{
	int report[2];

	pipe(report);
	CHECK_EXITS(CHILD(setsid(); CHILD(sleep(1); write(report[1], "", 1))), 0);
	close(report[1]);
	CHECK_EQ(read(report[0], &(char){0}, 1), 1);
}

TEST(brk_moves_the_end_of_usable_memory)
{
	char *start = sbrk(0);
	int zero = open("/dev/zero", O_RDONLY);

	CHECK_OK(brk(start + 5 * PAGE_SIZE));
	memset(start, 1, 5 * PAGE_SIZE);
	CHECK_EQ(read(zero, start, 5 * PAGE_SIZE), 5 * PAGE_SIZE);
	CHECK_ERR(read(zero, start, 6 * PAGE_SIZE), EFAULT);
	CHECK_OK(brk(start));
	CHECK_ERR(read(zero, start, 5 * PAGE_SIZE), EFAULT);
}

TEST(brk_stops_short_of_stack_and_text)
{
	char local, *start = sbrk(0);

	CHECK_ERR(brk(&local), ENOMEM);
	CHECK_ERR(brk((void *)-1), ENOMEM);
	CHECK_ERR(brk((void *)16), ENOMEM);
	CHECK_EQ(sbrk(0), start);

	while (sbrk(64) != (void *)-1)
		continue;
	CHECK(&local - (char *)sbrk(0) < 3 * PAGE_SIZE);
	catch(SIGUSR1);
	raise(SIGUSR1);
	CHECK_EQ(caught[SIGUSR1], 1);
}

TEST(reboot_errors)
{
	CHECK_ERR(reboot(7), EINVAL);
	setuid(ALICE);
	CHECK_ERR(reboot(RBT_HALT), EPERM);
}

TEST(calls_that_mm_does_not_serve)
{
	static const int numbers[] = {-1, 0, READ, PTRACE, SIGNAL, HARD_INT, UNPAUSE, EXEC_OPEN, SVRCTL, NCALLS, 1 << 20};

	for (unsigned i = 0; i < ARRAY_LENGTH(numbers); i++)
		CHECK_ERR(_syscall(MM, numbers[i], &(message){0}), ENOSYS);
}

TEST(a_user_may_only_exchange_with_the_servers)
{
	static const int partners[] = {SYSTASK, CLOCK, TTY, IDLE, HARDWARE, INIT_PROC_NR, ANY, NR_PROCS, -1000};
	message m = {.m_type = GETPID};

	for (unsigned i = 0; i < ARRAY_LENGTH(partners); i++)
		CHECK_EQ(sendrec(partners[i], &m), -EPERM);
	CHECK_EQ(send(MM, &m), -EPERM);
	CHECK_EQ(receive(MM, &m), -EPERM);
	CHECK_EQ(sendrec(MM, NOWHERE), -EFAULT);
	CHECK_EQ(sendrec(MM, (message *)-8), -EFAULT);
	CHECK_EQ(sendrec(MM, (message *)16), -EFAULT);
}

TEST(the_kernel_says_who_sent_a_message)
{
	message m = {.m_source = INIT_PROC_NR, .m_type = GETPID};

	CHECK_EQ(sendrec(MM, &m), 0);
	CHECK_EQ(m.m_source, MM);
	CHECK_EQ(m.m_type, getpid());
}

TEST(processes_that_compute_take_turns_of_equal_length)
{
	pid_t children[3];
	struct tms used;
	clock_t before = 0;

	for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
		children[i] = CHILD(for (;;) continue);
	sleep(3);
	for (unsigned i = 0; i < ARRAY_LENGTH(children); i++) {
		end_child(children[i]);
		times(&used);
		CHECK(abs(used.tms_cutime - before - HZ) <= 12);
		before = used.tms_cutime;
	}
}

TEST(a_process_that_wakes_goes_to_the_front)
{
	for (int i = 0; i < 8; i++)
		CHILD(for (;;) continue);

	clock_t start = uptime();
	sleep(1);
	CHECK(uptime() - start <= HZ + 1);
}
