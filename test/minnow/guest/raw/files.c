/* Every request to FS, by its offsets. */
#include "raw.h"

#define LONG_PATH "./././././././file"

/* stat's 32 bytes, and a word after them that must stay as it is. */
static union {
	unsigned short half[18];
	int word[9];
} status;

#define HALF(offset) status.half[(offset) / 2]
#define WORD(offset) status.word[(offset) / 4]

static int stat(const char *path)
{
	WORD(32) = 12345;
	int result = FS(18, 8, size(path), 20, P(path), 24, P(&status));
	SAME(WORD(32), 12345);
	return result;
}

TEST(open_write_lseek_read_close)
{
	char text[4] = "...";
	int fd = create("file", 0640);

	SAME(fd, 3);
	SAME(FS(4, 8, fd, 12, 6, 20, P("abcdef")), 6);
	SAME(FS(19, 8, fd, 12, 2, 20, -4), 0);
	SAME(REPLY(20), 2);
	SAME(FS(3, 8, fd, 12, 3, 20, P(text)), 3);
	TRUE(equal(text, "cde"));
	SAME(FS(6, 8, fd), 0);
	SAME(FS(6, 8, fd), -9);
	SAME(FS(5, 8, 5, 12, 0301, 16, 0600, 20, P("file")), -17);
	SAME(FS(4, 8, m3(5, "file", 02001), 12, 1, 20, P("g")), 1);
	SAME(stat("file"), 0);
	SAME(WORD(16), 7);
	TRUE(m3(5, LONG_PATH, 01001) > 0);
	SAME(stat("file"), 0);
	SAME(WORD(16), 0);
	SAME(FS(36), 0);
}

TEST(m3_paths_on_both_sides_of_14_bytes)
{
	static const char *const names[] = { "a", "twelve_chars", "thirteen_char", "fourteen_chars", LONG_PATH };

	for (int i = 0; i < 5; i++) {
		SAME(m3(33, names[i], 0), -2);
		SAME(FS(6, 8, m3(8, names[i], 0600)), 0);
		SAME(m3(33, names[i], 1), -13);
		SAME(m3(15, names[i], 04751), 0);
		SAME(stat(names[i]), 0);
		SAME(HALF(4), 0104751);
		SAME(m3(10, names[i], 0), 0);
	}
}

TEST(stat_and_fstat_layout)
{
	int fd = create("file", 0640);

	FS(4, 8, fd, 12, 5, 20, P("12345"));
	SAME(FS(16, 8, 5, 12, 300, 16, 77, 20, P("file")), 0);
	SAME(FS(9, 8, 5, 12, 6, 20, P("file"), 24, P("other")), 0);
	SAME(FS(30, 8, 5, 20, 1111, 24, 2222, 28, P("file")), 0);
	SAME(FS(13), 0);
	int now = REPLY(20);
	SAME(FS(28, 8, fd, 20, P(&status)), 0);
	SAME(HALF(0), 3 * 256);
	SAME(HALF(4), 0100640);
	SAME(HALF(6), 2);
	SAME(HALF(8), 300);
	SAME(HALF(10), 77);
	SAME(WORD(16), 5);
	SAME(WORD(20), 1111);
	SAME(WORD(24), 2222);
	TRUE(now - WORD(28) <= 1 && now >= WORD(28));

	SAME(FS(30, 8, 0, 12, 5, 28, P("file")), 0);
	stat("other");
	TRUE(WORD(20) >= now && WORD(24) >= now && WORD(24) <= now + 1);
	stat("/");
	SAME(HALF(2), 1);
}

TEST(device_numbers)
{
	static const struct { const char *path; int type, number; } devices[] = {
		{ "/dev/null", 02, 0x103 }, { "/dev/hd0", 06, 0x300 }, { "/dev/console", 02, 0x400 },
		{ "/dev/log", 02, 0x40f }, { "/dev/tty00", 02, 0x410 }, { "/dev/tty", 02, 0x500 },
	};

	for (int i = 0; i < 6; i++) {
		SAME(stat(devices[i].path), 0);
		SAME(HALF(4) >> 12, devices[i].type);
		SAME(HALF(12), devices[i].number);
	}
	SAME(FS(14, 8, 5, 12, 020666, 16, 0x103, 20, P("sink")), 0);
	SAME(FS(4, 8, m3(5, "sink", 1), 12, 3, 20, P("abc")), 3);
}

TEST(directories_are_read_as_16_byte_entries)
{
	struct { unsigned short inode; char name[14]; } entries[4];

	SAME(FS(60, 8, 027), 0);
	SAME(FS(39, 8, 4, 12, 0777, 20, P("dir")), 0);
	SAME(FS(60, 8, 0), 027);
	create("file", 0600);
	SAME(FS(38, 8, 5, 12, 19, 20, P("file"), 24, P("dir/fourteen_chars")), 0);
	SAME(FS(3, 8, m3(5, "dir", 04000), 12, sizeof entries, 20, P(entries)), 48);
	TRUE(equal(entries[0].name, ".") && equal(entries[1].name, ".."));
	SAME(entries[2].name[13], 's');
	stat("dir");
	SAME(HALF(2), entries[0].inode);
	SAME(HALF(4), 040750);
	SAME(m3(40, "dir", 0), -39);
	SAME(status_of(CHILD(SAME(m3(61, "dir", 0), 0); SAME(m3(10, "/fourteen_chars", 0), 0))), 0);
	SAME(m3(40, "dir", 0), 0);
}

