/* Names: link, unlink, mkdir, rmdir and rename. */
#include "files.h"

static void fill_with_directories(const char *prefix)
{
	for (int links = 2; links < LINK_MAX; links++)
		CHECK_OK(mkdir(numbered(prefix, links), 0755));
}

TEST(link_and_unlink_count_names_and_stamp_file_and_directory)
{
	put_file("a", "shared");

	time_t start = skip_time();

	CHECK_OK(link("a", "b"));
	CHECK_EQ(status_of("a").st_nlink, 2);
	CHECK_EQ(status_of("a").st_ino, status_of("b").st_ino);
	CHECK_EQ(stamped_since(status_of("a"), start), CTIME);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);

	start = skip_time();
	CHECK_OK(unlink("a"));
	CHECK_ERR(access("a", F_OK), ENOENT);
	CHECK_EQ(status_of("b").st_nlink, 1);
	CHECK_EQ(stamped_since(status_of("b"), start), CTIME);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);
	CHECK_STR(text_of("b"), "shared");
}

TEST(a_name_that_exists_is_EEXIST)
{
	put_file("a", "");
	CHECK_ERR(link("a", "a"), EEXIST);
	CHECK_ERR(link("a", "."), EEXIST);
	CHECK_ERR(mkdir("a", 0755), EEXIST);
	CHECK_ERR(mkdir("..", 0755), EEXIST);
	CHECK_ERR(mkdir("/", 0755), EEXIST);
	CHECK_ERR(mkfifo("a", 0644), EEXIST);
}

TEST(a_directory_cannot_be_linked_or_unlinked)
{
	mkdir("dir", 0755);
	CHECK_ERR(link("dir", "other"), EPERM);
	CHECK_ERR(unlink("dir"), EPERM);
	CHECK_ERR(unlink("dir/.."), EPERM);
}

TEST(a_file_has_at_most_127_links)
{
	put_file("a", "");
	for (int links = 1; links < LINK_MAX; links++)
		CHECK_OK(link("a", numbered("a", links)));
	CHECK_ERR(link("a", "b"), EMLINK);
	CHECK_EQ(status_of("a126").st_nlink, 127);
}

TEST(a_directory_has_at_most_127_links)
{
	mkdir("full", 0755);
	mkdir("dir", 0755);
	fill_with_directories("full/");
	CHECK_ERR(mkdir("full/more", 0755), EMLINK);
	CHECK_ERR(rename("dir", "full/more"), EMLINK);
	CHECK_OK(rename("full/2", "full/more"));
	CHECK_OK(rename("dir", "full/3"));
	CHECK_EQ(status_of("full").st_nlink, 127);
	for (int i = 3; i < LINK_MAX; i++)
		CHECK_OK(rmdir(numbered("full/", i)));
}

TEST(a_directory_grows_into_its_indirect_zone)
{
	for (int i = 0; i < 500; i++)
		put_file(numbered("f", i), "");
	CHECK_EQ(status_of(".").st_size, 502 * 16);
	for (int i = 499; i >= 0; i--)
		CHECK_OK(unlink(numbered("f", i)));
}

TEST(changing_names_needs_a_writable_directory_and_nothing_of_the_file)
{
	mkdir("fixed", 0755);
	mkdir("fixed/dir", 0755);
	put_file("fixed/f", "");
	close(creat("private", 0));
	become(USER, GROUP);
	CHECK_ERR(link("private", "fixed/new"), EACCES);
	CHECK_ERR(unlink("fixed/f"), EACCES);
	CHECK_ERR(mkdir("fixed/new", 0755), EACCES);
	CHECK_ERR(mkfifo("fixed/new", 0644), EACCES);
	CHECK_ERR(rmdir("fixed/dir"), EACCES);
	CHECK_ERR(rename("fixed/f", "new"), EACCES);
	CHECK_ERR(rename("private", "fixed/f"), EACCES);
	CHECK_OK(link("private", "a"));
	CHECK_OK(rename("a", "b"));
	CHECK_OK(unlink("private"));
}

TEST(mkdir_and_rmdir_keep_the_dots_the_links_and_the_times)
{
	time_t start = skip_time();

	umask(027);
	CHECK_OK(mkdir("dir", S_ISUID | 0777));
	CHECK_EQ(status_of("dir").st_mode, S_IFDIR | 0750);
	CHECK_EQ(status_of("dir").st_nlink, 2);
	CHECK_EQ(status_of("dir/.").st_ino, status_of("dir").st_ino);
	CHECK_EQ(status_of("dir/..").st_ino, status_of(".").st_ino);
	CHECK_EQ(status_of(".").st_nlink, 3);
	CHECK_EQ(stamped_since(status_of("dir"), start), ATIME | MTIME | CTIME);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);

	start = skip_time();
	CHECK_OK(rmdir("dir"));
	CHECK_ERR(access("dir", F_OK), ENOENT);
	CHECK_EQ(status_of(".").st_nlink, 2);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);
}

