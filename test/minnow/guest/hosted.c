/* The part of the library that only students' programs get. ../student.test.ts tries its arithmetic. */
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>
#include "check.c"

static char text[200];

#define FORMATTED(...) (sprintf(text, __VA_ARGS__), text)

static const char *contents(const char *path)
{
	FILE *file = fopen(path, "r");

	text[fread(text, 1, sizeof text - 1, file)] = '\0';
	fclose(file);
	return text;
}

TEST(scanf_reads_numbers)
{
	int a, b, c, d, used;
	short halves[2] = { 0, 7 };
	long long wide;
	float single;
	double real;

	CHECK_EQ(sscanf(" -12\n0x1F 017 ff!", "%d%i%i%x%n", &a, &b, &c, &d, &used), 4);
	CHECK_STR(FORMATTED("%d %d %d %d %d", a, b, c, d, used), "-12 31 15 255 16");
	CHECK_EQ(sscanf("12345,010%9", "%2d%*d,%d%%%d", &a, &b, &c), 3);
	CHECK_STR(FORMATTED("%d %d %d", a, b, c), "12 10 9");
	CHECK_EQ(sscanf("-1 -5000000000 .5 -2.5e-3", "%hd %lld %f %lf", halves, &wide, &single, &real), 4);
	CHECK(halves[0] == -1 && halves[1] == 7 && wide == -5000000000 && single == 0.5 && real == -0.0025);
}

TEST(scanf_reads_text)
{
	char word[8], set[8], rest[8], c;

	CHECK_EQ(sscanf("  group b]a-Z z\n", "%4s%*s %[]a-c]%c%[^\n]", word, set, &c, rest), 4);
	CHECK_STR(FORMATTED("%s|%s|%c|%s", word, set, c, rest), "grou|b]a|-|Z z");
}

TEST(scanf_tells_a_mismatch_from_the_end)
{
	int a = 5;

	CHECK_EQ(sscanf(" ", "%d", &a), EOF);
	CHECK_EQ(sscanf("", "x%d", &a), EOF);
	CHECK_EQ(sscanf("y1", "x%d", &a), 0);
	CHECK_EQ(sscanf("-x", "%d", &a), 0);
	CHECK_EQ(a, 5);
	CHECK_EQ(sscanf("1", "%d %d", &a, &a), 1);
}

TEST(a_stream_reads_writes_and_moves)
{
	FILE *file = fopen("file", "w+");
	int number;

	fputs("12 apples\n", file);
	CHECK_EQ(ftell(file), 10);
	rewind(file);
	CHECK_EQ(fscanf(file, "%d", &number), 1);
	CHECK_EQ(ftell(file), 2);
	fputc('_', file);
	CHECK_EQ(fgetc(file), 'a');
	CHECK_EQ(ungetc('A', file), 'A');
	CHECK_EQ(fgetc(file), 'A');
	CHECK_OK(fseek(file, 2, SEEK_CUR));
	CHECK_EQ(fgetc(file), 'l');
	fclose(file);
	CHECK(freopen("file", "r", stdin) == stdin);
	CHECK_STR(gets(text), "12_apples");
	CHECK(!gets(text));
	CHECK_OK(remove("file"));
	CHECK(!fopen("file", "r+"));
}

TEST(setbuf_makes_output_prompt)
{
	FILE *file = fopen("file", "w");

	setbuf(file, NULL);
	fputs("now", file);
	CHECK_STR(contents("file"), "now");
}

TEST(printf_writes_reals_and_long_longs)
{
	CHECK_STR(FORMATTED("%f|%.2f|%+08.1f|%-6.0f|%#.0f", 1.5, 99.999, 2.25, 2.5, 3.5), "1.500000|100.00|+00002.2|2     |4.");
	CHECK_STR(FORMATTED("%.1f %.0f %.2f %lf %d", 0.96, 0.4, 0.0051, -0.0, 7), "1.0 0 0.01 -0.000000 7");
	CHECK_STR(FORMATTED("%e %.0E %.2e", 0.0, 95.0, 0.00009999), "0.000000e+00 1E+02 1.00e-04");
	CHECK_STR(FORMATTED("%g %g %g %g %g %#g", 100.0, 0.0001, 1e-5, 999999.5, 0.0, 1.0), "100 0.0001 1e-05 1e+06 0 1.00000");
	CHECK_STR(FORMATTED("%f %4f", -HUGE_VAL, sqrt(-1)), "-inf  nan");
	CHECK_STR(FORMATTED("%lld %llx %03llu %d", -5000000000, 1LL << 40, 0LL, 7), "-5000000000 10000000000 000 7");
}

TEST(time_is_measured_and_written)
{
	time_t leap_year_end = 978307199, began = time(NULL);

	sleep(2);
	CHECK(clock() <= 1);
	while (clock() < sysconf(_SC_CLK_TCK))
		continue;
	CHECK(difftime(time(NULL), began) >= 2 && difftime(time(NULL), began) <= 4);
	CHECK(difftime(1, 3) == -2);
	CHECK_STR(asctime(localtime(&leap_year_end)), "Sun Dec 31 23:59:59 2000\n");
	CHECK_EQ(strftime(text, sizeof text, "%Y-%m-%d %X %j%%", gmtime(&leap_year_end)), 24);
	CHECK_STR(text, "2000-12-31 23:59:59 366%");
	CHECK_EQ(strftime(text, 4, "%Y", gmtime(&leap_year_end)), 0);
}

static int compare_letters(const void *a, const void *b) { return *(char *)a - *(char *)b; }

TEST(strings_are_split_and_searched)
{
	char list[12] = ",a,,b", *end;

	CHECK_STR(strncat(list, "cdef", 2), ",a,,bcd");
	CHECK_STR(strpbrk(list, "cb"), "bcd");
	CHECK_STR(strtok(list, ","), "a");
	CHECK_STR(strtok(NULL, ","), "bcd");
	CHECK(!strtok(NULL, ","));
	CHECK_STR(bsearch("g", "acegi", 5, 1, compare_letters), "gi");
	CHECK(!bsearch("d", "acegi", 5, 1, compare_letters));
	CHECK(strtod(" 1.25e2e", &end) == 125);
	CHECK_STR(end, "e");
	CHECK(strtod("-.x", &end) == 0);
	CHECK_STR(end, "-.x");
	CHECK(isxdigit('F') && !isxdigit('g') && ispunct('!') && !ispunct(' ') && iscntrl('\n') && !iscntrl(EOF));
}

TEST(the_heap_is_as_large_as_on_minix)
{
	CHECK(malloc(110 * 1024));
}

static void say_one(void) { printf("1"); }
static void say_two(void) { printf("2"); }

TEST(programs_start_others_and_end)
{
	CHECK_EQ(system("exit 3"), 3 << 8);
	CHECK_EXITS(CHILD(execlp("sh", "sh", "-c", "exit 4", NULL)), 4);
	CHECK_EXITS(CHILD(freopen("out", "w", stdout); atexit(say_one); atexit(say_two); exit(0)), 0);
	CHECK_STR(contents("out"), "21");
	CHECK_KILLED(CHILD(freopen("out", "w", stderr); setbuf(stderr, NULL); assert(1 < 2); assert(2 < 1)), SIGABRT);
	CHECK(strstr(contents("out"), "assertion failed: 2 < 1\n"));
}
