/* Talking to the user and to the log. */
#pragma once

#include <err.h>

#define LOG_LINE_MAX 79

/* Writes one line in one piece, so that other processes' lines cannot cut into it. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Explains errno and exits with 1. */
_Noreturn void fail(const char *what);

/* The value of a whole decimal number, or -1 if the text is anything else. */
int whole_number(const char *text);
