/* setvalue INDEX VALUE: changes one of the scheduler's settings. */
#include <lib.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
  message m;

  if (argc != 3) {
	fprintf(stderr, "usage: setvalue INDEX VALUE\n");
	return 2;
  }
  m.m1_i1 = atoi(argv[1]);
  m.m1_i2 = atoi(argv[2]);
  if (_syscall(MM, SETVALUE, &m) < 0) {
	perror("setvalue");
	return 1;
  }
  return 0;
}
