/* The contents of files: read, write and lseek. */
#include "files.h"

#define SINGLE_INDIRECT (7 * BLOCK)
#define DOUBLE_INDIRECT (SINGLE_INDIRECT + 256 * BLOCK)
#define LARGEST_FILE 67378176

static char buffer[40000];

static int new_file(void)
{
	return CHECK_OK(open("f", O_RDWR | O_CREAT | O_EXCL, 0644));
}

static char byte_at(int position)
{
	return position ^ position >> 8 ^ position >> 16;
}

TEST(read_gives_what_was_written_and_then_the_end)
{
	int fd = new_file();

	CHECK_EQ(write(fd, "hello world", 11), 11);
	CHECK_EQ(lseek(fd, -5, SEEK_CUR), 6);
	CHECK_EQ(write(fd, "W", 1), 1);
	CHECK_EQ(lseek(fd, 0, SEEK_SET), 0);
	CHECK_STR(read_text(fd), "hello World");
	CHECK_EQ(read(fd, buffer, 1), 0);
	CHECK_EQ(lseek(fd, 100, SEEK_END), 111);
	CHECK_EQ(read(fd, buffer, 1), 0);
	CHECK_EQ(status_of("f").st_size, 11);
}

TEST(a_file_larger_than_the_cache_comes_back_in_pieces_of_other_sizes)
{
	int fd = new_file(), size = 0, position = 0, got;

	for (int piece = 1; size < 1500 * BLOCK; piece = (piece * 7 + 13) % sizeof buffer) {
		for (int i = 0; i < piece; i++)
			buffer[i] = byte_at(size++);
		CHECK_EQ(write(fd, buffer, piece), piece);
	}
	lseek(fd, 0, SEEK_SET);
	while ((got = CHECK_OK(read(fd, buffer, 33333))) > 0) {
		for (int i = 0; i < got; i++, position++) {
			if (buffer[i] != byte_at(position))
				CHECK_EQ(position, -1);
		}
	}
	CHECK_EQ(position, size);
	unlink("f");
}

TEST(holes_read_as_zeros_at_every_level)
{
	static const int places[] = {BLOCK, SINGLE_INDIRECT, DOUBLE_INDIRECT, DOUBLE_INDIRECT + 256 * BLOCK,
				     LARGEST_FILE - 3 * BLOCK};
	static const char zeros[2 * BLOCK];
	int fd = new_file();

	/* Leaves used zones for the file to get again. */
	write(fd, memset(buffer, 'x', sizeof buffer), sizeof buffer);
	sync();
	close(creat("f", 0));
	for (unsigned i = 0; i < sizeof places / sizeof *places; i++) {
		lseek(fd, places[i] - 1, SEEK_SET);
		CHECK_EQ(write(fd, "ab", 2), 2);
	}
	lseek(fd, LARGEST_FILE - 1, SEEK_SET);
	write(fd, "", 1);
	for (unsigned i = 0; i < sizeof places / sizeof *places; i++) {
		lseek(fd, places[i] - 1, SEEK_SET);
		CHECK_EQ(read(fd, buffer, 2 + sizeof zeros), 2 + sizeof zeros);
		CHECK_STR(buffer, "ab");
		CHECK(memcmp(buffer + 2, zeros, sizeof zeros) == 0);
	}
	lseek(fd, LARGEST_FILE / 2, SEEK_SET);
	CHECK_EQ(read(fd, buffer, sizeof zeros), sizeof zeros);
	CHECK(memcmp(buffer, zeros, sizeof zeros) == 0);
}

TEST(a_write_stops_at_the_largest_size_and_the_next_is_EFBIG)
{
	int fd = new_file();

	lseek(fd, LARGEST_FILE - 2, SEEK_SET);
	CHECK_EQ(write(fd, "abcd", 4), 2);
	CHECK_ERR(write(fd, "cd", 2), EFBIG);
	CHECK_EQ(lseek(fd, LONG_MAX, SEEK_SET), LONG_MAX);
	CHECK_ERR(write(fd, "cd", 2), EFBIG);
	CHECK_EQ(read(fd, buffer, 2), 0);
	CHECK_EQ(status_of("f").st_size, LARGEST_FILE);
}

