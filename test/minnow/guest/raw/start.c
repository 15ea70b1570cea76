/* The raw tests' start-up code and message building. Prints "PASS NAME" like ../check.c. */
#include "raw.h"

extern const struct test_case cases_start[], cases_end[];

int reply[9];
int *first_esp;
char **arguments;

/* MINIX 2's start-up code also asks for the machine status word. */
__asm__(".section .start, \"ax\"; .globl _start; _start: smsw %ax; movl %esp, first_esp; call begin; .text");

int trap(int partner, int *message, int operation)
{
	__asm__ volatile("int $33" : "+a"(partner), "+b"(message), "+c"(operation) : : "edx", "memory", "cc");
	return partner;
}

/* Also checks that the reply is no longer than 36 bytes. */
static int exchange(int server, int *message)
{
	int beyond = message[9];

	SAME(trap(server, message, 3), 0);
	SAME(message[9], beyond);
	for (int i = 0; i < 9; i++)
		reply[i] = message[i];
	SAME(REPLY(0), server);
	return REPLY(4);
}

static void fill(int *message, const int *fields)
{
	for (int i = 0; i < 10; i++)
		message[i] = 0x7badf00d + i;
	message[1] = *fields++;
	for (; *fields; fields += 2)
		message[fields[0] / 4] = fields[1];
}

int call(int server, const int *fields)
{
	int message[10];

	fill(message, fields);
	return exchange(server, message);
}

int m3(int number, const char *path, int second)
{
	int message[10];

	fill(message, (int[]){ number, 8, size(path), 12, second, 16, P(path), 0 });
	for (int i = 0; size(path) <= 14 && i < size(path); i++)
		((char *)message)[20 + i] = path[i];
	return exchange(1, message);
}

int size(const char *text)
{
	return *text ? 1 + size(text + 1) : 1;
}

int equal(const char *a, const char *b)
{
	return *a == *b && (!*a || equal(a + 1, b + 1));
}

int create(const char *path, int mode)
{
	return FS(5, 8, size(path), 12, 01102, 16, mode, 20, P(path));
}

int status_of(int pid)
{
	SAME(MM(11, 8, pid, 12, 0), pid);
	return REPLY(8) & 0xffff;
}

/* `strings` are the arguments, a null, the environment and a null. */
int exec(const char *path, const char *const *strings)
{
	static int frame[100];
	int count = 0;

	for (frame[0] = 0; strings[frame[0]];)
		frame[0]++;
	for (int nulls = 0; nulls < 2;)
		nulls += !strings[count++];
	int at = 4 * (1 + count);
	for (int i = 0; i < count; i++) {
		frame[1 + i] = strings[i] ? at : 0;
		for (int j = 0; strings[i] && j < size(strings[i]); j++)
			((char *)frame)[at++] = strings[i][j];
	}
	return MM(59, 8, size(path), 12, (at + 3) & ~3, 20, P(path), 24, P(frame));
}

/* Goes around `exchange`, whose own checks may be what failed. */
static void print(const char *text)
{
	int message[10];

	fill(message, (int[]){ 4, 8, 2, 12, size(text) - 1, 20, P(text), 0 });
	trap(1, message, 3);
}

static void print_number(const char *before, unsigned number)
{
	print(before);
	if ((int)number < 0)
		print_number("-", -number);
	else if (number >= 10)
		print_number("", number / 10);
	if ((int)number >= 0)
		print((char[]){ '0' + number % 10, 0 });
}

void same(const char *file, int line, int actual, int expected)
{
	if (actual == expected)
		return;
	print("FAIL ");
	print(file);
	print_number(":", line);
	print_number(": got ", actual);
	print_number(", not ", expected);
	print("\n");
	MM(1, 8, 1);
}

/* Makes a directory for the case to work in. */
static void move_in(void)
{
	char path[] = "/tmp/raw....";

	for (int pid = MM(20), i = 8; path[i]; i++, pid /= 16)
		path[i] = 'a' + pid % 16;
	FS(60, 8, 0);
	SAME(FS(39, 8, size(path), 12, 0777, 20, P(path)), 0);
	SAME(m3(12, path, 0), 0);
}

void begin(void)
{
	arguments = (char **)first_esp + 1;
	if (equal(arguments[1], "report"))
		report_frame();
	for (const struct test_case *each = cases_start; each < cases_end; each++) {
		if (equal(arguments[1], each->name)) {
			move_in();
			each->run();
			print("PASS ");
			print(each->name);
			print("\n");
			MM(1, 8, 0);
		}
	}
	MM(1, 8, 1);
}
