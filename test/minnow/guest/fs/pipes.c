/* Pipes and FIFOs. */
#include "files.h"

static char buffer[3 * PIPE_BUF];
static int reader, writer;

static void make_pipe(int flags)
{
	int ends[2];

	CHECK_OK(pipe(ends));
	fcntl(reader = ends[0], F_SETFL, flags);
	fcntl(writer = ends[1], F_SETFL, flags);
}

static void end_child(pid_t child)
{
	kill(child, SIGKILL);
	CHECK_KILLED(child, SIGKILL);
}

TEST(a_pipe_carries_bytes_one_way_and_then_ends)
{
	make_pipe(0);
	CHECK(reader == 3 && writer == 4);
	write(writer, "one ", 4);
	write(writer, "two", 3);
	CHECK(S_ISFIFO(status_of_fd(reader).st_mode));
	CHECK_EQ(status_of_fd(reader).st_size, 7);
	CHECK_ERR(read(writer, buffer, 1), EBADF);
	CHECK_ERR(write(reader, "x", 1), EBADF);
	CHECK_ERR(lseek(reader, 0, SEEK_SET), ESPIPE);
	CHECK_ERR(read(reader, BAD_ADDRESS, 1), EFAULT);
	CHECK_ERR(write(writer, BAD_ADDRESS, 1), EFAULT);
	close(writer);
	CHECK_STR(read_text(reader), "one two");
	CHECK_EQ(read(reader, buffer, 1), 0);
}

TEST(a_pipe_has_time_stamps)
{
	time_t start = skip_time();

	make_pipe(0);
	CHECK_EQ(stamped_since(status_of_fd(reader), start), ATIME | MTIME | CTIME);
	start = skip_time();
	write(writer, "x", 1);
	CHECK_EQ(stamped_since(status_of_fd(reader), start), MTIME | CTIME);
	start = skip_time();
	read_text(reader);
	CHECK_EQ(stamped_since(status_of_fd(writer), start), ATIME);
}

TEST(a_reader_waits_for_data_and_for_the_last_writer_to_go)
{
	make_pipe(0);

	int copy = dup(writer);
	pid_t child = CHILD(close(writer); close(copy); CHECK_STR(read_text(reader), "late"); CHECK_STR(read_text(reader), ""));

	CHECK(is_blocked(child));
	write(writer, "late", 4);
	close(writer);
	CHECK(is_blocked(child));
	close(copy);
	CHECK_EXITS(child, 0);
}

TEST(a_write_without_readers_is_SIGPIPE_and_EPIPE)
{
	make_pipe(0);
	close(reader);
	CHECK_KILLED(CHILD(write(writer, "x", 1)), SIGPIPE);
	signal(SIGPIPE, count_signal);
	CHECK_ERR(write(writer, "x", 1), EPIPE);
	CHECK_EQ(signals_caught(0), 1);
	signal(SIGPIPE, SIG_IGN);
	CHECK_ERR(write(writer, "x", 1), EPIPE);
}

TEST(a_waiting_writer_hears_that_the_reader_has_gone)
{
	make_pipe(0);
	write(writer, buffer, PIPE_BUF);

	pid_t child = CHILD(close(reader); write(writer, "x", 1));

	CHECK(is_blocked(child));
	close(reader);
	CHECK_KILLED(child, SIGPIPE);
}

TEST(O_NONBLOCK_splits_only_writes_larger_than_the_pipe)
{
	make_pipe(O_NONBLOCK);
	CHECK_ERR(read(reader, buffer, 1), EAGAIN);
	CHECK_EQ(write(writer, buffer, sizeof buffer), 7168);
	CHECK_ERR(write(writer, buffer, 1), EAGAIN);
	CHECK_ERR(write(writer, buffer, sizeof buffer), EAGAIN);
	CHECK_EQ(read(reader, buffer, 100), 100);
	CHECK_ERR(write(writer, buffer, 101), EAGAIN);
	CHECK_ERR(write(writer, buffer, PIPE_BUF), EAGAIN);
	CHECK_EQ(write(writer, buffer, 60), 60);
	CHECK_EQ(write(writer, buffer, PIPE_BUF + 1), 40);
	close(writer);
	CHECK_EQ(read(reader, buffer, sizeof buffer), PIPE_BUF);
	CHECK_EQ(read(reader, buffer, 1), 0);
}

TEST(a_long_write_arrives_whole_and_in_order)
{
	int position = 0, got;

	make_pipe(0);
	for (unsigned i = 0; i < sizeof buffer; i++)
		buffer[i] = i % 127;

	pid_t child = CHILD(CHECK_EQ(write(writer, buffer, sizeof buffer), sizeof buffer));

	close(writer);
	for (char piece[999]; (got = CHECK_OK(read(reader, piece, sizeof piece))) > 0; position += got)
		CHECK(memcmp(piece, buffer + position, got) == 0);
	CHECK_EQ(position, sizeof buffer);
	CHECK_EXITS(child, 0);
}