TEST(O_APPEND_writes_at_the_end_wherever_that_is_now)
{
	int plain = new_file(), appending = open("f", O_WRONLY | O_APPEND);

	write(plain, "one ", 4);
	write(appending, "two ", 4);
	lseek(appending, 0, SEEK_SET);
	write(appending, "three", 5);
	CHECK_EQ(lseek(appending, 0, SEEK_CUR), 13);
	CHECK_STR(text_of("f"), "one two three");
}

TEST(the_access_mode_binds_read_and_write)
{
	CHECK_ERR(read(creat("f", 0644), buffer, 1), EBADF);
	CHECK_ERR(write(open("f", O_RDONLY), "x", 1), EBADF);
}

TEST(a_bad_buffer_or_count_changes_nothing)
{
	int fd = new_file();

	write(fd, "kept", 4);
	lseek(fd, 0, SEEK_SET);
	CHECK_ERR(read(fd, BAD_ADDRESS, 4), EFAULT);
	CHECK_ERR(write(fd, BAD_ADDRESS, 8), EFAULT);
	CHECK_ERR(write(fd, buffer, 50000000), EFAULT);
	CHECK_ERR(read(fd, buffer, -1), EINVAL);
	CHECK_ERR(write(fd, buffer, -1), EINVAL);
	CHECK_STR(read_text(fd), "kept");
}

TEST(a_bad_seek_leaves_the_position)
{
	int fd = new_file();

	lseek(fd, 5, SEEK_SET);
	CHECK_ERR(lseek(fd, 0, 3), EINVAL);
	CHECK_ERR(lseek(fd, 0, -1), EINVAL);
	CHECK_ERR(lseek(fd, -1, SEEK_SET), EINVAL);
	CHECK_ERR(lseek(fd, -6, SEEK_CUR), EINVAL);
	CHECK_ERR(lseek(fd, -1, SEEK_END), EINVAL);
	CHECK_ERR(lseek(fd, LONG_MAX, SEEK_CUR), EINVAL);
	CHECK_EQ(lseek(fd, 0, SEEK_CUR), 5);
}

TEST(read_and_write_stamp_the_file_unless_they_ask_for_nothing)
{
	int fd = new_file();
	time_t start = skip_time();

	CHECK_EQ(write(fd, BAD_ADDRESS, 0), 0);
	CHECK_EQ(read(fd, BAD_ADDRESS, 0), 0);
	CHECK_EQ(stamped_since(status_of("f"), start), 0);
	write(fd, "x", 1);
	CHECK_EQ(stamped_since(status_of("f"), start), MTIME | CTIME);

	start = skip_time();
	lseek(fd, 0, SEEK_SET);
	read(fd, buffer, 1);
	CHECK_EQ(stamped_since(status_of_fd(fd), start), ATIME);
}

TEST(an_unlinked_file_lives_while_it_is_open)
{
	int fd = new_file();

	write(fd, "old ", 4);
	CHECK_OK(unlink("f"));
	sync();
	put_file("f", "another file");
	write(fd, "and new", 7);
	lseek(fd, 0, SEEK_SET);
	CHECK_STR(read_text(fd), "old and new");
	CHECK_EQ(status_of_fd(fd).st_nlink, 0);
	CHECK(status_of_fd(fd).st_ino != status_of("f").st_ino);
	close(fd);
	CHECK_STR(text_of("f"), "another file");
}

TEST(a_directory_reads_as_16_byte_entries)
{
	struct { unsigned short inode; char name[14]; } entries[5];

	put_file("gone", "");
	put_file("fourteen-chars", "");
	unlink("gone");
	CHECK_EQ(read(open(".", O_RDONLY), entries, sizeof entries), 64);
	CHECK_STR(entries[0].name, ".");
	CHECK_EQ(entries[0].inode, status_of(".").st_ino);
	CHECK_STR(entries[1].name, "..");
	CHECK_EQ(entries[1].inode, status_of("..").st_ino);
	CHECK_EQ(entries[2].inode, 0);
	CHECK(memcmp(entries[3].name, "fourteen-chars", 14) == 0);
	put_file("reuses", "");
	CHECK_EQ(status_of(".").st_size, 64);
}
