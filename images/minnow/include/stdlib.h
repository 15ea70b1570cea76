/* Memory, numbers, sorting, the environment and the end of a program. */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 0x7fff

/* Heap and stack grow towards each other. malloc leaves the stack this much more than it has now. */
extern size_t _stack_reserve;

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *block, size_t size);
void free(void *block);

int abs(int number);
int atoi(const char *text);
long atol(const char *text);
long strtol(const char *text, char **end, int base);
unsigned long strtoul(const char *text, char **end, int base);
int _parse_number(const char *text, int base, long *value);	/* true if all of the text is a number that fits */
int rand(void);
void srand(unsigned seed);
void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

char *getenv(const char *name);
_Noreturn void abort(void);
_Noreturn void exit(int status);

#if __STDC_HOSTED__
typedef struct { int quot, rem; } div_t;

div_t div(int dividend, int divisor);
long labs(long number);
double atof(const char *text);
double strtod(const char *text, char **end);
void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
int atexit(void (*function)(void));
int system(const char *command);
#endif

#endif
