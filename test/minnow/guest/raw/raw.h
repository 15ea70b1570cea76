/*
 * Tests that know the system only by MINIX 2's published numbers. They use none of Minnow's headers, library,
 * start-up code or a.out writer, so the library and the system cannot be wrong together and pass.
 */
#define TEST(name) \
	static void test_##name(void); \
	__attribute__((used, section(".cases"))) static const struct test_case case_##name = { #name, test_##name }; \
	static void test_##name(void)

struct test_case {
	const char *name;
	void (*run)(void);
};

#define SAME(actual, expected) same(__FILE__, __LINE__, (int)(actual), (int)(expected))
#define TRUE(condition) SAME(!!(condition), 1)

/*
 * MM(call, offset, value, ...) fills the message at those byte offsets. The rest of it holds rubbish, as it
 * does in a real program, whose message lies on the stack.
 */
#define MM(...) call(0, (int[]){ __VA_ARGS__, 0 })
#define FS(...) call(1, (int[]){ __VA_ARGS__, 0 })
#define P(pointer) ((int)(pointer))
#define REPLY(offset) reply[(offset) / 4]

/* Runs the statements in a child, which then exits with 0. Gives its pid. */
#define CHILD(...) ({ int pid_ = MM(2); if (pid_ == 0) { __VA_ARGS__; MM(1, 8, 0); } pid_; })

extern int reply[9];
extern int *first_esp;
extern char **arguments;
extern char bss_start[];	/* 3000 bytes of bss follow, then 20001 for heap and stack */

int trap(int partner, int *message, int operation);
int call(int server, const int *fields);
int m3(int number, const char *path, int second);
int size(const char *text);	/* with the NUL */
int equal(const char *a, const char *b);
int create(const char *path, int mode);
int status_of(int pid);
int exec(const char *path, const char *const *strings);
void same(const char *file, int line, int actual, int expected);

void report_frame(void);
