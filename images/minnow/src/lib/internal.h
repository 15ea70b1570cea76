/* What the library's files share with each other and not with programs. */
#ifndef LIB_INTERNAL_H
#define LIB_INTERNAL_H

#include <stdio.h>

/* Gathers the code that every call runs on one page, which v86 then compiles as one piece. */
#define HOT __attribute__((hot))

extern const char *_program_name;

/* Set by the first use of a stream, so that programs without streams do not link them. */
extern void (*_flush_at_exit)(void);

/* Set by atexit. */
extern void (*_call_at_exit)(void);

/* Calls execv or execvp with a list of arguments that ends in a null. */
int _exec_list(int (*exec)(const char *, char *const []), const char *path, const char *first, va_list rest);

_Noreturn void _run_main(int *frame);

#endif
