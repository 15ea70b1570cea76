/*
 * Tests that run inside the guest. ../harness.ts turns each into a vitest result.
 *
 * A TEST runs in a process and a session of its own: as root, without a controlling terminal, in an empty
 * directory that anyone may write, with descriptors 0 to 2 open. It passes if it reaches its end and no check
 * failed, in it or in a child. What is left of its process group is then killed.
 */
#ifndef CHECK_H
#define CHECK_H

#include <errno.h>
#include <unistd.h>

struct test_case {
	const char *name;
	void (*test)(void);
	int (*helper)(int argc, char **argv);
};

#define REGISTER(id, ...) \
	__attribute__((used, retain, section("test_cases"))) static const struct test_case case_##id = { #id, __VA_ARGS__ }

/* Must start its line: the harness finds the names by reading the source. */
#define TEST(name) \
	static void test_##name(void); \
	REGISTER(name, test_##name, NULL); \
	static void test_##name(void)

/* A main function of its own, for tests of exec: it runs when this program is started with argv[1] as its name. */
#define HELPER(name) \
	static int helper_##name(int argc, char **argv); \
	REGISTER(name, NULL, helper_##name); \
	static int helper_##name(__attribute__((unused)) int argc, __attribute__((unused)) char **argv)

extern const char *self_path;

/* A failed check says why on descriptor 2 and ends its process with status 1. */
#define CHECK(condition) check_true(__FILE__, __LINE__, #condition, !!(condition))
#define CHECK_EQ(actual, expected) check_equal(__FILE__, __LINE__, #actual, (long)(actual), (long)(expected))
#define CHECK_STR(actual, expected) check_string(__FILE__, __LINE__, #actual, actual, expected)
/* The call does not return -1. Gives its result. */
#define CHECK_OK(call) check_ok(__FILE__, __LINE__, #call, (long)(call))
/* The call returns -1 with this errno. */
#define CHECK_ERR(call, number) check_error(__FILE__, __LINE__, #call, (errno = 0, (long)(call)), number)
/* Waits for the child, which exits with this code, or is killed by this signal. */
#define CHECK_EXITS(pid, code) check_equal(__FILE__, __LINE__, "the status of " #pid, wait_status(pid), (code) << 8)
#define CHECK_KILLED(pid, number) \
	check_equal(__FILE__, __LINE__, "the signal that ended " #pid, wait_status(pid) & 0x7f, number)

/* Runs the statements in a child, which then exits with 0. Gives its pid. */
#define CHILD(...) ({ \
	pid_t child_pid_ = CHECK_OK(fork()); \
	if (child_pid_ == 0) { \
		__VA_ARGS__; \
		_exit(0); \
	} \
	child_pid_; \
})

int wait_status(pid_t pid);

void check_true(const char *file, int line, const char *code, int holds);
void check_equal(const char *file, int line, const char *code, long actual, long expected);
void check_string(const char *file, int line, const char *code, const char *actual, const char *expected);
long check_ok(const char *file, int line, const char *code, long result);
void check_error(const char *file, int line, const char *code, long result, int expected);

#endif
