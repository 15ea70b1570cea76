/* The rest of stdio: positions, buffering, and the short forms. */
#include <errno.h>
#include <stdint.h>
#include <unistd.h>
#include "../lib/stream.h"

int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }
int vsprintf(char *text, const char *format, va_list arguments) { return vsnprintf(text, SIZE_MAX, format, arguments); }
int remove(const char *path) { return unlink(path) == 0 ? 0 : errno == EPERM ? rmdir(path) : -1; }

char *gets(char *line)
{
	int length = 0, c;

	while ((c = getchar()) != EOF && c != '\n')
		line[length++] = c;
	if (c == EOF && length == 0)
		return NULL;
	line[length] = '\0';
	return line;
}

int ungetc(int c, FILE *stream)
{
	if (c == EOF || stream->writes)
		return EOF;
	if (stream->used == 0) {
		stream->used = stream->taken = 1;
		stream->at_end = false;
	}
	if (stream->taken == 0)
		return EOF;
	/* sscanf's buffer may be a constant, and it gives back only what it took. */
	if (stream->buffer[--stream->taken] != (char)c)
		stream->buffer[stream->taken] = c;
	return (unsigned char)c;
}

int fseek(FILE *stream, long offset, int whence)
{
	fflush(stream);
	if (lseek(stream->fd, whence == SEEK_CUR ? offset + stream->taken - stream->used : offset, whence) < 0)
		return -1;
	stream->used = stream->taken = 0;
	stream->at_end = false;
	return 0;
}

long ftell(FILE *stream)
{
	fflush(stream);
	long position = lseek(stream->fd, 0, SEEK_CUR);
	return position < 0 ? -1 : position + stream->taken - stream->used;
}

void rewind(FILE *stream)
{
	fseek(stream, 0, SEEK_SET);
	clearerr(stream);
}

FILE *freopen(const char *path, const char *mode, FILE *stream)
{
	fflush(stream);
	FILE *opened = fopen(path, mode);

	if (!opened)
		return NULL;
	dup2(opened->fd, stream->fd);
	*stream = (FILE){ stream->fd, opened->writes, opened->turns, .buffer = stream->buffer, .next = stream->next };
	fclose(opened);
	return stream;
}

_Static_assert(_IOFBF == BY_BLOCK && _IOLBF == BY_LINE && _IONBF == BY_CALL, "setvbuf stores its mode as it is");

int setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
	(void)buffer, (void)size;
	if (mode < _IOFBF || mode > _IONBF)
		return EOF;
	stream->buffering = mode;
	return 0;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
