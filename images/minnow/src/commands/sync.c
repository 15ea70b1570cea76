/* sync: writes the file system's cache to the disk. */
#include <unistd.h>

int main(void)
{
	return sync() < 0;
}
