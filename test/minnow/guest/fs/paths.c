/* How paths are read, tried on every call that takes one. */
#include "files.h"

static struct stat scratch;

static int try_open(const char *path) { return open(path, O_RDONLY); }
static int try_open_new(const char *path) { return open(path, O_WRONLY | O_CREAT, 0644); }
static int try_creat(const char *path) { return creat(path, 0644); }
static int try_link_from(const char *path) { return link(path, "other"); }
static int try_link_to(const char *path) { return link("file", path); }
static int try_rename_from(const char *path) { return rename(path, "other"); }
static int try_rename_to(const char *path) { return rename("file", path); }
static int try_mkfifo(const char *path) { return mkfifo(path, 0644); }
static int try_mkdir(const char *path) { return mkdir(path, 0755); }
static int try_chmod(const char *path) { return chmod(path, 0644); }
static int try_chown(const char *path) { return chown(path, USER, GROUP); }
static int try_stat(const char *path) { return stat(path, &scratch); }
static int try_utime(const char *path) { return utime(path, NULL); }
static int try_access(const char *path) { return access(path, F_OK); }
static int try_mount(const char *path) { return mount(path, ".", 0); }

enum { CREATES = 1, ROOT_ONLY = 2 };

#define CALL(function, traits) {#function, function, traits}

static const struct {
	const char *name;
	int (*call)(const char *path);
	int traits;
} calls[] = {
	CALL(try_open, 0), CALL(try_open_new, CREATES), CALL(try_creat, CREATES),
	CALL(try_link_from, 0), CALL(try_link_to, CREATES), CALL(try_rename_from, 0),
	CALL(try_rename_to, CREATES), CALL(try_mkfifo, CREATES), CALL(try_mkdir, CREATES),
	CALL(try_chmod, 0), CALL(try_chown, 0), CALL(try_stat, 0), CALL(try_utime, 0),
	CALL(try_access, 0), CALL(unlink, 0), CALL(rmdir, 0), CALL(chdir, 0),
	CALL(chroot, ROOT_ONLY), CALL(try_mount, ROOT_ONLY), CALL(umount, ROOT_ONLY),
};

static void all_fail(const char *path, int error, int except)
{
	put_file("file", "");
	for (unsigned i = 0; i < sizeof calls / sizeof *calls; i++) {
		if (!(calls[i].traits & except))
			check_error(__FILE__, __LINE__, calls[i].name, calls[i].call(path), error);
	}
}

/* "././" and so on, then "/f", with this many characters in all. */
static const char *path_of_length(int length)
{
	static char path[PATH_MAX + 1];

	for (int i = 0; i < length; i++)
		path[i] = "./"[i % 2];
	strcpy(path + length - 2, "/f");
	return path;
}

TEST(an_empty_path_is_ENOENT)
{
	all_fail("", ENOENT, 0);
}

TEST(a_missing_file_is_ENOENT)
{
	all_fail("missing", ENOENT, CREATES);
}

TEST(a_missing_directory_is_ENOENT)
{
	all_fail("missing/name", ENOENT, 0);
	all_fail("missing/.", ENOENT, 0);
	all_fail("missing/../file", ENOENT, 0);
}

TEST(a_file_used_as_a_directory_is_ENOTDIR)
{
	all_fail("file/name", ENOTDIR, 0);
	all_fail("file/.", ENOTDIR, 0);
}

TEST(a_directory_that_may_not_be_searched_is_EACCES)
{
	mkdir("closed", 0666);
	put_file("closed/name", "");
	become(USER, GROUP);
	all_fail("closed/name", EACCES, ROOT_ONLY);
}

TEST(a_path_fills_at_most_PATH_MAX_bytes_with_its_NUL)
{
	put_file(path_of_length(PATH_MAX - 1), "found");
	CHECK_STR(text_of("f"), "found");
	all_fail(path_of_length(PATH_MAX), ENAMETOOLONG, 0);
}

