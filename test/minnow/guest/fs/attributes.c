/* What is known about a file, and the time: stat, access, chmod, chown, utime, time, stime, times. */
#include <sys/times.h>

#include "files.h"

static void put_owned(const char *path, int uid, int gid, int mode)
{
	put_file(path, "");
	CHECK_OK(chown(path, uid, gid));
	CHECK_OK(chmod(path, mode));
}

static int access_bits(const char *path)
{
	return (access(path, R_OK) == 0) * R_OK | (access(path, W_OK) == 0) * W_OK | (access(path, X_OK) == 0) * X_OK;
}

TEST(stat_and_fstat_fill_exactly_32_bytes)
{
	unsigned short words[17] = {[16] = 0xbeef}, again[16];

	put_file("f", "12345");
	chown("f", USER, GROUP);
	utime("f", &(struct utimbuf){0x10002, 0x30004});
	CHECK_OK(stat("f", (struct stat *)words));

	unsigned short expected[] = {DISK_DEVICE, words[1], 0100644, 1, USER, GROUP, 0, 0, 5, 0, 2, 1, 4, 3};

	for (unsigned i = 0; i < sizeof expected / sizeof *expected; i++)
		CHECK_EQ(words[i], expected[i]);
	CHECK_EQ(words[16], 0xbeef);
	CHECK_OK(fstat(open("f", O_RDONLY), (struct stat *)again));
	CHECK(memcmp(words, again, sizeof again) == 0);
	CHECK_ERR(stat("f", BAD_ADDRESS), EFAULT);
	CHECK_ERR(fstat(0, BAD_ADDRESS), EFAULT);
}

TEST(only_the_first_of_owner_group_and_others_that_fits_counts)
{
	put_owned("owner", USER, GROUP, 0421);
	put_owned("group", STRANGER, GROUP, 0421);
	put_owned("others", STRANGER, STRANGER, 0421);
	become(USER, GROUP);
	CHECK_EQ(access_bits("owner"), R_OK);
	CHECK_EQ(access_bits("group"), W_OK);
	CHECK_EQ(access_bits("others"), X_OK);
	CHECK_ERR(access("owner", R_OK | W_OK), EACCES);
	CHECK_OK(access("owner", F_OK));
	CHECK_ERR(access("owner", 8), EINVAL);
}

TEST(root_may_do_all_but_run_what_nobody_may)
{
	put_owned("none", USER, GROUP, 0);
	put_owned("program", USER, GROUP, 0010);
	mkdir("dir", 0);
	CHECK_EQ(access_bits("none"), R_OK | W_OK);
	CHECK_EQ(access_bits("program"), R_OK | W_OK | X_OK);
	CHECK_EQ(access_bits("dir"), R_OK | W_OK | X_OK);
}

HELPER(as_set_uid_root)
{
	CHECK_ERR(access("secret", R_OK), EACCES);
	CHECK_ERR(access("closed/f", F_OK), EACCES);
	CHECK_OK(open("secret", O_RDONLY));
	CHECK_EQ(status_of_fd(creat("closed/new", 0644)).st_uid, 0);
	return 7;
}

TEST(access_goes_by_the_real_ids_and_open_by_the_effective)
{
	put_owned("secret", 0, 0, 0600);
	mkdir("closed", 0700);
	put_file("closed/f", "");
	chmod(self_path, S_ISUID | 0755);
	CHECK_EXITS(CHILD(become(USER, GROUP); execl(self_path, self_path, "as_set_uid_root", NULL)), 7);
	chmod(self_path, 0755);
}

