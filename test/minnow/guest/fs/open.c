/* Descriptors: open, creat, close, umask and fcntl. */
#include "files.h"

TEST(open_gives_the_lowest_free_descriptor)
{
	put_file("f", "");
	CHECK_EQ(open("f", O_RDONLY), 3);
	CHECK_EQ(open("f", O_RDONLY), 4);
	CHECK_OK(close(3));
	CHECK_EQ(open("f", O_RDONLY), 3);
}

TEST(a_new_file_has_the_callers_ids_and_the_masked_mode)
{
	time_t start = skip_time();

	become(USER, GROUP);
	umask(027);
	CHECK_EQ(umask(0177027), 027);
	CHECK_EQ(umask(027), 027);

	struct stat status = status_of_fd(CHECK_OK(open("f", O_WRONLY | O_CREAT | O_EXCL, S_IFDIR | 0777)));

	CHECK_EQ(status.st_mode, S_IFREG | 0750);
	CHECK_EQ(status.st_uid, USER);
	CHECK_EQ(status.st_gid, GROUP);
	CHECK_EQ(status.st_nlink, 1);
	CHECK_EQ(status.st_size, 0);
	CHECK_EQ(stamped_since(status, start), ATIME | MTIME | CTIME);
	CHECK_EQ(stamped_since(status_of("."), start), MTIME | CTIME);
	CHECK_EXITS(CHILD(CHECK_EQ(umask(0), 027)), 0);
}

TEST(the_creator_may_write_whatever_the_mode)
{
	become(USER, GROUP);
	CHECK_EQ(write(creat("f", 0), "x", 1), 1);
	CHECK_ERR(creat("f", 0666), EACCES);
}

TEST(O_CREAT_leaves_an_existing_file_alone_and_O_EXCL_refuses_it)
{
	put_file("f", "kept");
	CHECK_ERR(open("f", O_RDWR | O_CREAT | O_EXCL | O_TRUNC, 0600), EEXIST);
	CHECK_ERR(open(".", O_RDONLY | O_CREAT | O_EXCL, 0600), EEXIST);
	CHECK_STR(read_text(open("f", O_RDWR | O_CREAT, 0600)), "kept");
	CHECK_EQ(status_of("f").st_mode, S_IFREG | 0644);
}

TEST(truncating_keeps_the_owner_and_the_mode)
{
	put_file("f", "old");
	chown("f", USER, GROUP);

	time_t start = skip_time();
	int fd = CHECK_OK(creat("f", 0600));

	CHECK_EQ(status_of("f").st_size, 0);
	CHECK_EQ(status_of("f").st_uid, USER);
	CHECK_EQ(status_of("f").st_mode, S_IFREG | 0644);
	CHECK_EQ(stamped_since(status_of("f"), start), MTIME | CTIME);
	CHECK_EQ(stamped_since(status_of("."), start), 0);
	CHECK_EQ(fcntl(fd, F_GETFL), O_WRONLY);
}

TEST(open_checks_the_access_asked_for)
{
	put_file("readable", "kept");
	put_file("writable", "");
	chmod("writable", 0602);
	mkdir("dir", 0755);
	become(USER, GROUP);
	CHECK_OK(open("readable", O_RDONLY));
	CHECK_ERR(open("readable", O_WRONLY), EACCES);
	CHECK_ERR(open("readable", O_RDWR), EACCES);
	CHECK_ERR(open("readable", O_RDONLY | O_TRUNC), EACCES);
	CHECK_OK(open("writable", O_WRONLY));
	CHECK_ERR(open("writable", O_RDONLY), EACCES);
	CHECK_ERR(open("writable", O_RDWR), EACCES);
	CHECK_ERR(creat("dir/new", 0644), EACCES);
	CHECK_ERR(open("readable", O_ACCMODE), EINVAL);
	CHECK_STR(text_of("readable"), "kept");
}

TEST(a_directory_cannot_be_opened_for_writing)
{
	CHECK_ERR(open(".", O_WRONLY), EISDIR);
	CHECK_ERR(open(".", O_RDWR), EISDIR);
	CHECK_ERR(creat(".", 0644), EISDIR);
}

