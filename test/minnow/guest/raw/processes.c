/* The trap, the requests to MM, executables and the exec frame, by their offsets. */
#include "raw.h"

static int header[8];

TEST(users_may_only_send_and_receive_with_the_servers)
{
	static const int strangers[] = { 2, -2, -3, 0x7ace, 9999 };
	int message[9];

	for (int i = 0; i < 5; i++) {
		message[1] = 20;
		TRUE(trap(strangers[i], message, 3) != 0);
	}
	for (int operation = 0; operation <= 4; operation++) {
		message[1] = 20;
		SAME(trap(0, message, operation) == 0, operation == 3);
	}
}

TEST(fork_exit_and_wait)
{
	int parent = MM(20);
	int child = CHILD(MM(20); SAME(REPLY(8), parent); MM(1, 8, 0x1234));

	SAME(MM(7), child);
	SAME(REPLY(8) & 0xffff, 0x3400);
	SAME(MM(7), -10);
	child = CHILD(MM(29));
	SAME(MM(11, 8, child, 12, 1), 0);
	SAME(MM(11, 8, -1, 12, 3), 0);
	SAME(MM(37, 8, child, 12, 9), 0);
	SAME(status_of(child), 9);
}

TEST(ids_and_sessions)
{
	int pid = MM(20);

	TRUE(MM(63) != pid);
	SAME(MM(62), pid);
	SAME(MM(63), pid);
	SAME(MM(46, 8, 7), 0);
	SAME(MM(23, 8, 300), 0);
	TRUE(MM(24) == 300 && REPLY(8) == 300);
	TRUE(MM(47) == 7 && REPLY(8) == 7);
	SAME(MM(23, 8, 0), -1);
	SAME(MM(76, 8, 0), -1);
}

TEST(the_break_grows_from_the_bss_to_nearly_the_total)
{
	char *end = bss_start + 3000, *stack = (char *)&end;

	for (char *at = bss_start; at < end; at++)
		SAME(*at, 0);
	TRUE((char *)first_esp > end + 19000 && (char *)first_esp < end + 20001 + 4 * 4096);
	SAME(MM(17, 20, P(end + 1001)), 0);
	SAME(REPLY(28), end + 1001);
	SAME(MM(17, 20, P(stack + 16)), -12);
	SAME(MM(17, 20, -1), -12);

	/* MINIX 2's programs get little room, and must be able to use nearly all that their header asks for. */
	SAME(MM(17, 20, P(end + 19000)), 0);
	for (char *at = end; at < end + 19000; at++)
		*at = 'x';
	SAME(FS(4, 8, create("file", 0600), 12, 10000, 20, P(end)), 10000);
	SAME(status_of(CHILD(SAME(end[18999], 'x'))), 0);
	SAME(MM(17, 20, P(end)), 0);
}

static int __attribute__((noinline)) descend(int depth)
{
	volatile char room[1000];

	room[0] = depth;
	return depth ? descend(depth - 1) + room[0] : FS(3, 8, m3(5, arguments[0], 0), 12, 900, 20, P(room));
}

TEST(the_stack_grows_without_being_asked)
{
	SAME(descend(15), 900 + 15 * 16 / 2);
}

/* The other end of `run`. Exits with the effective user id. */
void report_frame(void)
{
	static const char *const expected[] = { "report", "", "two words", 0, "A=1", "B=", 0 };

	SAME(first_esp[0], 4);
	SAME(arguments[0], &first_esp[9]);
	for (int i = 0; i < 7; i++)
		TRUE(expected[i] ? equal(arguments[1 + i], expected[i]) : !arguments[1 + i]);
	MM(24);
	MM(1, 8, REPLY(8));
}

/* Gives the wait status. If exec fails, the exit code is 100 + errno. */
static int run(const char *path)
{
	static const char *const strings[] = { "name", "report", "", "two words", 0, "A=1", "B=", 0 };
	return status_of(CHILD(MM(1, 8, 100 - exec(path, strings))));
}

TEST(the_exec_frame_arrives_relocated)
{
	SAME(run("/tests/separate"), 0);
	SAME(run("/tests/common"), 0);
	SAME(run("missing"), 102 << 8);
}

/* Copies this program to "copy" with one header word changed, `gap` more header bytes and `tail` bytes after it. */
static int run_changed(int word, int value, int gap, int tail)
{
	int from = m3(5, arguments[0], 0), to = create("copy", 0755);

	FS(3, 8, from, 12, 32, 20, P(header));
	int old = header[word];
	header[word] = value;
	FS(4, 8, to, 12, 32, 20, P(header));
	header[word] = old;
	FS(4, 8, to, 12, gap, 20, P(bss_start));
	for (int count; (count = FS(3, 8, from, 12, 3000, 20, P(bss_start))) > 0;)
		FS(4, 8, to, 12, count, 20, P(bss_start));
	FS(4, 8, to, 12, tail, 20, P(bss_start));
	FS(6, 8, from);
	FS(6, 8, to);
	return run("copy");
}

TEST(header_variants)
{
	SAME(run_changed(7, 500, 0, 500), 0);			/* a symbol table */
	SAME(run_changed(1, 48, 16, 0), 0);			/* a longer header */
	SAME(run_changed(0, header[0] ^ 0x100000, 0, 0), 0);	/* with and without the executable flag */
	SAME(run_changed(6, P(bss_start) + 3000 + 1024, 0, 0), 0);
	SAME(run_changed(6, 4 << 20, 0, 0), 0);
	SAME(run_changed(0, (header[0] & 0xffffff) | 0x04000000, 0, 0), 108 << 8);	/* for the 8086 */
	SAME(run_changed(0, header[0] + 1, 0, 0), 108 << 8);
}

TEST(set_uid_program)
{
	run_changed(7, 0, 0, 0);
	FS(16, 8, 5, 12, 42, 16, 0, 20, P("copy"));
	m3(15, "copy", 04755);
	MM(23, 8, 5);
	SAME(run("copy"), 42 << 8);
}

TEST(mm_runs_scripts)
{
	static const char script[] = "#!/bin/sh\ntest \"$0,$1,$2,$3,$A\" = './script,report,,two words,1' && exit 7\n";

	FS(4, 8, create("script", 0755), 12, sizeof script - 1, 20, P(script));
	SAME(run("./script"), 7 << 8);
}

TEST(only_separate_programs_have_data_at_address_0)
{
	volatile int address = 0;
	SAME(*(volatile int *)address == 0, equal(arguments[0], "/tests/separate"));
}
