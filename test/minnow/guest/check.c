/* The main program of every guest test: "PROGRAM NAME" runs one case and prints "PASS NAME" if it reaches its end. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include "check.h"

#define REACHED_THE_END 77	/* not 0, which an early exit gives too */

extern const struct test_case __start_test_cases[], __stop_test_cases[];

const char *self_path;

#define FAIL(format, ...) do { \
	fprintf(stderr, "FAIL %s:%d: %s " format "\n", file, line, code, ##__VA_ARGS__); \
	_exit(1); \
} while (0)

void check_true(const char *file, int line, const char *code, int holds)
{
	if (!holds)
		FAIL("is false (errno %d)", errno);
}

void check_equal(const char *file, int line, const char *code, long actual, long expected)
{
	if (actual != expected)
		FAIL("is %ld (%#lx), not %ld (%#lx) (errno %d)", actual, actual, expected, expected, errno);
}

void check_string(const char *file, int line, const char *code, const char *actual, const char *expected)
{
	if (!actual || strcmp(actual, expected) != 0)
		FAIL("is \"%s\", not \"%s\"", actual, expected);
}

long check_ok(const char *file, int line, const char *code, long result)
{
	if (result == -1)
		FAIL("failed: %s", strerror(errno));
	return result;
}

void check_error(const char *file, int line, const char *code, long result, int expected)
{
	if (result != -1 || errno != expected)
		FAIL("gave %ld with \"%s\", not -1 with \"%s\"", result, strerror(errno), strerror(expected));
}

int wait_status(pid_t pid)
{
	int status = -1;

	while (waitpid(pid, &status, 0) < 0)
		CHECK_EQ(errno, EINTR);
	return status;
}

static _Noreturn void run_in_own_session(const struct test_case *test)
{
	pid_t pid = CHECK_OK(setsid());
	char directory[sizeof "/tmp/case2147483647"];

	sprintf(directory, "/tmp/case%d", pid);
	CHECK_OK(mkdir(directory, 0777));
	CHECK_OK(chmod(directory, 0777));
	CHECK_OK(chdir(directory));
	test->test();
	check_true(__FILE__, __LINE__, "\"no child runs on to the end of the case\"", getpid() == pid);
	fflush(stdout);
	_exit(REACHED_THE_END);
}

static int run(const struct test_case *test)
{
	pid_t pid = CHILD(run_in_own_session(test));
	int status = wait_status(pid);

	kill(-pid, SIGKILL);
	if (WIFSIGNALED(status))
		printf("FAIL %s: killed by signal %d\n", test->name, WTERMSIG(status));
	else if (WEXITSTATUS(status) != REACHED_THE_END)
		printf("FAIL %s: exited early with status %d\n", test->name, WEXITSTATUS(status));
	else
		return printf("PASS %s\n", test->name) < 0;
	return 1;
}

int main(int argc, char **argv)
{
	self_path = argv[0];
	for (const struct test_case *test = __start_test_cases; argc > 1 && test < __stop_test_cases; test++)
		if (strcmp(argv[1], test->name) == 0)
			return test->helper ? test->helper(argc, argv) : run(test);
	printf("FAIL %s: no such case\n", argc > 1 ? argv[1] : "");
	return 1;
}
