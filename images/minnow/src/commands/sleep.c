/* sleep: waits for some seconds. */
#include "tool.h"

int main(int argc, char **argv)
{
	if (argc != 2)
		usage("SECONDS");
	return sleep(read_count(argv[1])) != 0;
}
