/* spin GROUP [MILLIONS]: joins a group, then loops that many million times, or for ever. */
#include <lib.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
  message m;
  long loops;

  m.m1_i1 = argc > 1 ? atoi(argv[1]) : 0;
  if (_syscall(MM, JOINGROUP, &m) < 0) {
	perror("spin");
	return 1;
  }
  if (argc < 3) for (;;) {}
  for (loops = atol(argv[2]) * 1000000L; loops > 0; loops--) {}
  return 0;
}
