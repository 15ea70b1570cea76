/* Special files: mknod, ioctl, /dev/tty, the disk, and mount. */
#include <sys/ioctl.h>
#include <termios.h>

#include "files.h"

static char buffer[2 * BLOCK];

TEST(mknod_makes_a_device_that_works_under_any_name)
{
	CHECK_OK(mknod("sink", S_IFCHR | 0666, NULL_DEVICE));
	CHECK_EQ(status_of("sink").st_mode, S_IFCHR | 0644);
	CHECK_EQ(status_of("sink").st_rdev, NULL_DEVICE);

	int fd = CHECK_OK(open("sink", O_RDWR | O_TRUNC));

	CHECK_EQ(write(fd, buffer, sizeof buffer), sizeof buffer);
	CHECK_EQ(read(fd, buffer, 1), 0);
	CHECK_EQ(status_of("sink").st_size, 0);
	lseek(fd, LONG_MAX, SEEK_SET);
	CHECK_EQ(write(fd, buffer, 2), 2);
	CHECK_EQ(write(fd, buffer, 2), 2);
	CHECK_OK(unlink("sink"));
}

TEST(only_root_makes_devices_and_nobody_makes_directories_with_mknod)
{
	CHECK_ERR(mknod("new", S_IFDIR | 0755, 0), EINVAL);
	CHECK_ERR(mknod("new", S_IFMT | 0644, 0), EINVAL);
	become(USER, GROUP);
	CHECK_ERR(mknod("new", S_IFCHR | 0666, NULL_DEVICE), EPERM);
	CHECK_ERR(mknod("new", S_IFBLK | 0666, DISK_DEVICE), EPERM);
	CHECK_ERR(open("/dev/hd0", O_RDONLY), EACCES);
}

TEST(a_device_that_does_not_exist_is_ENXIO)
{
	CHECK_ERR(open("/dev/ram", O_RDONLY), ENXIO);
	static const int devices[] = {0, 0x17f, 0x200, 0x301, 0x47f, 0x600, 0xffff};

	for (unsigned i = 0; i < sizeof devices / sizeof *devices; i++) {
		CHECK_OK(mknod(numbered("c", i), S_IFCHR | 0666, devices[i]));
		CHECK_ERR(open(numbered("c", i), O_RDWR), ENXIO);
		CHECK_OK(mknod(numbered("b", i), S_IFBLK | 0666, devices[i]));
		CHECK_ERR(open(numbered("b", i), O_RDWR), ENXIO);
	}
	CHECK_EQ(dup(0), 3);
}

TEST(ioctl_is_for_terminals)
{
	struct termios settings;
	int console = open("/dev/console", O_RDWR), ends[2];

	CHECK_OK(ioctl(console, TCGETS, &settings));
	CHECK(settings.c_lflag & ICANON);
	CHECK_ERR(ioctl(console, TCGETS, BAD_ADDRESS), EFAULT);
	CHECK_ERR(ioctl(console, 12345, &settings), ENOTTY);
	pipe(ends);
	CHECK_ERR(ioctl(ends[0], TCGETS, &settings), ENOTTY);
	CHECK_ERR(ioctl(creat("f", 0644), TCGETS, &settings), ENOTTY);
	CHECK_ERR(ioctl(open("/dev/null", O_RDWR), TCGETS, &settings), ENOTTY);
	CHECK_ERR(ioctl(open("/dev/hd0", O_RDONLY), TCGETS, &settings), ENOTTY);
}

TEST(a_session_cannot_take_the_terminal_of_another)
{
	CHECK_ERR(open("/dev/tty", O_RDWR), ENXIO);
	CHECK_OK(open("/dev/console", O_RDWR));
	CHECK_OK(open("/dev/log", O_WRONLY));
	CHECK_ERR(open("/dev/tty", O_RDWR), ENXIO);
}

