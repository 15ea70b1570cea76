/* halt: saves the file system and stops the machine, or with -r restarts it. */
#include "tool.h"

int main(int argc, char **argv)
{
	bool restart = read_flags(argc, argv, "r", 0, "[-r]");

	sync();
	reboot(restart ? RBT_REBOOT : RBT_HALT);
	return warn("cannot stop the system");
}
