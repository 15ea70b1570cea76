/* A full disk and full tables give errors, and all the room comes back afterwards. */
#include "files.h"

#define ENTRIES_PER_BLOCK (BLOCK / 16)

static char buffer[50000];

/* Writes until the disk is full. Returns the bytes that fitted. */
static int fill(int fd)
{
	int size = 0, written;

	while ((written = write(fd, buffer, sizeof buffer)) > 0)
		size += written;
	CHECK_EQ(errno, ENOSPC);
	CHECK_EQ(status_of_fd(fd).st_size, size);
	return size;
}

/* An unlinked file takes the room, and the second one any zone that the first could not use. */
static int fill_disk(int fds[2])
{
	int size = 0;

	for (int i = 0; i < 2; i++) {
		fds[i] = CHECK_OK(creat("/tmp/filler", 0644));
		unlink("/tmp/filler");
		size += fill(fds[i]);
	}
	return size;
}

static void empty_disk(const int fds[2])
{
	close(fds[0]);
	close(fds[1]);
}

/* Leaves the directory's only block without a free entry. */
static void make_crowded_directory(void)
{
	mkdir("crowded", 0755);
	for (int i = 2; i < ENTRIES_PER_BLOCK; i++)
		link("small", numbered("crowded/", i));
}

TEST(a_full_disk_is_ENOSPC_for_all_that_needs_a_zone)
{
	int fillers[2], ends[2];

	put_file("small", "kept");
	make_crowded_directory();

	int room = fill_disk(fillers), fd = open("small", O_WRONLY);

	CHECK(room > 4000 * BLOCK);
	CHECK_ERR(mkdir("dir", 0755), ENOSPC);
	CHECK_ERR(creat("crowded/new", 0644), ENOSPC);
	CHECK_ERR(mkfifo("crowded/new", 0644), ENOSPC);
	CHECK_ERR(link("small", "crowded/new"), ENOSPC);
	CHECK_ERR(rename("small", "crowded/new"), ENOSPC);
	CHECK_ERR(access("dir", F_OK), ENOENT);
	CHECK_EQ(status_of(".").st_nlink, 3);
	CHECK_EQ(status_of("small").st_nlink, ENTRIES_PER_BLOCK - 1);
	CHECK_STR(text_of("small"), "kept");

	CHECK_OK(rename("crowded/2", "crowded/new"));
	CHECK_EQ(write(fd, buffer, 2 * BLOCK), BLOCK);
	CHECK_OK(pipe(ends));
	CHECK_EQ(write(ends[1], buffer, PIPE_BUF), PIPE_BUF);

	empty_disk(fillers);
	CHECK_EQ(fill_disk(fillers), room);
}

static int use_up_inodes(void)
{
	int made = 0;

	while (mkfifo(numbered("", made), 0644) == 0)
		made++;
	CHECK_EQ(errno, ENOSPC);
	return made;
}

TEST(a_disk_without_free_inodes_is_ENOSPC)
{
	int made = use_up_inodes();

	CHECK(made > 100);
	CHECK_ERR(creat("new", 0644), ENOSPC);
	CHECK_ERR(mkdir("new", 0755), ENOSPC);
	CHECK_OK(link("0", "new"));
	CHECK_OK(unlink("0"));
	CHECK_OK(unlink("1"));
	CHECK_OK(mkdir("0", 0755));
	CHECK_ERR(mkdir("1", 0755), ENOSPC);
	for (int i = 2; i < made; i++)
		CHECK_OK(unlink(numbered("", i)));
}

static int open_file(void)
{
	return open("f", O_RDONLY);
}

static int open_pipe(void)
{
	int ends[2];

	return pipe(ends);
}

static pid_t holders[160];
static int holder_count;

/* Starts processes that each take up to `each` of something, until one meets ENFILE or there are
 * `processes` of them. Returns how many were taken. */
static int take_in_children(int (*take)(void), int each, int processes)
{
	int report[2], total = 0, taken = each;

	CHECK_OK(pipe(report));
	while (taken == each && holder_count < processes) {
		holders[holder_count++] = CHILD(
			for (taken = 0; taken < each && take() >= 0;)
				taken++;
			write(report[1], &taken, sizeof taken);
			CHECK(taken == each || errno == ENFILE);
			pause();
		);
		CHECK_EQ(read(report[0], &taken, sizeof taken), sizeof taken);
		total += taken;
	}
	close(report[0]);
	close(report[1]);
	return total;
}

static void end_holders(void)
{
	while (holder_count > 0) {
		kill(holders[--holder_count], SIGKILL);
		CHECK_KILLED(holders[holder_count], SIGKILL);
	}
}

TEST(a_full_table_of_open_files_is_ENFILE)
{
	put_file("f", "kept");

	int spare = open_file(), taken = take_in_children(open_file, 14, 100);

	/* The rest are the spare one, the pipe for reports, and the terminals of the two shells. */
	CHECK_EQ(taken, 1024 - 5);
	CHECK_ERR(creat("f", 0644), ENFILE);
	CHECK_ERR(open_pipe(), ENFILE);
	CHECK_OK(close(dup(spare)));

	/* With one slot free, a pipe must not keep half of what it needs. */
	kill(holders[0], SIGKILL);
	sleep(1);
	for (int i = 0; i < 13; i++)
		CHECK_OK(open_file());
	CHECK_ERR(open_pipe(), ENFILE);
	CHECK_STR(text_of("f"), "kept");
	for (int fd = spare + 1; fd < OPEN_MAX; fd++)
		close(fd);
	end_holders();
	CHECK_EQ(take_in_children(open_file, 14, 100), taken);
}

TEST(a_full_table_of_pipes_is_ENFILE)
{
	mkfifo("fifo", 0644);
	CHECK_EQ(take_in_children(open_pipe, 7, 100), 95);
	CHECK_ERR(open("fifo", O_RDWR), ENFILE);
	end_holders();
	CHECK_EQ(take_in_children(open_pipe, 7, 100), 95);
}

TEST(each_of_150_processes_can_open_6_files)
{
	put_file("f", "");
	CHECK_EQ(take_in_children(open_file, 6, 150), 900);
}
