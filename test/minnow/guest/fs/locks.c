/* Record locks. */
#include "files.h"

static int fd;

static void open_file(void)
{
	fd = CHECK_OK(open("f", O_RDWR | O_CREAT, 0644));
}

static int lock(int command, int type, off_t start, off_t length)
{
	return fcntl(fd, command, &(struct flock){type, SEEK_SET, start, length, 0});
}

static void describe_locks(int out)
{
	struct flock found = {0};

	do {
		found = (struct flock){F_WRLCK, SEEK_SET, found.l_start + found.l_len, 0, 0};
		CHECK_OK(fcntl(fd, F_GETLK, &found));
		if (found.l_type == F_UNLCK)
			break;
		CHECK_EQ(found.l_pid, getppid());

		char text[32];

		write(out, text, sprintf(text, "%c%ld+%ld ", found.l_type == F_RDLCK ? 'r' : 'w', found.l_start, found.l_len));
	} while (found.l_len != 0);
}

/* The caller's locks as another process sees them: type, start and length. */
static const char *locks_held(void)
{
	CHECK_EXITS(CHILD(describe_locks(creat("seen", 0644))), 0);
	return text_of("seen");
}

TEST(readers_share_and_a_writer_excludes)
{
	open_file();
	CHECK_OK(lock(F_SETLK, F_RDLCK, 0, 10));
	CHECK_OK(lock(F_SETLK, F_WRLCK, 20, 10));
	CHECK_EXITS(CHILD(
		CHECK_OK(lock(F_SETLK, F_RDLCK, 5, 15));
		CHECK_ERR(lock(F_SETLK, F_WRLCK, 9, 1), EAGAIN);
		CHECK_ERR(lock(F_SETLK, F_RDLCK, 29, 0), EAGAIN);
		CHECK_OK(lock(F_SETLK, F_WRLCK, 30, 0));
		CHECK_OK(lock(F_SETLK, F_UNLCK, 0, 0));
		CHECK_EQ(write(fd, "only advice", 11), 11);
		fd = creat("another", 0644);
		CHECK_OK(lock(F_SETLK, F_WRLCK, 0, 0));
	), 0);
	CHECK_STR(locks_held(), "r0+10 w20+10 ");
}

TEST(ones_own_locks_merge_split_and_change_type)
{
	open_file();
	lock(F_SETLK, F_WRLCK, 10, 10);
	lock(F_SETLK, F_WRLCK, 30, 10);
	lock(F_SETLK, F_WRLCK, 20, 10);
	CHECK_STR(locks_held(), "w10+30 ");
	lock(F_SETLK, F_RDLCK, 15, 5);
	CHECK_STR(locks_held(), "w10+5 r15+5 w20+20 ");
	lock(F_SETLK, F_UNLCK, 12, 10);
	CHECK_STR(locks_held(), "w10+2 w22+18 ");
	lock(F_SETLK, F_RDLCK, 30, 0);
	lock(F_SETLK, F_UNLCK, 50, 1);
	CHECK_STR(locks_held(), "w10+2 w22+8 r30+20 r51+0 ");
	lock(F_SETLK, F_UNLCK, 0, 0);
	CHECK_STR(locks_held(), "");
}

TEST(a_region_may_count_from_the_position_or_the_end)
{
	struct flock own = {F_WRLCK, SEEK_CUR, 1, 2, 0};

	open_file();
	write(fd, "0123456789", 10);
	lseek(fd, 3, SEEK_SET);
	CHECK_OK(fcntl(fd, F_SETLK, &own));
	CHECK_OK(fcntl(fd, F_SETLK, &(struct flock){F_RDLCK, SEEK_END, -1, 5, 0}));
	CHECK_STR(locks_held(), "w4+2 r9+5 ");
	CHECK_OK(fcntl(fd, F_GETLK, &own));
	CHECK(own.l_type == F_UNLCK && own.l_whence == SEEK_CUR && own.l_start == 1 && own.l_len == 2);
}

TEST(closing_any_descriptor_of_the_file_unlocks_it)
{
	open_file();
	lock(F_SETLK, F_WRLCK, 0, 0);
	put_file("another", "");
	CHECK_STR(locks_held(), "w0+0 ");
	close(open("f", O_RDONLY));
	CHECK_STR(locks_held(), "");
}

