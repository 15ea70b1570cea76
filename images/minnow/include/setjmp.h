/* Jumps out of nested calls. The signal mask is not saved. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef unsigned jmp_buf[6];

int setjmp(jmp_buf place) __attribute__((returns_twice));
_Noreturn void longjmp(jmp_buf place, int value);

#endif