TEST(bad_addresses_and_lengths_are_refused)
{
	static const int m1_calls[] = {OPEN, LINK, RENAME, MKNOD, MKDIR, CHOWN, STAT, MOUNT, UTIME};
	static const int m3_calls[] = {OPEN, CREAT, CHMOD, ACCESS, UNLINK, CHDIR, UMOUNT, RMDIR, CHROOT};

	for (unsigned i = 0; i < sizeof m1_calls / sizeof *m1_calls; i++) {
		message m1 = {.m1_i1 = 20, .m1_i2 = S_IFIFO | O_CREAT, .m1_p1 = BAD_ADDRESS, .m1_p3 = BAD_ADDRESS};
		message m3 = {.m3_i1 = 20, .m3_p1 = BAD_ADDRESS};
		message negative = {.m3_i1 = -1, .m3_p1 = "."};

		CHECK_ERR(_syscall(FS, m1_calls[i], &m1), EFAULT);
		CHECK_ERR(_syscall(FS, m3_calls[i], &m3), EFAULT);
		CHECK_ERR(_syscall(FS, m3_calls[i], &negative), EINVAL);
	}
}

TEST(a_path_of_up_to_14_bytes_is_taken_from_the_message)
{
	put_file("thirteen-char", "");
	put_file("fourteen-chars", "");
	CHECK_OK(_syscall(FS, ACCESS, &(message){.m3_i1 = 14, .m3_p1 = BAD_ADDRESS, .m3_ca1 = "thirteen-char"}));
	CHECK_OK(_syscall(FS, ACCESS, &(message){.m3_i1 = 15, .m3_p1 = "fourteen-chars", .m3_ca1 = "missing"}));
}

TEST(names_are_cut_to_14_characters)
{
	CHECK_OK(mkdir("a-directory-with-a-long-name", 0755));
	put_file("a-directory-with-another/fourteen-chars-and-more", "same");
	CHECK_STR(text_of("a-directory-wi/fourteen-chars"), "same");
	CHECK_ERR(access("a-directory-wi/fourteen-char", F_OK), ENOENT);
	CHECK_ERR(mkdir("a-directory-wide", 0755), EEXIST);
}

TEST(slashes_and_dots_add_nothing)
{
	CHECK_OK(mkdir("dir///", 0755));
	put_file("dir/f", "here");
	CHECK_STR(text_of(".//dir/./../dir//f"), "here");
	CHECK_EQ(status_of("//../..//").st_ino, 1);
	CHECK_OK(rename("dir/", "new/"));
	CHECK_OK(unlink("new/f"));
	CHECK_OK(rmdir("new/"));
}

TEST(a_final_slash_means_nothing_after_a_file_too)
{
	CHECK_OK(close(CHECK_OK(creat("first/", 0644))));
	CHECK_OK(link("first/", "second/"));
	CHECK_OK(rename("second/", "third/"));
	CHECK_EQ(status_of("third").st_ino, status_of("first//").st_ino);
	CHECK_OK(unlink("third/"));
	CHECK_ERR(access("third", F_OK), ENOENT);
	CHECK_OK(mkfifo("fifo/", 0644));
	CHECK_ERR(chdir("first/"), ENOTDIR);
	CHECK_ERR(rmdir("first/"), ENOTDIR);
}

TEST(the_names_that_programs_expect_are_there)
{
	become(USER, GROUP);
	CHECK(S_ISDIR(status_of("/usr/bin").st_mode));
	CHECK(S_ISBLK(status_of("/dev/ram").st_mode));
	CHECK(strstr(text_of("/etc/passwd"), "\nuser::100:100:"));
}

TEST(chdir_moves_only_the_caller)
{
	mkdir("dir", 0755);
	put_file("dir/f", "inner");
	put_file("f", "outer");
	CHECK_EXITS(CHILD(CHECK_OK(chdir("dir")); CHECK_STR(text_of("f"), "inner")), 0);
	CHECK_ERR(chdir("f"), ENOTDIR);
	mkdir("closed", 0644);
	become(USER, GROUP);
	CHECK_ERR(chdir("closed"), EACCES);
	CHECK_STR(text_of("f"), "outer");
}

TEST(chroot_confines_the_caller_and_its_children)
{
	mkdir("jail", 0755);
	put_file("jail/f", "inside");
	put_file("f", "outside");
	CHECK_ERR(chroot("f"), ENOTDIR);
	CHECK_EXITS(CHILD(become(USER, GROUP); CHECK_ERR(chroot("jail"), EPERM)), 0);
	CHECK_OK(chroot("jail"));
	CHECK_STR(text_of("f"), "outside");
	CHECK_STR(text_of("/../../f"), "inside");
	CHECK_EXITS(CHILD(CHECK_STR(text_of("/f"), "inside"); CHECK_ERR(execl("/bin/echo", "echo", NULL), ENOENT)), 0);
}