TEST(rmdir_takes_only_an_empty_directory_that_nobody_stands_in)
{
	mkdir("dir", 0755);
	put_file("dir/...", "");
	CHECK_ERR(rmdir("dir"), ENOTEMPTY);
	CHECK_ERR(rmdir("dir/..."), ENOTDIR);
	unlink("dir/...");
	CHECK_ERR(rmdir("dir/."), EINVAL);
	CHECK_ERR(rmdir("dir/.."), ENOTEMPTY);
	CHECK_ERR(rmdir("/"), EBUSY);

	pid_t child = CHILD(chdir("dir"); pause());

	CHECK(is_blocked(child));
	CHECK_ERR(rmdir("dir"), EBUSY);
	kill(child, SIGKILL);
	CHECK_KILLED(child, SIGKILL);
	CHECK_OK(rmdir("dir"));
}

TEST(a_removed_directory_that_is_open_has_no_entries)
{
	mkdir("dir", 0755);

	int fd = open("dir", O_RDONLY);

	CHECK_OK(rmdir("dir"));
	CHECK_STR(read_text(fd), "");
	CHECK_EQ(status_of_fd(fd).st_nlink, 0);
}

TEST(rename_moves_a_file_and_stamps_both_directories)
{
	mkdir("dir", 0755);
	put_file("a", "moved");
	CHECK_OK(rename("a", "b"));

	time_t start = skip_time();

	CHECK_OK(rename("b", "dir/c"));
	CHECK_ERR(access("a", F_OK), ENOENT);
	CHECK_ERR(access("b", F_OK), ENOENT);
	CHECK_STR(text_of("dir/c"), "moved");
	CHECK_EQ(status_of("dir/c").st_nlink, 1);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);
	CHECK_EQ(stamped_since(status_of("dir"), start), MTIME | CTIME);
}

TEST(rename_replaces_a_file_even_an_open_one)
{
	put_file("a", "new");
	put_file("b", "old");

	int fd = open("b", O_RDONLY);

	CHECK_OK(rename("a", "b"));
	CHECK_ERR(access("a", F_OK), ENOENT);
	CHECK_STR(text_of("b"), "new");
	CHECK_STR(read_text(fd), "old");
	CHECK_EQ(status_of_fd(fd).st_nlink, 0);
}

TEST(rename_between_two_names_of_one_file_does_nothing)
{
	put_file("a", "");
	link("a", "b");
	mkdir("dir", 0755);
	CHECK_OK(rename("a", "a"));
	CHECK_OK(rename("a", "b"));
	CHECK_OK(rename("dir", "./dir"));
	CHECK_EQ(status_of("a").st_nlink, 2);
	CHECK_EQ(status_of("dir").st_nlink, 2);
}

TEST(a_moved_directory_has_a_new_parent)
{
	mkdir("a", 0755);
	mkdir("b", 0755);
	mkdir("a/dir", 0755);
	mkdir("b/empty", 0755);
	put_file("a/dir/f", "inside");
	CHECK_OK(rename("a/dir", "b/dir"));
	CHECK_EQ(status_of("b/dir/..").st_ino, status_of("b").st_ino);
	CHECK_EQ(status_of("a").st_nlink, 2);
	CHECK_EQ(status_of("b").st_nlink, 4);
	CHECK_OK(rename("b/dir", "b/empty"));
	CHECK_EQ(status_of("b").st_nlink, 3);
	CHECK_OK(rename("b/empty", "a"));
	CHECK_EQ(status_of("b").st_nlink, 2);
	CHECK_EQ(status_of(".").st_nlink, 4);
	CHECK_STR(text_of("a/../a/f"), "inside");
}

TEST(rename_refuses_what_would_break_the_tree)
{
	put_file("f", "");
	mkdir("a", 0755);
	mkdir("a/b", 0755);
	mkdir("a/b/c", 0755);
	mkdir("empty", 0755);
	CHECK_ERR(rename("f", "empty"), EISDIR);
	CHECK_ERR(rename("empty", "f"), ENOTDIR);
	CHECK_ERR(rename("empty", "a"), ENOTEMPTY);
	CHECK_ERR(rename("a/b", "a"), ENOTEMPTY);
	CHECK_ERR(rename("a", "a/new"), EINVAL);
	CHECK_ERR(rename("a", "a/b/c"), EINVAL);
	CHECK_ERR(rename("a/.", "new"), EINVAL);
	CHECK_ERR(rename("a/b/..", "new"), EINVAL);
	CHECK_ERR(rename("a", "empty/."), EINVAL);
	CHECK_ERR(rename("/", "new"), EINVAL);
	chdir("empty");
	CHECK_ERR(rename("../a", "../empty"), EBUSY);
	CHECK_OK(access("../a/b/c", F_OK));
}