TEST(the_21st_descriptor_is_EMFILE_and_no_file_changes)
{
	int ends[2];

	put_file("f", "kept");
	use_up_descriptors();
	CHECK_OK(fcntl(19, F_GETFD));
	CHECK_ERR(creat("f", 0644), EMFILE);
	CHECK_ERR(open("new", O_WRONLY | O_CREAT, 0644), EMFILE);
	CHECK_ERR(access("new", F_OK), ENOENT);
	close(7);
	CHECK_ERR(pipe(ends), EMFILE);
	CHECK_STR(text_of("f"), "kept");
}

TEST(a_descriptor_that_is_not_open_is_EBADF)
{
	static const int bad[] = {-1, 3, OPEN_MAX, INT_MAX, INT_MIN};
	struct stat status;

	close(creat("f", 0644));
	for (unsigned i = 0; i < sizeof bad / sizeof *bad; i++) {
		CHECK_ERR(close(bad[i]), EBADF);
		CHECK_ERR(read(bad[i], &status, 1), EBADF);
		CHECK_ERR(write(bad[i], "x", 1), EBADF);
		CHECK_ERR(lseek(bad[i], 0, SEEK_SET), EBADF);
		CHECK_ERR(fstat(bad[i], &status), EBADF);
		CHECK_ERR(fcntl(bad[i], F_GETFL), EBADF);
		CHECK_ERR(_syscall(FS, IOCTL, &(message){.m2_i1 = bad[i]}), EBADF);
	}
}

TEST(dup_and_fork_share_the_position_but_open_does_not)
{
	put_file("f", "abcdef");

	int fd = open("f", O_RDONLY), copy = dup(fd), other = open("f", O_RDONLY);

	lseek(fd, 1, SEEK_SET);
	CHECK_EXITS(CHILD(lseek(copy, 2, SEEK_CUR)), 0);
	close(fd);
	CHECK_STR(read_text(copy), "def");
	CHECK_STR(read_text(other), "abcdef");
}

TEST(F_DUPFD_counts_from_its_argument)
{
	CHECK_EQ(fcntl(0, F_DUPFD, 18), 18);
	CHECK_EQ(fcntl(0, F_DUPFD, 18), 19);
	CHECK_ERR(fcntl(0, F_DUPFD, 18), EMFILE);
	CHECK_ERR(fcntl(0, F_DUPFD, OPEN_MAX), EINVAL);
	CHECK_ERR(fcntl(0, F_DUPFD, -1), EINVAL);
	CHECK_ERR(fcntl(0, 99), EINVAL);
}

TEST(F_SETFL_changes_only_the_status_flags_and_for_every_copy)
{
	int fd = open("f", O_RDWR | O_CREAT | O_TRUNC | O_APPEND, 0644), copy = dup(fd);

	CHECK_EQ(fcntl(fd, F_GETFL), O_RDWR | O_APPEND);
	CHECK_OK(fcntl(fd, F_SETFL, O_WRONLY | O_NONBLOCK | O_EXCL));
	CHECK_EQ(fcntl(copy, F_GETFL), O_RDWR | O_NONBLOCK);
}

HELPER(only_4_is_open)
{
	CHECK_ERR(fcntl(3, F_GETFD), EBADF);
	CHECK_EQ(fcntl(4, F_GETFD), 0);
	return 7;
}

TEST(close_on_exec_belongs_to_one_descriptor)
{
	CHECK_EQ(creat("f", 0644), 3);
	CHECK_OK(fcntl(3, F_SETFD, FD_CLOEXEC));
	CHECK_EQ(dup(3), 4);
	CHECK_ERR(execl("missing", "missing", NULL), ENOENT);
	CHECK_EQ(fcntl(3, F_GETFD), FD_CLOEXEC);
	CHECK_EXITS(CHILD(execl(self_path, self_path, "only_4_is_open", NULL)), 7);
	close(3);
	CHECK_EQ(fcntl(open("f", O_RDONLY), F_GETFD), 0);
}

TEST(calls_that_are_not_for_FS_or_not_for_users_are_ENOSYS)
{
	static const int calls[] = {0, -1, 31, EXIT, FORK, SETUID, SETGID, SETSID, EXEC, HARD_INT, UNPAUSE,
				    EXEC_OPEN, EXEC_READ, EXEC_CLOSE, SVRCTL, NCALLS - 1, NCALLS, INT_MAX};

	for (unsigned i = 0; i < sizeof calls / sizeof *calls; i++)
		CHECK_ERR(_syscall(FS, calls[i], &(message){.PROC1 = INIT_PROC_NR}), ENOSYS);
}
