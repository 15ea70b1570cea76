/* Programs that go wrong, or take all there is. Only they may suffer. */
#include <setjmp.h>
#include "program.h"

#define KERNEL_ADDRESS 0xC0100000
#define ALL_MEMORY_ADDRESS 0xD0200000
#define MEGABYTE (1 << 20)

#define INSTRUCTION(text) CHILD(__asm__ volatile(text : : : "eax", "ecx", "edx", "memory"))

static void poke(volatile vir_bytes address)
{
	*(volatile char *)address = 1;
}

TEST(a_wild_write_or_read)
{
	CHECK_KILLED(CHILD(poke((vir_bytes)NOWHERE)), SIGSEGV);
	CHECK_KILLED(CHILD(poke(0)), SIGSEGV);
	CHECK_KILLED(CHILD(poke(-1)), SIGSEGV);
	CHECK_KILLED(CHILD(poke(KERNEL_ADDRESS)), SIGSEGV);
	CHECK_KILLED(CHILD(poke(ALL_MEMORY_ADDRESS)), SIGSEGV);
	CHECK_KILLED(CHILD(_exit(*(volatile char *)KERNEL_ADDRESS)), SIGSEGV);
	CHECK_KILLED(CHILD(for (char *p = &(char){0};; p++) (void)*(volatile char *)p), SIGSEGV);
}

