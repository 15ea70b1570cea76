/* Sending, blocking and catching signals, and the calls that they interrupt. */
#include "support.h"

static void set_action(int number, sighandler_t handler, sigset_t mask, int flags)
{
	CHECK_OK(sigaction(number, &(struct sigaction){handler, mask, flags}, NULL));
}

static sigset_t pending_now(void)
{
	sigset_t set;

	CHECK_OK(sigpending(&set));
	return set;
}

TEST(by_default_every_signal_but_sigchld_kills)
{
	for (int number = 1; number < SIGCHLD; number++)
		CHECK_KILLED(CHILD(raise(number)), number);
	CHECK_EXITS(CHILD(raise(SIGCHLD)), 0);
}

TEST(every_signal_but_sigkill_can_be_caught_or_ignored)
{
	for (int number = 1; number <= _NSIG; number++) {
		if (number == SIGKILL)
			continue;
		catch(number);
		raise(number);
		signal(number, SIG_IGN);
		raise(number);
		CHECK_EQ(caught[number], 1);
	}
	CHECK_ERR(signal(SIGKILL, count_signal), EINVAL);
	CHECK_ERR(signal(SIGKILL, SIG_IGN), EINVAL);
	CHECK_KILLED(CHILD(block(-1); CHECK(!(blocked_now() & BIT(SIGKILL))); raise(SIGKILL)), SIGKILL);
}

TEST(a_full_mask_reads_back_with_bit_0_and_without_sigkill)
{
	const sigset_t full = 2 * BIT(_NSIG) - 1;

	block(full);
	CHECK_EQ(blocked_now(), full & ~BIT(SIGKILL));
}

TEST(sigaction_reports_the_old_action_and_changes_nothing_on_error)
{
	struct sigaction action = {SIG_IGN, 0, 0}, old;

	set_action(SIGUSR1, count_signal, BIT(SIGINT), SA_NODEFER);
	CHECK_ERR(sigaction(0, &action, NULL), EINVAL);
	CHECK_ERR(sigaction(_NSIG + 1, &action, NULL), EINVAL);
	CHECK_ERR(sigaction(SIGUSR1, NOWHERE, NULL), EFAULT);
	CHECK_ERR(sigaction(SIGUSR1, &action, NOWHERE), EFAULT);
	CHECK_OK(sigaction(SIGUSR1, NULL, &old));
	CHECK(old.sa_handler == count_signal && old.sa_mask == BIT(SIGINT) && old.sa_flags == SA_NODEFER);
}

static sigset_t mask_in_handler;

static void note_mask(int number)
{
	count_signal(number);
	mask_in_handler = blocked_now();
}

TEST(a_handler_runs_with_its_mask_and_its_signal_blocked)
{
	block(BIT(SIGHUP));
	set_action(SIGUSR1, note_mask, BIT(SIGINT), 0);
	raise(SIGUSR1);
	CHECK_EQ(mask_in_handler, BIT(SIGHUP) | BIT(SIGINT) | BIT(SIGUSR1));
	CHECK_EQ(blocked_now(), BIT(SIGHUP));

	set_action(SIGUSR1, note_mask, 0, SA_NODEFER | SA_RESETHAND);
	raise(SIGUSR1);
	CHECK_EQ(mask_in_handler, BIT(SIGHUP));
	CHECK_EQ(signal(SIGUSR1, SIG_DFL), SIG_DFL);
}

TEST(sigprocmask_blocks_unblocks_and_sets)
{
	sigset_t old;

	block(BIT(SIGHUP) | BIT(SIGINT));
	CHECK_OK(sigprocmask(SIG_BLOCK, &(sigset_t){BIT(SIGTERM)}, &old));
	CHECK_EQ(old, BIT(SIGHUP) | BIT(SIGINT));
	CHECK_OK(sigprocmask(SIG_UNBLOCK, &(sigset_t){BIT(SIGHUP)}, NULL));
	CHECK_ERR(sigprocmask(3, &old, NULL), EINVAL);
	CHECK_EQ(blocked_now(), BIT(SIGINT) | BIT(SIGTERM));
}

