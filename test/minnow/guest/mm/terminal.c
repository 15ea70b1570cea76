/* Terminal settings, and the helpers that ../../terminal.test.ts types at. */
#include <sys/ioctl.h>
#include <termios.h>
#include "support.h"

TEST(settings_are_kept_and_checked)
{
	struct termios old, new, seen;
	int argument = 99;

	CHECK_OK(tcgetattr(0, &old));
	CHECK_EQ(old.c_lflag & (ICANON | ECHO | ISIG), ICANON | ECHO | ISIG);
	new = old;
	new.c_cc[VINTR] = 0x7F;
	CHECK_OK(tcsetattr(0, TCSADRAIN, &new));
	CHECK_OK(tcgetattr(0, &seen));
	CHECK_OK(tcsetattr(0, TCSANOW, &old));
	CHECK_EQ(memcmp(&seen, &new, sizeof seen), 0);

	CHECK_ERR(ioctl(0, TCGETS, NOWHERE), EFAULT);
	CHECK_ERR(ioctl(0, TCSETSF, NOWHERE), EFAULT);
	CHECK_ERR(ioctl(0, TCFLSH, &argument), EINVAL);
	CHECK_ERR(ioctl(0, TCFLOW, &argument), EINVAL);
	CHECK_ERR(ioctl(0, 0x1234, &seen), ENOTTY);
	CHECK_OK(ioctl(0, TCDRAIN, NULL));
}

TEST(the_window_is_80_by_25)
{
	struct winsize size;

	CHECK_OK(ioctl(0, TIOCGWINSZ, &size));
	CHECK(size.ws_col == 80 && size.ws_row == 25);
}

TEST(a_read_that_may_not_wait)
{
	int fd = CHECK_OK(open("/dev/tty00", O_RDWR | O_NONBLOCK));

	CHECK_ERR(read(fd, &(char){0}, 1), EAGAIN);
	CHECK_ERR(read(fd, NOWHERE, 1), EFAULT);
	CHECK_ERR(read(open("/dev/log", O_RDONLY), &(char){0}, 1), EIO);
}

TEST(stopped_output_holds_a_writer)
{
	int console = CHECK_OK(open("/dev/console", O_WRONLY));

	CHECK_OK(ioctl(console, TCFLOW, &(int){TCOOFF}));
	CHECK_ERR(write(open("/dev/console", O_WRONLY | O_NONBLOCK), "\r", 1), EAGAIN);
	pid_t writer = CHILD(CHECK_EQ(write(console, "\r", 1), 1));
	sleep(1);
	CHECK_EQ(waitpid(writer, NULL, WNOHANG), 0);
	CHECK_OK(ioctl(console, TCFLOW, &(int){TCOON}));
	CHECK_EXITS(writer, 0);
}

/* reads LFLAG MIN TIME DELAY SIZE...: after DELAY seconds, reads once for each SIZE. Reports on one line. */
HELPER(reads)
{
	static char text[5000], report[20000];
	struct termios old, new;
	int length = 0;

	tcgetattr(0, &old);
	new = old;
	new.c_lflag = atoi(argv[2]);
	new.c_cc[VMIN] = atoi(argv[3]);
	new.c_cc[VTIME] = atoi(argv[4]);
	tcsetattr(0, TCSANOW, &new);
	catch(SIGINT);
	write(1, "ready\n", 6);
	sleep(atoi(argv[5]));

	clock_t start = uptime();
	for (int i = 6; i < argc; i++) {
		int count = read(0, text, atoi(argv[i]));

		length += sprintf(report + length, count < 0 ? "[interrupted" : "[");
		for (int j = 0; j < count; j++)
			length += sprintf(report + length, text[j] >= ' ' ? "%c" : "<%d>", text[j]);
		length += sprintf(report + length, "]");
	}
	printf("got %s in %ld\n", report, uptime() - start);
	return tcsetattr(0, TCSAFLUSH, &old);
}

/* Writes long lines of one letter each, from several processes at once. */
HELPER(writers)
{
	char line[301];

	for (char letter = 'a'; letter <= 'c'; letter++) {
		memset(line, letter, sizeof line);
		line[sizeof line - 1] = '\n';
		CHILD(for (int i = 0; i < 30; i++) { write(1, line, sizeof line); spin(1); });
	}
	while (wait(NULL) > 0)
		continue;
	return 0;
}

/* Prints its argument, with ^ for ESC, on the screen. */
HELPER(draw)
{
	for (char *c = argv[2]; *c != '\0'; c++)
		*c = *c == '^' ? 033 : *c;
	return write(open("/dev/log", O_WRONLY), argv[2], strlen(argv[2])) < 0;
}
