/* Error messages for commands, in the form "program: text: what errno means". */
#ifndef _ERR_H
#define _ERR_H

#include <stdio.h>

/* These return 1, the usual exit status. The x forms leave out errno. */
int warn(const char *format, ...) _PRINTF_LIKE(1, 2);
int warnx(const char *format, ...) _PRINTF_LIKE(1, 2);

_Noreturn void err(int status, const char *format, ...) _PRINTF_LIKE(2, 3);
_Noreturn void errx(int status, const char *format, ...) _PRINTF_LIKE(2, 3);

/* Prints "usage: program ARGUMENTS" and exits with status 2. */
_Noreturn void usage(const char *arguments);

#endif