TEST(a_read_of_a_silent_terminal_waits_or_gives_EAGAIN)
{
	int fd = open("/dev/console", O_RDONLY);

	interrupt_soon();
	CHECK_ERR(read(fd, buffer, 1), EINTR);
	fcntl(fd, F_SETFL, O_NONBLOCK);
	CHECK_ERR(read(fd, buffer, 1), EAGAIN);
}

static unsigned short word_at(int disk, off_t position)
{
	unsigned short word;

	lseek(disk, position, SEEK_SET);
	CHECK_EQ(read(disk, &word, sizeof word), sizeof word);
	return word;
}

TEST(the_disk_can_be_read_and_written_at_any_offset)
{
	enum { MAGIC_AT = BLOCK + 16, SPARE_AT = BLOCK - 100 };
	int fd = CHECK_OK(open("/dev/hd0", O_RDWR));

	CHECK_EQ(word_at(fd, MAGIC_AT), 0x2468);
	lseek(fd, SPARE_AT, SEEK_SET);
	CHECK_EQ(write(fd, "spare", 6), 6);
	sync();
	lseek(fd, SPARE_AT, SEEK_SET);
	CHECK_STR(read_text(fd), "spare");
	CHECK_ERR(read(fd, BAD_ADDRESS, 1), EFAULT);
}

TEST(a_name_whose_inode_does_not_exist_is_EIO)
{
	enum { INODE_MAP_SIZE_AT = BLOCK + 4, ZONE_MAP_SIZE_AT = BLOCK + 6, INODE_SIZE = 64, FIRST_ZONE_AT = 24 };
	int disk = open("/dev/hd0", O_RDWR);
	int table = (2 + word_at(disk, INODE_MAP_SIZE_AT) + word_at(disk, ZONE_MAP_SIZE_AT)) * BLOCK;

	put_file("f", "back");
	sync();

	ino_t right = status_of("f").st_ino, wrong = 0xffff;
	int entry = word_at(disk, table + (status_of(".").st_ino - 1) * INODE_SIZE + FIRST_ZONE_AT) * BLOCK + 32;

	CHECK_EQ(word_at(disk, entry), right);
	lseek(disk, entry, SEEK_SET);
	write(disk, &wrong, sizeof wrong);
	CHECK_ERR(open("f", O_RDWR | O_CREAT, 0644), EIO);
	lseek(disk, entry, SEEK_SET);
	write(disk, &right, sizeof right);
	CHECK_STR(text_of("f"), "back");
}

TEST(the_disk_has_an_end)
{
	int fd = open("/dev/hd0", O_RDWR), got;

	lseek(fd, 16384 * BLOCK + 1, SEEK_SET);
	while ((got = CHECK_OK(read(fd, buffer, sizeof buffer))) == sizeof buffer)
		continue;
	CHECK_EQ(got % BLOCK, BLOCK - 1);
	CHECK_EQ(read(fd, buffer, 1), 0);
	CHECK_ERR(write(fd, buffer, 1), ENOSPC);
	lseek(fd, LONG_MAX - 1, SEEK_SET);
	CHECK_EQ(read(fd, buffer, sizeof buffer), 0);
}

TEST(mount_and_umount_say_why_they_fail)
{
	mknod("disk", S_IFBLK | 0600, DISK_DEVICE + 1);
	CHECK_ERR(mount("/dev/null", ".", 0), ENOTBLK);
	CHECK_ERR(mount("/dev/hd0", ".", 0), EBUSY);
	CHECK_ERR(mount("disk", ".", 1), ENXIO);
	CHECK_ERR(umount("/dev/null"), ENOTBLK);
	CHECK_ERR(umount("/dev/hd0"), EBUSY);
	CHECK_ERR(umount("disk"), EINVAL);
	become(USER, GROUP);
	CHECK_ERR(mount("disk", ".", 0), EPERM);
	CHECK_ERR(umount("disk"), EPERM);
}