TEST(a_null_or_wild_call)
{
	CHECK_KILLED(INSTRUCTION("xor %%eax, %%eax; call *%%eax"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("mov $0xC0100000, %%eax; call *%%eax"), SIGSEGV);
}

TEST(a_privileged_instruction)
{
	CHECK_KILLED(INSTRUCTION("hlt"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("cli"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("out %%al, $0x20"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("mov %%eax, %%cr3"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("mov $0x10, %%eax; mov %%eax, %%ds"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("int $14"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("int $34"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("int $48"), SIGSEGV);
	CHECK_KILLED(INSTRUCTION("int $255"), SIGSEGV);
}

TEST(division_by_zero_and_other_exceptions)
{
	CHECK_KILLED(INSTRUCTION("xor %%ecx, %%ecx; div %%ecx"), SIGFPE);
	CHECK_KILLED(INSTRUCTION("mov $0x7F, %%al; inc %%al; into"), SIGFPE);
	CHECK_KILLED(INSTRUCTION("fninit"), SIGFPE);
	CHECK_KILLED(INSTRUCTION("ud2"), SIGILL);
	CHECK_KILLED(INSTRUCTION("int3"), SIGTRAP);
}

TEST(smsw_works_and_shows_that_there_is_no_floating_point)
{
	unsigned short word;

	__asm__("smsw %0" : "=r"(word));
	CHECK(word & 4);
}

TEST(odd_segments_and_flags_do_not_upset_the_kernel)
{
	CHECK_EXITS(INSTRUCTION("std; xor %%eax, %%eax; mov %%eax, %%ds; mov %%eax, %%es; int $33; cld"), 0);
}

static void recurse(volatile char *caller)
{
	volatile char frame[200] = {caller[0]};

	if (frame[0] == 0)
		recurse(frame);
	frame[1] = 0;
}

TEST(stack_overflow)
{
	CHECK_KILLED(CHILD(recurse("")), SIGSEGV);
	CHECK_KILLED(CHILD(catch(SIGSEGV); recurse("")), SIGSEGV);
	CHECK_KILLED(CHILD(catch(SIGALRM); alarm(1); __asm__ volatile("xor %esp, %esp; 1: jmp 1b")), SIGSEGV);
}

static jmp_buf recovery;

static void recover(int number)
{
	longjmp(recovery, number);
}

TEST(a_fault_can_be_caught_but_not_ignored_or_blocked)
{
	CHECK_KILLED(CHILD(signal(SIGSEGV, SIG_IGN); poke(0)), SIGSEGV);
	CHECK_KILLED(CHILD(catch(SIGSEGV); block(BIT(SIGSEGV)); poke(0)), SIGSEGV);

	signal(SIGSEGV, recover);
	int number = setjmp(recovery);
	if (number == 0)
		poke(0);
	CHECK_EQ(number, SIGSEGV);
}

TEST(calls_cannot_write_to_text_or_reach_past_the_process)
{
	int zero = open("/dev/zero", O_RDWR);

	CHECK_EQ(write(zero, "in the text", 11), 11);
	CHECK_ERR(read(zero, "in the text", 11), EFAULT);
	CHECK_ERR(read(zero, (void *)KERNEL_ADDRESS, 1), EFAULT);
	CHECK_ERR(write(zero, (void *)KERNEL_ADDRESS, 1), EFAULT);
	CHECK_ERR(write(STDOUT_FILENO, &zero, MEGABYTE), EFAULT);
	CHECK_ERR(write(STDOUT_FILENO, (void *)-1, 2), EFAULT);
}

/* The largest a_total, in pages, that exec can find room for. */
static int largest_program(void)
{
	struct program program = tiny_program(5);
	int fits = 1, too_big = 64 * MEGABYTE / PAGE_SIZE;

	while (too_big - fits > 1) {
		int middle = (fits + too_big) / 2;

		program.header.a_total = middle * PAGE_SIZE;
		install("probe", &program);
		int status = wait_status(CHILD(CHECK_ERR(exec_alone("probe"), ENOMEM)));
		*(status == 5 << 8 ? &fits : &too_big) = middle;
	}
	return fits;
}

static int fork_until_refused(void)
{
	int count = 0;

	for (pid_t pid; (pid = fork()) >= 0; count++)
		if (pid == 0)
			pause_for_ever();
	return count;
}

static void end_all_children(void)
{
	signal(SIGTERM, SIG_IGN);
	kill(0, SIGTERM);
	while (wait(NULL) > 0)
		continue;
	signal(SIGTERM, SIG_DFL);
}

TEST(a_full_process_table_refuses_fork_and_recovers)
{
	int count = fork_until_refused();

	CHECK_EQ(errno, EAGAIN);
	CHECK(count > NR_PROCS - 10);
	end_all_children();
	CHECK_EQ(fork_until_refused(), count);
	end_all_children();
}

TEST(a_fork_bomb_leaves_root_room_to_end_it)
{
	int before = largest_program();
	pid_t bomb = CHILD(setsid(); setuid(ALICE); for (;;) fork());

	sleep(2);
	CHECK_EXITS(CHILD(setuid(ALICE); CHECK_ERR(fork(), EAGAIN)), 0);
	CHECK_EXITS(CHILD(CHECK_OK(kill(-bomb, SIGKILL))), 0);
	CHECK_KILLED(bomb, SIGKILL);
	sleep(1);
	CHECK_ERR(kill(-bomb, 0), ESRCH);
	CHECK_EQ(largest_program(), before);
}

TEST(full_memory_refuses_fork_and_exec_and_recovers)
{
	struct program hog = tiny_program(0);
	int before = largest_program();

	CHECK(before > 55 * MEGABYTE / PAGE_SIZE);
	hog.header.a_total = before * PAGE_SIZE - MEGABYTE;
	memcpy(hog.text, PAUSE_CALL, 16);
	install("hog", &hog);
	CHILD(CHECK_OK(exec_alone("hog")));
	sleep(1);

	CHECK(fork_until_refused() < 20);
	CHECK_EQ(errno, ENOMEM);
	CHECK_ERR(exec_alone("/bin/sh"), ENOMEM);
	end_all_children();
	CHECK_EQ(largest_program(), before);
}

TEST(shared_text_outlives_its_first_owner_and_is_freed_with_its_last)
{
	int before = largest_program();
	pid_t first = CHILD(execl("/bin/sleep", "sleep", "9", NULL));
	sleep(1);
	pid_t second = CHILD(execl("/bin/sleep", "sleep", "2", NULL));
	sleep(1);

	end_child(first);
	CHECK(fork_until_refused() > 0);	/* overwrites whatever was freed */
	CHECK_EXITS(second, 0);
	end_all_children();
	CHECK_EQ(largest_program(), before);
}
