/* update: writes the file system's cache to the disk every few seconds, for ever. */
#include <unistd.h>

#define EVERY_SECONDS 10

int main(void)
{
	for (;;) {
		sleep(EVERY_SECONDS);
		sync();
	}
}