TEST(F_SETLKW_waits_until_the_whole_region_is_free)
{
	open_file();
	lock(F_SETLK, F_WRLCK, 0, 10);

	pid_t child = CHILD(CHECK_OK(lock(F_SETLKW, F_RDLCK, 0, 10)));

	CHECK(is_blocked(child));
	lock(F_SETLK, F_UNLCK, 0, 5);
	CHECK(is_blocked(child));
	lock(F_SETLK, F_RDLCK, 5, 5);
	CHECK_EXITS(child, 0);
}

TEST(a_wait_ends_with_a_signal_or_with_the_holder)
{
	open_file();

	pid_t child = CHILD(lock(F_SETLK, F_WRLCK, 0, 0); sleep(5));

	CHECK(is_blocked(child));
	interrupt_soon();
	CHECK_ERR(lock(F_SETLKW, F_WRLCK, 0, 1), EINTR);
	CHECK_OK(lock(F_SETLKW, F_WRLCK, 1, 1));
	CHECK_EXITS(child, 0);
	CHECK_STR(locks_held(), "w1+1 ");
}

static pid_t hold_one_and_wait_for_the_last(int byte)
{
	pid_t child = CHILD(lock(F_SETLK, F_WRLCK, byte, 1); CHECK_OK(lock(F_SETLKW, F_WRLCK, byte - 1, 1)));

	CHECK(is_blocked(child));
	return child;
}

TEST(a_circle_of_waiters_is_EDEADLK)
{
	open_file();
	lock(F_SETLK, F_WRLCK, 0, 1);

	pid_t first = hold_one_and_wait_for_the_last(1), second = hold_one_and_wait_for_the_last(2);

	CHECK_ERR(lock(F_SETLKW, F_WRLCK, 2, 1), EDEADLK);
	close(fd);
	CHECK_EXITS(first, 0);
	CHECK_EXITS(second, 0);
}

TEST(a_full_table_is_ENOLCK_and_changes_no_lock)
{
	int held = 0;

	open_file();
	while (lock(F_SETLK, F_WRLCK, held * 4, 3) == 0)
		held++;
	CHECK_EQ(errno, ENOLCK);
	CHECK_EQ(held, 128);
	CHECK_ERR(lock(F_SETLK, F_UNLCK, 1, 1), ENOLCK);
	CHECK_EXITS(CHILD(CHECK_ERR(lock(F_SETLK, F_RDLCK, 1, 1), EAGAIN)), 0);
	CHECK_OK(lock(F_SETLK, F_RDLCK, 0, 3));
	CHECK_OK(lock(F_SETLK, F_WRLCK, 3, 0));
	CHECK_STR(locks_held(), "r0+3 w3+0 ");
}

TEST(bad_lock_requests_are_refused)
{
	int ends[2];

	open_file();
	CHECK_ERR(lock(F_SETLK, 0, 0, 0), EINVAL);
	CHECK_ERR(lock(F_SETLK, 4, 0, 0), EINVAL);
	CHECK_ERR(lock(F_GETLK, F_UNLCK, 0, 0), EINVAL);
	CHECK_ERR(lock(F_SETLK, F_WRLCK, -1, 1), EINVAL);
	CHECK_ERR(lock(F_SETLK, F_WRLCK, 5, -1), EINVAL);
	CHECK_ERR(lock(F_SETLK, F_WRLCK, LONG_MAX, 2), EINVAL);
	CHECK_ERR(fcntl(fd, F_SETLK, &(struct flock){F_WRLCK, 3, 0, 0, 0}), EINVAL);
	CHECK_ERR(fcntl(fd, F_SETLK, BAD_ADDRESS), EFAULT);
	fd = open("f", O_RDONLY);
	CHECK_ERR(lock(F_SETLK, F_WRLCK, 0, 0), EBADF);
	fd = open("f", O_WRONLY);
	CHECK_ERR(lock(F_SETLK, F_RDLCK, 0, 0), EBADF);
	pipe(ends);
	fd = ends[1];
	CHECK_ERR(lock(F_SETLK, F_WRLCK, 0, 0), EINVAL);
}
