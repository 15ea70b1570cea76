/* family GROUP...: forks a child for each argument, which joins that group and loops for ever. */
#include <lib.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
  message m;
  int i;

  for (i = 1; i < argc; i++) {
	if (fork() != 0) continue;
	m.m1_i1 = atoi(argv[i]);
	if (_syscall(MM, JOINGROUP, &m) < 0) return 1;
	for (;;) {}
  }
  while (wait(NULL) > 0) {}
  return 0;
}
