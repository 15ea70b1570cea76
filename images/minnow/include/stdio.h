/* Buffered streams and formatted output. */
#ifndef _STDIO_H
#define _STDIO_H

#include <stdarg.h>
#include <stddef.h>

#define EOF (-1)
#define BUFSIZ 1024

typedef struct stream FILE;
extern FILE *const stdin, *const stdout, *const stderr;

#define _PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/*
 * Conversions d i u o x X p c s %, flags - 0 + # and space, width, precision, and the sizes h, l, z.
 * These make no system call, so the kernel and the servers use them too.
 */
int _format(void (*put)(int c, void *sink), void *sink, const char *format, va_list arguments);
int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments);
int snprintf(char *buffer, size_t size, const char *format, ...) _PRINTF_LIKE(3, 4);
int sprintf(char *buffer, const char *format, ...) _PRINTF_LIKE(2, 3);

int printf(const char *format, ...) _PRINTF_LIKE(1, 2);
int fprintf(FILE *stream, const char *format, ...) _PRINTF_LIKE(2, 3);
int vfprintf(FILE *stream, const char *format, va_list arguments);
void perror(const char *subject);

FILE *fopen(const char *path, const char *mode);
FILE *fdopen(int fd, const char *mode);
int fclose(FILE *stream);
int fflush(FILE *stream);
void clearerr(FILE *stream);
int feof(FILE *stream);
int ferror(FILE *stream);
int fileno(FILE *stream);

int fgetc(FILE *stream);
char *fgets(char *line, int size, FILE *stream);
size_t fread(void *items, size_t size, size_t count, FILE *stream);
int fputc(int c, FILE *stream);
int fputs(const char *text, FILE *stream);
int puts(const char *line);
size_t fwrite(const void *items, size_t size, size_t count, FILE *stream);
int getchar(void);
int putchar(int c);

#define getc fgetc
#define putc fputc

int rename(const char *from, const char *to);

#if __STDC_HOSTED__
#define FILENAME_MAX 255

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

/* For setvbuf. */
#define _IOFBF 1
#define _IOLBF 2
#define _IONBF 3

int scanf(const char *format, ...) __attribute__((format(scanf, 1, 2)));
int fscanf(FILE *stream, const char *format, ...) __attribute__((format(scanf, 2, 3)));
int sscanf(const char *text, const char *format, ...) __attribute__((format(scanf, 2, 3)));
int vprintf(const char *format, va_list arguments);
int vsprintf(char *buffer, const char *format, va_list arguments);
char *gets(char *line);
int ungetc(int c, FILE *stream);
int fseek(FILE *stream, long offset, int whence);
long ftell(FILE *stream);
void rewind(FILE *stream);
FILE *freopen(const char *path, const char *mode, FILE *stream);
int remove(const char *path);

/* The stream keeps its own buffer: these only say when it is written out. */
void setbuf(FILE *stream, char *buffer);
int setvbuf(FILE *stream, char *buffer, int mode, size_t size);
#else
int getline(char **line, size_t *capacity, FILE *stream);	/* old programs have a getline of their own */
#endif

#endif
