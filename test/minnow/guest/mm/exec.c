/* exec: arguments, the two kinds of a.out, scripts, set-uid, and every way to be refused. */
#include <limits.h>
#include "program.h"

#define PRINTED_SIZE 256

/* Prints its arguments and environment, each followed by "|". */
HELPER(print)
{
	for (char **word = argv; *word != NULL; word++)
		printf("%s|", *word);
	printf("%d|", argc);
	for (char **word = environ; *word != NULL; word++)
		printf("%s|", *word);
	return 0;
}

static const char *printed_by(const char *path, char *const argv[], char *const envp[])
{
	static char text[PRINTED_SIZE];
	int output[2];

	pipe(output);
	CHECK_EXITS(CHILD(dup2(output[1], STDOUT_FILENO); CHECK_OK(execve(path, argv, envp))), 0);
	text[CHECK_OK(read(output[0], text, sizeof text - 1))] = '\0';
	return text;
}

static void write_script(const char *path, const char *text)
{
	write_file(path, text, strlen(text), 0755);
}

static void copy_self(const char *path)
{
	int from = open(self_path, O_RDONLY), to = creat(path, 0755);
	char block[1024];

	for (int size; (size = CHECK_OK(read(from, block, sizeof block))) > 0;)
		write(to, block, size);
}

TEST(arguments_and_environment_arrive)
{
	CHECK_STR(printed_by(self_path, (char *[]){"name", "print", "", "a b", NULL}, (char *[]){"A=1", "B=", NULL}),
		  "name|print||a b|4|A=1|B=|");
}

HELPER(measure)
{
	return strlen(argv[2]) == 16300 ? 5 : 1;
}

TEST(arguments_may_fill_the_frame)
{
	static char long_word[16301];

	memset(long_word, 'x', sizeof long_word - 1);
	CHECK_EXITS(CHILD(execve(self_path, (char *[]){"", "measure", long_word, NULL}, NULL)), 5);
}

HELPER(inherited)
{
	sigset_t pending;

	CHECK_EQ(getpid(), atoi(argv[2]));
	CHECK_EQ(signal(SIGUSR1, SIG_DFL), SIG_DFL);
	CHECK_EQ(signal(SIGUSR2, SIG_DFL), SIG_IGN);
	CHECK_EQ(blocked_now(), BIT(SIGTERM));
	sigpending(&pending);
	CHECK_EQ(pending, BIT(SIGTERM));
	CHECK(alarm(0) > 90);
	CHECK_OK(close(10));
	CHECK_ERR(close(11), EBADF);
	return 5;
}

TEST(what_survives_an_exec)
{
	char pid[12];

	CHECK_EXITS(CHILD(
		sprintf(pid, "%d", getpid());
		catch(SIGUSR1);
		signal(SIGUSR2, SIG_IGN);
		block(BIT(SIGTERM));
		raise(SIGTERM);
		alarm(100);
		dup2(0, 10);
		fcntl(dup2(0, 11), F_SETFD, FD_CLOEXEC);
		execl(self_path, "", "inherited", pid, NULL)
	), 5);
}

TEST(separate_text_leaves_address_0_to_the_data)
{
	struct program program = tiny_program(42);

	install("separate", &program);
	CHECK_EXITS(CHILD(exec_alone("separate")), 42);

	program.header.a_flags = A_EXEC;
	install("common", &program);
	CHECK_EXITS(CHILD(exec_alone("common")), (unsigned char)program.text[0]);
}

/* For long enough that the emulator compiles it. */
TEST(separate_text_sees_itself_at_address_0)
{
	struct program program = tiny_program(0);

	/* mov $0x80000, %ecx; 5: call 10; 10: pop %eax; loop 5 */
	memcpy(program.text, "\xB9\0\0\x08\0" "\xE8" ZERO_WORD "\x58" "\xE2\xF8" EXIT_WITH_AL, 29);
	install("calls", &program);
	CHECK_EXITS(CHILD(exec_alone("calls")), 10);
}