TEST(blocked_signals_wait_and_arrive_once)
{
	catch(SIGUSR1);
	catch(SIGUSR2);
	block(BIT(SIGUSR1) | BIT(SIGUSR2));
	raise(SIGUSR1);
	raise(SIGUSR1);
	raise(SIGUSR2);
	CHECK_EQ(pending_now(), BIT(SIGUSR1) | BIT(SIGUSR2));
	CHECK_EQ(caught[SIGUSR1], 0);
	block(0);
	CHECK(caught[SIGUSR1] == 1 && caught[SIGUSR2] == 1);
	CHECK_EQ(pending_now() | blocked_now(), 0);
	CHECK_KILLED(CHILD(block(BIT(SIGTERM)); raise(SIGTERM); block(0)), SIGTERM);
}

TEST(ignoring_a_signal_discards_it)
{
	block(BIT(SIGTERM));
	raise(SIGTERM);
	signal(SIGTERM, SIG_IGN);
	signal(SIGTERM, SIG_DFL);
	CHECK_EQ(pending_now(), 0);
	block(0);
}

TEST(sigsuspend_swaps_the_mask_until_a_handler_has_run)
{
	set_action(SIGUSR1, note_mask, 0, 0);
	block(BIT(SIGUSR1) | BIT(SIGHUP));
	raise(SIGUSR1);
	CHECK_ERR(sigsuspend(&(sigset_t){BIT(SIGINT)}), EINTR);
	CHECK_EQ(mask_in_handler, BIT(SIGINT) | BIT(SIGUSR1));
	CHECK_EQ(blocked_now(), BIT(SIGUSR1) | BIT(SIGHUP));
}

TEST(alarm_rings_on_time_and_reports_what_was_left)
{
	CHECK_EQ(alarm(10), 0);
	spin(HZ + HZ / 2);
	CHECK_EQ(alarm(-1), 9);
	CHECK(alarm(0) > 365 * 24 * 3600);

	catch(SIGALRM);
	clock_t start = uptime();
	alarm(2);
	CHECK_ERR(pause(), EINTR);
	CHECK(uptime() - start >= 2 * HZ && uptime() - start <= 2 * HZ + 1);
	CHECK_EQ(alarm(0), 0);
	CHECK_KILLED(CHILD(signal(SIGALRM, SIG_DFL); alarm(1); for (;;) continue), SIGALRM);
}

TEST(an_alarm_dies_with_its_process)
{
	CHECK_EXITS(CHILD(alarm(1)), 0);
	CHECK_EXITS(CHILD(spin(2 * HZ)), 0);
}

TEST(a_caught_signal_interrupts_waiting_calls)
{
	int ends[2];
	char byte;

	catch(SIGALRM);
	SLEEPER();
	pipe(ends);
	alarm(1);
	CHECK_ERR(wait(NULL), EINTR);
	alarm(1);
	CHECK_ERR(read(ends[0], &byte, 1), EINTR);
	alarm(1);
	CHECK_ERR(read(STDIN_FILENO, &byte, 1), EINTR);
	CHECK_EQ(caught[SIGALRM], 3);
}

TEST(ignored_and_blocked_signals_interrupt_nothing)
{
	pid_t parent = getpid();

	signal(SIGUSR1, SIG_IGN);
	catch(SIGUSR2);
	block(BIT(SIGUSR2));
	pid_t child = CHILD(sleep(1); kill(parent, SIGUSR1); kill(parent, SIGUSR2); kill(parent, SIGCHLD); sleep(1));
	CHECK_EQ(wait(NULL), child);
}

TEST(sigchld_tells_of_a_death_without_spoiling_the_wait_for_it)
{
	catch(SIGCHLD);
	pid_t child = CHILD(sleep(1));
	CHECK_EQ(wait(NULL), child);
	CHECK_EQ(caught[SIGCHLD], 1);
}

TEST(kill_reaches_a_whole_group_and_no_other)
{
	pid_t member = SLEEPER(), outsider = SLEEPER(setsid());

	catch(SIGTERM);
	CHECK_OK(kill(0, SIGTERM));
	CHECK_EQ(caught[SIGTERM], 1);
	CHECK_KILLED(member, SIGTERM);
	CHECK_OK(kill(-outsider, SIGINT));
	CHECK_KILLED(outsider, SIGINT);
}

TEST(kill_everyone_means_everyone_that_the_sender_may_signal)
{
	pid_t alices = SLEEPER(setsid(); setuid(ALICE)), bobs = SLEEPER(setuid(BOB));

	CHECK_KILLED(CHILD(setuid(ALICE); kill(-1, SIGTERM)), SIGTERM);
	CHECK_KILLED(alices, SIGTERM);
	end_child(bobs);
}

