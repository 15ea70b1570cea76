/* Leaves work for the host to find on the disk after the power goes off. */
#include "files.h"

#define WORDS 600000	/* more than the cache holds, and far into the double indirect zone */

static void write_counting(const char *path, int words)
{
	static int piece[1000];
	int fd = CHECK_OK(creat(path, 0644));

	for (int next = 0; next < words;) {
		for (int i = 0; i < 1000; i++)
			piece[i] = next++;
		CHECK_EQ(write(fd, piece, sizeof piece), sizeof piece);
	}
}

/* Syncs while a written file is still open, another is unlinked, and a FIFO holds data. */
HELPER(sync_in_mid_work)
{
	mkdir("/tmp/work", 0755);
	chdir("/tmp/work");
	write_counting("counting", WORDS);
	write_counting("orphan", WORDS / 4);
	unlink("orphan");
	mkfifo("fifo", 0644);
	write(open("fifo", O_RDWR), "unread", 6);
	put_file("draft", "renamed");
	rename("draft", "final");
	sync();
	put_file("later", "never synced");
	write(1, "synced\n", 7);
	return pause();
}

HELPER(write_without_sync)
{
	write_counting("/tmp/counting", WORDS);
	return 0;
}

TEST(the_synced_work_is_there)
{
	CHECK_STR(text_of("/tmp/work/final"), "renamed");
	CHECK_EQ(status_of("/tmp/work/counting").st_size, WORDS * sizeof(int));
}