TEST(chmod_is_for_the_owner_and_keeps_the_type)
{
	put_owned("mine", USER, GROUP, 0);
	put_owned("foreign-group", USER, STRANGER, 0);
	put_owned("theirs", STRANGER, GROUP, 0666);

	time_t start = skip_time();

	become(USER, GROUP);
	CHECK_OK(chmod("mine", S_IFDIR | 06751));
	CHECK_EQ(status_of("mine").st_mode, S_IFREG | 06751);
	CHECK_EQ(stamped_since(status_of("mine"), start), CTIME);
	CHECK_OK(chmod("foreign-group", 06751));
	CHECK_EQ(status_of("foreign-group").st_mode, S_IFREG | 04751);
	CHECK_ERR(chmod("theirs", 0777), EPERM);
}

TEST(chown_gives_away_only_for_root_and_clears_the_set_id_bits)
{
	put_owned("mine", USER, STRANGER, 06755);
	put_owned("theirs", STRANGER, GROUP, 0666);

	time_t start = skip_time();

	become(USER, GROUP);
	CHECK_ERR(chown("mine", STRANGER, GROUP), EPERM);
	CHECK_ERR(chown("mine", USER, GROUP + 1), EPERM);
	CHECK_ERR(chown("theirs", STRANGER, GROUP), EPERM);
	CHECK_EQ(stamped_since(status_of("mine"), start), 0);
	CHECK_OK(chown("mine", USER, GROUP));
	CHECK_OK(chown("mine", -1, -1));
	CHECK_EQ(status_of("mine").st_uid, USER);
	CHECK_EQ(status_of("mine").st_gid, GROUP);
	CHECK_EQ(status_of("mine").st_mode, S_IFREG | 0755);
	CHECK_EQ(stamped_since(status_of("mine"), start), CTIME);
}

TEST(utime_outlasts_the_stamp_of_an_earlier_write)
{
	int fd = creat("f", 0644);
	time_t start = skip_time();

	write(fd, "x", 1);
	CHECK_OK(utime("f", &(struct utimbuf){LONG_AGO, LONG_AGO + 1}));
	close(fd);
	CHECK_EQ(status_of("f").st_atime, LONG_AGO);
	CHECK_EQ(status_of("f").st_mtime, LONG_AGO + 1);
	CHECK_EQ(stamped_since(status_of("f"), start), CTIME);
}

TEST(a_writer_may_set_the_times_to_now_but_only_the_owner_may_choose)
{
	struct utimbuf past = {LONG_AGO, LONG_AGO};

	put_owned("mine", USER, GROUP, 0);
	put_owned("writable", STRANGER, GROUP, 0666);
	put_owned("theirs", STRANGER, GROUP, 0644);

	time_t start = skip_time();

	become(USER, GROUP);
	CHECK_OK(utime("mine", &past));
	CHECK_OK(utime("mine", NULL));
	CHECK_ERR(utime("writable", &past), EPERM);
	CHECK_OK(utime("writable", NULL));
	CHECK_EQ(stamped_since(status_of("writable"), start), ATIME | MTIME | CTIME);
	CHECK_ERR(utime("theirs", NULL), EACCES);
}

TEST(the_clock_runs_and_only_root_sets_it)
{
	time_t start = skip_time(), past = LONG_AGO;

	become(USER, GROUP);
	CHECK_ERR(stime(&past), EPERM);
	sleep(3);
	CHECK(time(NULL) >= start + 2 && time(NULL) <= start + 4);
}

static void compute_for(int ticks)
{
	struct tms used;

	do {
		for (volatile int i = 0; i < 10000; i++)
			continue;
		times(&used);
	} while (used.tms_utime < ticks);
}

TEST(times_counts_ticks_for_the_caller_and_for_its_children)
{
	struct tms used;
	clock_t start = times(&used);

	CHECK_EXITS(CHILD(compute_for(20)), 0);
	compute_for(5);
	sleep(1);
	CHECK(times(&used) - start >= 20 + 5 + 59);
	CHECK(used.tms_utime >= 5 && used.tms_utime < 10);
	CHECK(used.tms_cutime >= 20 && used.tms_cutime < 25);
	CHECK(used.tms_stime < 5 && used.tms_cstime < 10);
}