TEST(kill_errors)
{
	pid_t bobs = SLEEPER(setsid(); setuid(BOB));

	CHECK_ERR(kill(bobs, -1), EINVAL);
	CHECK_ERR(kill(bobs, _NSIG + 1), EINVAL);
	CHECK_ERR(kill(29999, 0), ESRCH);
	CHECK_ERR(kill(-29999, 0), ESRCH);
	CHECK_OK(kill(bobs, 0));
	CHECK_EXITS(CHILD(setuid(ALICE); CHECK_ERR(kill(bobs, SIGTERM), EPERM); CHECK_ERR(kill(-bobs, 0), EPERM)), 0);
	end_child(bobs);
}

TEST(init_cannot_be_killed)
{
	CHECK_OK(kill(INIT_PID, SIGKILL));
	CHECK_OK(kill(INIT_PID, 0));
}

static void tamper(int number, int code, struct sigcontext *context)
{
	CHECK(number == SIGUSR1 && code == 0);
	context->sc_eflags |= 0x3000;	/* the right to use ports */
	context->sc_cs = 8;
	context->sc_ss = context->sc_ds = 16;
}

TEST(sigreturn_grants_no_privilege)
{
	set_action(SIGUSR1, (sighandler_t)(void *)tamper, 0, 0);
	raise(SIGUSR1);
	CHECK_KILLED(CHILD(raise(SIGUSR1); __asm__ volatile("cli")), SIGSEGV);
}

TEST(sigreturn_errors)
{
	CHECK_ERR(_syscall(MM, SIGRETURN, &(message){.m2_p1 = NOWHERE}), EFAULT);
	CHECK_ERR(sigreturn(&(struct sigcontext){.sc_mask = BIT(SIGINT)}), EINVAL);
	CHECK_EQ(blocked_now(), 0);
}

static unsigned compute(void)
{
	unsigned a = 1, b = 2, c = 3, d = 4;

	for (unsigned i = 0; i < 1000000; i++) {
		a += b ^ i;
		b = b * 33 + (a < c);
		c ^= d + a;
		d += c >> 3;
		__asm__ volatile("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d) : : "memory");
	}
	return a ^ b ^ c ^ d;
}

TEST(handlers_leave_a_computation_undisturbed)
{
	unsigned expected = compute();
	pid_t parent = getpid();

	catch(SIGUSR1);
	CHILD(for (;;) { kill(parent, SIGUSR1); spin(1); });
	CHECK_EQ(compute(), expected);
	CHECK(caught[SIGUSR1] >= 5);
}

/* Has MM find a kill in its line just ahead of the target's own call. New children run latest first, and here
 * not until sync waits for the disk; setgid then keeps MM waiting for FS. */
static pid_t signal_just_before(void (*call)(void), int number)
{
	write_file("file", "x", 1, 0644);
	sleep(1);	/* for a whole quantum */

	pid_t target = CHILD(call());
	CHILD(kill(target, number));
	CHILD(setgid(0));
	sync();
	return target;
}

static void block_then_unblock(void)
{
	block(BIT(SIGUSR1));
	CHECK(blocked_now() == BIT(SIGUSR1) && caught[SIGUSR1] == 0);
	block(0);
	CHECK_EQ(caught[SIGUSR1], 1);
}

static void pause_once(void)
{
	CHECK_ERR(pause(), EINTR);
}

static void exit_with_5(void)
{
	_exit(5);
}

TEST(a_signal_that_overtakes_a_request_to_mm)
{
	catch(SIGUSR1);
	CHECK_EXITS(signal_just_before(block_then_unblock, SIGUSR1), 0);
	CHECK_EXITS(signal_just_before(pause_once, SIGUSR1), 0);
	CHECK_KILLED(signal_just_before(exit_with_5, SIGKILL), SIGKILL);
}

/* MINIX 2's scheduler can leave the CPU for good to a process that does nothing but make calls. */
#define CALLER(...) CHILD(for (;;) { __VA_ARGS__; dawdle(); })

TEST(processes_can_be_killed_in_the_middle_of_any_call)
{
	for (int round = 0; round < 10; round++) {
		pid_t children[] = {
			CALLER(write_file("file", "x", 1, 0755); sync()),
			CALLER(execl("missing", "", NULL)),
			CALLER(getpid()),
			CALLER(uptime()),
		};

		spin(round + 6);
		for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
			end_child(children[(i + round) % ARRAY_LENGTH(children)]);
	}
}