TEST(a_pipe_holds_7168_bytes)
{
	SAME(FS(42), 0);
	int out = REPLY(8), in = REPLY(12), held = 0;

	SAME(FS(55, 8, in, 12, 4, 16, 04000), 0);
	SAME(FS(55, 8, in, 12, 3), 04001);
	while (FS(4, 8, in, 12, 1024, 20, P(bss_start)) == 1024)
		held += 1024;
	SAME(REPLY(4), -11);
	SAME(held, 7168);
	SAME(FS(3, 8, out, 12, 3000, 20, P(bss_start)), 3000);
	SAME(FS(19, 8, out, 12, 0, 20, 0), -29);
	FS(6, 8, out);
	SAME(status_of(CHILD(FS(4, 8, in, 12, 1, 20, P("x")))), 13);
}

TEST(anyone_makes_a_fifo)
{
	SAME(MM(23, 8, 5), 0);
	SAME(FS(14, 8, 5, 12, 020666, 16, 0x103, 20, P("sink")), -1);
	SAME(FS(14, 8, 5, 12, 010600, 16, 0, 20, P("fifo")), 0);
	SAME(m3(5, "fifo", 04001), -6);
}

TEST(fcntl_and_20_descriptors)
{
	SAME(FS(55, 8, 1, 12, 0, 16, 19), 19);
	SAME(FS(55, 8, 1, 12, 0, 16, 19), -24);
	SAME(FS(55, 8, 1, 12, 0, 16, 20), -22);
	SAME(FS(55, 8, 19, 12, 1), 0);
	SAME(FS(55, 8, 19, 12, 2, 16, 1), 0);
	SAME(FS(55, 8, 19, 12, 1), 1);
}

TEST(lock_layout)
{
	int fd = create("file", 0600), owner = MM(20);
	int lock[4] = { 2, 10, 5, 0 };

	SAME(FS(55, 8, fd, 12, 6, 20, P(lock)), 0);
	int child = CHILD(
		lock[0] = 1, lock[1] = 0, lock[2] = 0;
		SAME(FS(55, 8, fd, 12, 6, 20, P(lock)), -11);
		SAME(FS(55, 8, fd, 12, 5, 20, P(lock)), 0);
		TRUE(lock[0] == 2 && lock[1] == 10 && lock[2] == 5 && lock[3] == owner);
		lock[1] = 15;
		SAME(FS(55, 8, fd, 12, 5, 20, P(lock)), 0);
		SAME(lock[0] & 0xffff, 3);
		lock[0] = 2;
		SAME(FS(55, 8, fd, 12, 7, 20, P(lock)), 0));
	SAME(status_of(child), 0);
}

TEST(time_stime_and_times)
{
	SAME(FS(13), 0);
	int now = REPLY(20);

	SAME(FS(25, 20, now + 1000), 0);
	FS(13);
	TRUE((unsigned)(REPLY(20) - now - 1000) <= 1);
	FS(25, 20, now);

	SAME(FS(43), 0);
	int start = REPLY(24);
	TRUE(REPLY(8) < 10 && REPLY(12) < 10 && REPLY(16) == 0 && REPLY(20) == 0);
	int child = CHILD(while (FS(43) == 0 && REPLY(8) < 12) for (volatile int i = 0; i < 20000;) i++);
	SAME(status_of(child), 0);
	FS(43);
	TRUE(REPLY(16) >= 12 && REPLY(8) < 10 && REPLY(24) >= start + REPLY(16));
}

TEST(termios_layout)
{
	static struct { unsigned short iflag, oflag, cflag, lflag; int speeds[2]; char cc[20]; int after; } tty;
	unsigned short window[5] = { 0, 0, 0, 0, 999 };
	int fd = m3(5, "/dev/console", 0402);

	tty.after = 999;
	SAME(FS(54, 8, fd, 16, 0x80245408, 28, P(&tty)), 0);
	TRUE(tty.iflag & 2 && (tty.oflag & 3) == 3 && (tty.lflag & 0x51) == 0x51 && tty.after == 999);
	TRUE(tty.cc[0] == 4 && tty.cc[4] == 21 && tty.cc[6] == 28 && tty.cc[9] == 17 && tty.cc[10] == 19);
	for (int request = 0x40245409; request <= 0x4024540B; request++) {
		char time = ++tty.cc[7];

		SAME(FS(54, 8, fd, 16, request, 28, P(&tty)), 0);
		tty.cc[7] = 0;
		FS(54, 8, fd, 16, 0x80245408, 28, P(&tty));
		SAME(tty.cc[7], time);
	}
	SAME(FS(54, 8, fd, 16, 0x80085410, 28, P(window)), 0);
	TRUE(window[0] == 25 && window[1] == 80 && window[4] == 999);
	SAME(FS(54, 8, create("file", 0600), 16, 0x80245408, 28, P(&tty)), -25);
}

TEST(calls_that_are_out_of_scope_fail)
{
	SAME(FS(21, 8, 9, 12, 2, 16, 1, 20, P("/dev/hd0"), 24, P(".")), -16);
	SAME(m3(22, "/dev/hd0", 0), -16);
	SAME(MM(26), -38);
	SAME(MM(77), -38);
	for (int number = 64; number <= 70; number++)
		TRUE(MM(number) == -38 && FS(number) == -38);
	TRUE(MM(3) == -38 && FS(2) == -38 && FS(1) == -38 && MM(0) == -38 && FS(200) == -38 && MM(-5) == -38);
}