TEST(a_flat_binary_may_write_to_its_text)
{
	struct program program = tiny_program(0);

	program.header.a_flags = A_EXEC;
	memcpy(program.text, "\xC6\x05" ZERO_WORD "\x07" LOAD_AL_FROM_0 EXIT_WITH_AL, 28);	/* movb $7, 0 */
	install("flat", &program);
	CHECK_EXITS(CHILD(exec_alone("flat")), 7);
}

TEST(the_entry_point_is_honoured_and_bss_is_zero)
{
	struct program program = tiny_program(42);

	program.header.a_entry = 1;
	program.header.a_data = 0;
	program.header.a_bss = 4;
	memcpy(program.text, "\xF4" LOAD_AL_FROM_0 EXIT_WITH_AL, 22);	/* hlt */
	install("entry", &program);
	CHECK_EXITS(CHILD(exec_alone("entry")), 0);
}

TEST(a_total_of_many_megabytes_is_all_there)
{
	struct program program = tiny_program(0);

	program.header.a_total = 20 << 20;
	memcpy(program.text, "\x80\x05\0\0\x30\x01\x09" "\xA0\0\0\x30\x01" EXIT_WITH_AL, 28);	/* addb $9, 19 MB */
	install("large", &program);
	CHECK_EXITS(CHILD(exec_alone("large")), 9);
}

TEST(a_program_rewritten_while_it_runs_is_not_taken_for_the_old_one)
{
	struct program program = tiny_program(42);

	memcpy(program.text, PAUSE_CALL, 16);
	install("program", &program);
	pid_t old = CHILD(exec_alone("program"));
	sleep(1);

	program = tiny_program(42);
	install("program", &program);
	CHECK_EXITS(CHILD(exec_alone("program")), 42);
	end_child(old);
}

TEST(a_script_is_run_by_its_interpreter)
{
	copy_self("printer");
	write_script("script", "#! printer\tprint  -x \nignored\n");
	CHECK_STR(printed_by("./script", (char *[]){"lost", "a", NULL}, (char *[]){"E=1", NULL}),
		  "printer|print|-x|./script|a|5|E=1|");
	write_script("script", "#!printer print\r\n");
	CHECK_STR(printed_by("script", (char *[]){"lost", NULL}, NULL), "printer|print|script|3|");
	write_script("script", "#!printer print");
	CHECK_STR(printed_by("script", (char *[]){NULL}, NULL), "printer|print|script|3|");
}

TEST(script_errors)
{
	static char text[ARG_MAX];

	write_script("empty", "#!  \n/bin/sh\n");
	CHECK_ERR(exec_alone("empty"), ENOEXEC);
	write_script("missing", "#!/bin/missing\n");
	CHECK_ERR(exec_alone("missing"), ENOENT);
	write_script("loop", "#!loop\n");
	CHECK_ERR(exec_alone("loop"), ENOEXEC);

	memset(text, 'x', ARG_MAX - 24);
	write_script("shell", "#!/bin/sh\n");
	CHECK_ERR(execve("shell", (char *[]){"", text, NULL}, NULL), E2BIG);
	memcpy(text, "#!", 2);
	write_script("endless", text);
	CHECK_ERR(exec_alone("endless"), ENOEXEC);
}

HELPER(set_ids)
{
	CHECK(getuid() == ALICE && geteuid() == BOB && getgid() == ALICE && getegid() == BOB);
	CHECK_OK(open("bobs", O_RDONLY));
	CHECK_ERR(access("bobs", R_OK), EACCES);
	CHECK_OK(setuid(ALICE));
	CHECK_ERR(open("bobs", O_RDONLY), EACCES);
	CHECK_ERR(setuid(BOB), EPERM);
	return 5;
}

TEST(set_uid_and_set_gid_programs_need_not_be_readable)
{
	copy_self("program");
	chown("program", BOB, BOB);
	chmod("program", S_ISUID | S_ISGID | 0111);
	write_file("bobs", "", 0, 0600);
	chown("bobs", BOB, BOB);
	CHECK_EXITS(CHILD(setgid(ALICE); setuid(ALICE); execl("program", "", "set_ids", NULL)), 5);
}

