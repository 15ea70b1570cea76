/* Strings and blocks of memory. None of these makes a system call, except strdup. */
#ifndef _STRING_H
#define _STRING_H

#include <stddef.h>

void *memchr(const void *block, int byte, size_t size);
int memcmp(const void *left, const void *right, size_t size);
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *block, int byte, size_t size);

char *strcat(char *to, const char *from);
char *strchr(const char *text, int c);
int strcmp(const char *left, const char *right);
char *strcpy(char *to, const char *from);
size_t strcspn(const char *text, const char *stops);
char *strdup(const char *text);
char *strerror(int number);
size_t strlcpy(char *to, const char *from, size_t size);
size_t strlen(const char *text);
int strncmp(const char *left, const char *right, size_t limit);
char *strncpy(char *to, const char *from, size_t size);
size_t strnlen(const char *text, size_t limit);
char *strrchr(const char *text, int c);
size_t strspn(const char *text, const char *allowed);
char *strstr(const char *text, const char *wanted);

#if __STDC_HOSTED__
char *strncat(char *to, const char *from, size_t limit);
char *strpbrk(const char *text, const char *wanted);
char *strtok(char *text, const char *separators);
#endif

#endif
