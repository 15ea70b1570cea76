/* The C library's own work: what it does beyond passing a call on. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/times.h>
#include <time.h>
#include "check.h"

#define FORMATS(expected, ...) do { \
	char text[80]; \
	CHECK_EQ(snprintf(text, sizeof text, __VA_ARGS__), strlen(expected)); \
	CHECK_STR(text, expected); \
} while (0)

TEST(formatting)
{
	char small[4];

	FORMATS("-2147483648 4294967295 37777777777", "%d %lu %o", INT_MIN, ULONG_MAX, UINT_MAX);
	FORMATS("[   42][42   ][-0042][+42][ 42]", "[%5d][%-5d][%05d][%+d][% d]", 42, 42, -42, 42, 42);
	FORMATS("[  007][][0][-5]", "[%5.3d][%.0d][%d][%01d]", 7, 0, 0, -5);
	FORMATS("beef BEEF 0x1f 0 017 0x001f 0x10", "%x %X %#x %#x %#o %#06x %p",
		0xbeef, 0xbeef, 31, 0, 15, 31, (void *)16);
	FORMATS("[ab][   ab][a  ][  x]%", "[%.2s][%*s][%*s][%3c]%%", "abc", 5, "ab", -3, "a", 'x');
	CHECK_EQ(snprintf(small, sizeof small, "%s", self_path), strlen(self_path));
	CHECK_STR(small, "/te");
	CHECK_EQ(snprintf(NULL, 0, "%d", 1234), 4);
}

TEST(memory_moves_at_every_length_and_overlap)
{
	for (int from = 0; from < 6; from++) {
		for (int to = 0; to < 6; to++) {
			for (int size = 0; size < 10; size++) {
				char moved[17] = "abcdefghijklmnop", filled[17] = "abcdefghijklmnop";

				CHECK(memmove(moved + to, moved + from, size) == moved + to);
				CHECK(memset(filled + to, 0x1f0, size) == filled + to);
				for (int i = 0; i < 16; i++) {
					int inside = i >= to && i < to + size;

					CHECK_EQ(moved[i], 'a' + i + (inside ? from - to : 0));
					CHECK_EQ(filled[i], inside ? (char)0xf0 : 'a' + i);
				}
			}
		}
	}
}

TEST(strings)
{
	const char *path = "a/b/c";
	char text[8] = "1234567";

	CHECK(strcmp("a", "\xff") < 0 && strcmp("ab", "a") > 0 && strncmp("abc", "abd", 2) == 0);
	CHECK(memcmp("a\0b", "a\0\xff", 3) < 0);
	CHECK(strchr(path, '/') == path + 1 && strrchr(path, '/') == path + 3 && strchr(path, 0) == path + 5);
	CHECK(strstr(path, "b/") == path + 2 && !strstr(path, "c/") && !memchr(path, 'c', 4));
	CHECK(strspn(path, "/ab") == 4 && strcspn(path, "xc") == 4 && strcspn(path, "") == 5);
	CHECK_EQ(memcmp(strncpy(text, "ab", 4), "ab\0\0" "567", 8), 0);
	CHECK_STR(strcat(text, "cd"), "abcd");
	CHECK_EQ(strlcpy(text, "too long for it", sizeof text), 15);
	CHECK_STR(text, "too lon");
	CHECK_STR(strerror(ENOTEMPTY), "Directory not empty");
	CHECK_STR(strerror(-1), "Unknown error");
}

TEST(numbers)
{
	char *end;

	CHECK_EQ(strtol(" -12x", &end, 10), -12);
	CHECK_STR(end, "x");
	CHECK(strtol("0x1F", NULL, 0) == 31 && strtol("017", NULL, 0) == 15 && strtoul("z", NULL, 36) == 35);
	CHECK(strtol(" -", &end, 10) == 0 && *end == ' ' && strtol("0xg", &end, 16) == 0 && *end == 'x');
	errno = 0;
	CHECK(strtol("-2147483648", NULL, 10) == LONG_MIN && errno == 0);
	CHECK(strtol("2147483648", NULL, 10) == LONG_MAX && errno == ERANGE);
	CHECK_ERR(strtoul("4294967296", NULL, 10), ERANGE);
}

static int ascending(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

TEST(sorting)
{
	for (int count = 0; count < 60; count++) {
		int items[60];

		for (int i = 0; i < count; i++) {
			int place = rand() % (i + 1);

			items[i] = i;
			items[i] = items[place];
			items[place] = i;
		}
		qsort(items, count, sizeof *items, ascending);
		for (int i = 0; i < count; i++)
			CHECK_EQ(items[i], i);
	}
}

TEST(the_heap_keeps_blocks_apart_and_merges_free_ones)
{
	static unsigned char *blocks[40];
	static int sizes[40];

	for (int round = 0; round < 1000; round++) {
		int i = rand() % 40, size = rand() % 600;

		if (round % 3 == 0) {
			free(blocks[i]);
			blocks[i] = NULL;
			sizes[i] = 0;
		}
		CHECK(blocks[i] = realloc(blocks[i], size));
		for (int at = 0; at < sizes[i] && at < size; at++)
			CHECK_EQ(blocks[i][at], i);
		memset(blocks[i], i, sizes[i] = size);
	}
	while (malloc(1000))
		continue;
	CHECK_EQ(errno, ENOMEM);
	CHECK(!malloc(5000));
	for (int i = 0; i < 40; i++)
		free(blocks[i]);
	char *zeroed = calloc(5000, 1);
	CHECK(zeroed && zeroed[0] == 0 && memcmp(zeroed, zeroed + 1, 4999) == 0);
	CHECK(!malloc(-1) && !calloc(0x10001, 0x10000));
}

TEST(streams)
{
	char text[8], *line = NULL;
	size_t capacity = 0;
	FILE *file = fopen("file", "w");

	CHECK_EQ(fprintf(file, "%3000d\n", 1), 3001);
	CHECK_EQ(fclose(file), 0);
	CHECK_EXITS(CHILD(fputs("0123456789\nend", fopen("file", "a")); exit(0)), 0);
	file = fopen("file", "r");
	CHECK_EQ(getline(&line, &capacity, file), 3001);
	CHECK_STR(line + 2998, " 1\n");
	CHECK_STR(fgets(text, sizeof text, file), "0123456");
	CHECK_STR(fgets(text, sizeof text, file), "789\n");
	CHECK_EQ(fread(text, 2, 4, file), 1);
	CHECK(feof(file) && !ferror(file) && getc(file) == EOF);
	CHECK(fputc('x', file) == EOF && ferror(file));
	CHECK(!fopen("missing", "r") && errno == ENOENT);

	file = fdopen(19, "w");
	fputs("lost", file);
	CHECK_ERR(fflush(file), EBADF);
}

TEST(options)
{
	char *argv[] = { "name", "-ab", "-cvalue", "-c", "-a", "--", "-b", NULL };

	CHECK_EQ(getopt(7, argv, "abc:"), 'a');
	CHECK_EQ(getopt(7, argv, "abc:"), 'b');
	CHECK(getopt(7, argv, "abc:") == 'c' && strcmp(optarg, "value") == 0);
	CHECK(getopt(7, argv, "abc:") == 'c' && strcmp(optarg, "-a") == 0);
	CHECK(getopt(7, argv, "abc:") == -1 && optind == 6);
}

TEST(calendar)
{
	CHECK_STR(ctime(&(time_t){ 0 }), "Thu Jan  1 00:00:00 1970\n");
	CHECK_STR(ctime(&(time_t){ 951868799 }), "Tue Feb 29 23:59:59 2000\n");
	CHECK_STR(ctime(&(time_t){ 2147483647 }), "Tue Jan 19 03:14:07 2038\n");
}

TEST(directories)
{
	char name[PATH_MAX], expected[PATH_MAX];
	int count = 0;

	for (int i = 0; i < 70; i++) {
		sprintf(name, "%014d", i);
		CHECK_OK(mkdir(name, 0777));
	}
	CHECK_OK(rmdir("00000000000005"));
	DIR *directory = opendir(".");
	for (struct dirent *entry; (entry = readdir(directory));)
		count += strlen(entry->d_name) == NAME_MAX;
	CHECK_EQ(count, 69);
	CHECK(!opendir("/dev/null") && errno == ENOTDIR);

	CHECK_OK(chdir(name));
	sprintf(expected, "/tmp/case%d/%s", getpid(), name);
	CHECK_STR(getcwd(name, strlen(expected) + 1), expected);
	CHECK(!getcwd(name, strlen(expected)) && errno == ERANGE);
	CHECK_OK(chdir("/"));
	CHECK_STR(getcwd(name, 2), "/");
}

HELPER(environment)
{
	return argc == 3 && !getenv("A") && getenv("AB") ? atoi(getenv("AB")) + atoi(argv[2]) : 1;
}

TEST(exec_family)
{
	static char large[ARG_MAX];

	environ = (char *[]){ "AB=40", "PATH=/missing:/dev/null:/tests", NULL };
	CHECK_EXITS(CHILD(execl(self_path, "libc", "environment", "2", NULL)), 42);
	CHECK_EXITS(CHILD(execvp("libc", (char *[]){ "libc", "environment", "3", NULL })), 43);
	CHECK_ERR(execvp("sh", (char *[]){ "sh", NULL }), ENOENT);
	memset(large, 'x', sizeof large - 1);
	CHECK_ERR(execl(self_path, large, NULL), E2BIG);
}

static volatile int rings;

static void ring(int number)
{
	rings += number == SIGALRM;
}

TEST(sleep_keeps_the_callers_alarm)
{
	struct tms used;
	clock_t start = times(&used);

	signal(SIGALRM, ring);
	alarm(10);
	CHECK_EQ(sleep(2), 0);
	CHECK(abs(times(&used) - start - 2 * CLK_TCK) <= 2);
	CHECK(alarm(1) == 8 && rings == 0);
	CHECK_EQ(sleep(5), 4);
	CHECK_EQ(rings, 1);
}

TEST(longjmp_returns_again)
{
	static jmp_buf place;
	static volatile int visits;
	int value = setjmp(place);

	CHECK_EQ(value, visits == 2 ? 9 : visits);
	if (visits < 2)
		longjmp(place, visits++ ? 9 : 0);
}

TEST(null_call_and_abort)
{
	void (*volatile nothing)(void) = NULL;

	CHECK_KILLED(CHILD(nothing()), SIGSEGV);
	CHECK_KILLED(CHILD(signal(SIGABRT, SIG_IGN); abort()), SIGABRT);
}