HELPER(effective_uid)
{
	return geteuid();
}

TEST(a_script_cannot_be_set_uid)
{
	copy_self("program");
	write_script("script", "#!program effective_uid\n");
	chmod("script", S_ISUID | 0755);
	CHECK_EXITS(CHILD(setuid(ALICE); exec_alone("script")), ALICE);
}

TEST(path_errors)
{
	static char long_path[PATH_MAX + 1];
	struct program program = tiny_program(0);

	CHECK_ERR(exec_alone("missing"), ENOENT);
	CHECK_ERR(exec_alone(""), ENOENT);
	CHECK_ERR(exec_alone("/bin/sh/x"), ENOTDIR);
	CHECK_ERR(exec_alone("/bin"), EACCES);
	CHECK_ERR(exec_alone(memset(long_path, '/', PATH_MAX)), ENAMETOOLONG);
	write_file("plain", &program, sizeof program, 0644);
	CHECK_ERR(exec_alone("plain"), EACCES);

	write_file("roots", &program, sizeof program, 0744);
	mkdir("private", 0700);
	install("private/program", &program);
	setuid(ALICE);
	CHECK_ERR(exec_alone("roots"), EACCES);
	CHECK_ERR(exec_alone("private/program"), EACCES);
}

static int raw_exec(char *path, int length, void *frame, int size)
{
	return _syscall(MM, EXEC, &(message){.m1_i1 = length, .m1_i2 = size, .m1_p1 = path, .m1_p2 = frame});
}

TEST(request_errors)
{
	int empty[3] = {0};

	CHECK_ERR(raw_exec(NOWHERE, 8, empty, sizeof empty), EFAULT);
	CHECK_ERR(raw_exec("/bin/sh", 0, empty, sizeof empty), EINVAL);
	CHECK_ERR(raw_exec("/bin/sh", 8, NOWHERE, sizeof empty), EFAULT);
	CHECK_ERR(raw_exec("/bin/sh", 8, empty, ARG_MAX + 1), E2BIG);
	CHECK_ERR(raw_exec("/bin/sh", 8, empty, -4), E2BIG);
	CHECK_ERR(raw_exec("/bin/sh", 8, empty, 8), EINVAL);
	CHECK_ERR(raw_exec("/bin/sh", 8, (int[]){1, 16, 0, 0}, 16), EINVAL);
}

#define CHECK_REFUSED(change, number) do { \
	struct program program = tiny_program(0); \
	program.header.change; \
	install("bad", &program); \
	CHECK_ERR(exec_alone("bad"), number); \
} while (0)

TEST(a_malformed_header_is_refused)
{
	CHECK_REFUSED(a_magic[1] = 4, ENOEXEC);
	CHECK_REFUSED(a_cpu = A_I8086, ENOEXEC);
	CHECK_REFUSED(a_hdrlen = 8, ENOEXEC);
	CHECK_REFUSED(a_hdrlen = 255, ENOEXEC);
	CHECK_REFUSED(a_text = 0, ENOEXEC);
	CHECK_REFUSED(a_text = -4, ENOEXEC);
	CHECK_REFUSED(a_data = -CODE_SIZE, ENOEXEC);
	CHECK_REFUSED(a_bss = -4, ENOEXEC);
	CHECK_REFUSED(a_bss = 4096, ENOEXEC);
	CHECK_REFUSED(a_entry = CODE_SIZE, ENOEXEC);
	CHECK_REFUSED(a_total = 0, ENOEXEC);
	CHECK_REFUSED(a_total = 100 << 20, ENOMEM);
	CHECK_REFUSED(a_total = -1, ENOMEM);
}

TEST(a_file_cut_off_anywhere_is_refused)
{
	struct program program = tiny_program(0);

	for (size_t size = 0; size < sizeof program; size++) {
		write_file("cut", &program, size, 0755);
		CHECK_ERR(exec_alone("cut"), ENOEXEC);
	}
}
