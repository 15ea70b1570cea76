/* id: prints the user and group numbers. Minnow has no names for them. */
#include "tool.h"

int main(int argc, char **argv)
{
	unsigned flags = read_flags(argc, argv, "gu", 0, "[-g | -u]");

	if (flags) {
		printf("%u\n", flags & letter_bit('u') ? geteuid() : getegid());
	} else {
		printf("uid=%u gid=%u", getuid(), getgid());
		if (geteuid() != getuid())
			printf(" euid=%u", geteuid());
		if (getegid() != getgid())
			printf(" egid=%u", getegid());
		putchar('\n');
	}
	return finish_output(0);
}