TEST(records_of_competing_writers_never_mingle)
{
	enum { WRITERS = 4, RECORDS = 5, SIZE = 5000, PIECE = 500 };
	int records[WRITERS] = {0};

	make_pipe(0);
	for (int who = 0; who < WRITERS; who++)
		CHILD(for (int i = 0; i < RECORDS; i++) write(writer, memset(buffer, who, SIZE), SIZE));
	close(writer);
	sleep(1);
	for (int i = 0; i < WRITERS * RECORDS; i++) {
		for (int done = 0; done < SIZE; done += PIECE)
			CHECK_EQ(read(reader, buffer + done, PIECE), PIECE);
		CHECK(memcmp(buffer, buffer + 1, SIZE - 1) == 0);
		records[(int)buffer[0]]++;
	}
	for (int who = 0; who < WRITERS; who++)
		CHECK_EQ(records[who], RECORDS);
}

TEST(a_signal_ends_a_wait_with_EINTR_or_the_count_so_far)
{
	make_pipe(0);
	interrupt_soon();
	CHECK_ERR(read(reader, buffer, 1), EINTR);
	interrupt_soon();
	CHECK_EQ(write(writer, buffer, sizeof buffer), PIPE_BUF);
	interrupt_soon();
	CHECK_ERR(write(writer, buffer, 1), EINTR);
	CHECK_EQ(signals_caught(0), 3);
	CHECK_EQ(read(reader, buffer, sizeof buffer), PIPE_BUF);
	CHECK_EQ(status_of_fd(reader).st_size, 0);
}

TEST(a_killed_reader_takes_nothing_with_it)
{
	make_pipe(0);

	pid_t child = CHILD(read_text(reader));

	CHECK(is_blocked(child));
	end_child(child);
	write(writer, "kept", 4);
	CHECK_STR(read_text(reader), "kept");
}

TEST(opening_a_FIFO_waits_for_the_other_end)
{
	become(USER, GROUP);
	CHECK_OK(mkfifo("fifo", 0666));
	CHECK_EQ(status_of("fifo").st_mode, S_IFIFO | 0644);

	pid_t child = CHILD(CHECK_STR(read_text(open("fifo", O_RDONLY)), "to child"));

	CHECK(is_blocked(child));
	put_file("fifo", "to child");
	CHECK_EXITS(child, 0);

	child = CHILD(put_file("fifo", "to parent"));
	CHECK(is_blocked(child));
	CHECK_STR(text_of("fifo"), "to parent");
	CHECK_EXITS(child, 0);
}

TEST(a_brief_visit_of_the_other_end_is_enough_for_all_who_wait)
{
	mkfifo("fifo", 0666);

	pid_t first = CHILD(CHECK_STR(text_of("fifo"), "")), second = CHILD(CHECK_STR(text_of("fifo"), ""));

	CHECK(is_blocked(first) && is_blocked(second));
	close(CHECK_OK(open("fifo", O_WRONLY | O_NONBLOCK)));
	CHECK_EXITS(first, 0);
	CHECK_EXITS(second, 0);
}

TEST(O_NONBLOCK_opens_a_FIFO_at_once_or_gives_ENXIO)
{
	mkfifo("fifo", 0666);
	CHECK_ERR(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
	CHECK_EQ(reader = open("fifo", O_RDONLY | O_NONBLOCK), 3);
	CHECK_EQ(read(reader, buffer, 1), 0);
	CHECK_OK(open("fifo", O_WRONLY | O_NONBLOCK));
	CHECK_ERR(read(reader, buffer, 1), EAGAIN);
}

TEST(an_interrupted_or_killed_open_leaves_no_end_open)
{
	mkfifo("fifo", 0666);
	interrupt_soon();
	CHECK_ERR(open("fifo", O_RDONLY), EINTR);
	CHECK_ERR(fcntl(3, F_GETFD), EBADF);

	pid_t child = CHILD(open("fifo", O_RDONLY));

	CHECK(is_blocked(child));
	end_child(child);
	CHECK_ERR(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
}

TEST(a_FIFO_keeps_data_while_it_is_open_and_no_longer)
{
	mkfifo("fifo", 0666);

	int fd = CHECK_OK(open("fifo", O_RDWR));

	put_file("fifo", "dropped");
	close(fd);
	fd = open("fifo", O_RDWR);
	put_file("fifo", "one ");
	put_file("fifo", "two");
	unlink("fifo");
	CHECK_STR(read_text(fd), "one two");
}
