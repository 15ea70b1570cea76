/* Cases that go wrong in each way that the harness must notice. */
#include "check.h"

TEST(passes) { CHECK_EXITS(CHILD(execl(self_path, self_path, "count", "a", NULL)), 3); }
TEST(is_false) { CHECK(1 > 2); }
TEST(differs) { CHECK_EQ(1 + 1, 3); }
TEST(differs_in_text) { CHECK_STR("one", "two"); }
TEST(call_fails) { CHECK_OK(chdir("missing")); }
TEST(call_succeeds) { CHECK_ERR(chdir("."), ENOENT); }
TEST(wrong_errno) { CHECK_ERR(chdir("missing"), EACCES); }
TEST(wrong_exit) { CHECK_EXITS(CHILD(_exit(1)), 0); }
TEST(not_killed) { CHECK_KILLED(CHILD(), 9); }
TEST(fails_in_child) { wait_status(CHILD(CHECK(0))); }
TEST(child_runs_on) { pid_t pid = fork(); if (pid) wait_status(pid); }
TEST(exits_early) { _exit(0); }
TEST(crashes) { __asm__("hlt"); }
TEST(hangs) { pause(); }

#if 0
TEST(left_out) {}
#endif

HELPER(count) { return argc; }
