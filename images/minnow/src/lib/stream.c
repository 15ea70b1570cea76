/* Buffered streams. Output waits for a full buffer, for a newline on a terminal, and for nothing on stderr. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "internal.h"
#include "stream.h"

static char buffers[3][BUFSIZ];
static FILE standard[] = {
	{ .fd = STDIN_FILENO, .buffer = buffers[0], .next = &standard[1] },
	{ .fd = STDOUT_FILENO, .buffer = buffers[1], .next = &standard[2], .writes = true },
	{ .fd = STDERR_FILENO, .buffer = buffers[2], .writes = true, .buffering = BY_CALL },
};
static FILE *streams = standard;
FILE *const stdin = &standard[0], *const stdout = &standard[1], *const stderr = &standard[2];

void clearerr(FILE *stream) { stream->at_end = stream->failed = false; }
int feof(FILE *stream) { return stream->at_end; }
int ferror(FILE *stream) { return stream->failed; }
int fileno(FILE *stream) { return stream->fd; }

FILE *fdopen(int fd, const char *mode)
{
	FILE *stream = malloc(sizeof *stream + BUFSIZ);

	if (!stream)
		return NULL;
	*stream = (FILE){ .fd = fd, .writes = mode[0] != 'r', .buffer = (char *)(stream + 1), .next = streams };
	stream->turns = strchr(mode, '+');
	return streams = stream;
}

FILE *fopen(const char *path, const char *mode)
{
	if (!mode[0] || !strchr("rwa", mode[0])) {
		errno = EINVAL;
		return NULL;
	}
	int direction = strchr(mode, '+') ? O_RDWR : mode[0] == 'r' ? O_RDONLY : O_WRONLY;
	int creation = mode[0] == 'r' ? 0 : O_CREAT | (mode[0] == 'a' ? O_APPEND : O_TRUNC);
	int fd = open(path, direction | creation, 0666);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, mode);

	if (fd >= 0 && !stream)
		close(fd);
	return stream;
}

int fclose(FILE *stream)
{
	int result = fflush(stream) | close(stream->fd);
	FILE **link = &streams;

	while (*link != stream)
		link = &(*link)->next;
	*link = stream->next;
	if (stream != stdin && stream != stdout && stream != stderr)
		free(stream);
	return result;
}

static void flush_all(void)
{
	fflush(NULL);
}

int fflush(FILE *stream)
{
	int result = 0;

	if (!stream) {
		for (stream = streams; stream; stream = stream->next)
			result |= fflush(stream);
		return result;
	}
	if (!stream->writes)
		return 0;
	for (int done = 0, count; done < stream->used; done += count) {
		count = write(stream->fd, stream->buffer + done, stream->used - done);
		if (count < 0 && errno == EINTR) {
			count = 0;
		} else if (count <= 0) {
			stream->failed = true;
			break;
		}
	}
	stream->used = 0;
	stream->has_newline = false;
	return stream->failed ? EOF : 0;
}

/* Changes between reading and writing, if the stream may. */
static bool turn(FILE *stream)
{
	if (!stream->turns)
		return false;
	if (stream->writes)
		fflush(stream);
	else
		lseek(stream->fd, stream->taken - stream->used, SEEK_CUR);
	stream->used = stream->taken = 0;
	stream->writes = !stream->writes;
	return true;
}

static void put_byte(int c, void *sink)
{
	FILE *stream = sink;

	if (!stream->writes && !turn(stream)) {
		stream->failed = true;
		errno = EBADF;
		return;
	}
	if (stream->used == BUFSIZ)
		fflush(stream);
	stream->buffer[stream->used++] = c;
	stream->has_newline |= c == '\n';
}

/* Ends each output call, so that one printf is one write and other processes cannot cut into its line. */
static int finish_output(FILE *stream, int result)
{
	_flush_at_exit = flush_all;
	if (stream->buffering == UNDECIDED) {
		int callers_errno = errno;

		stream->buffering = isatty(stream->fd) ? BY_LINE : BY_BLOCK;
		errno = callers_errno;
	}
	if (stream->buffering == BY_CALL || (stream->buffering == BY_LINE && stream->has_newline))
		fflush(stream);
	return stream->failed ? EOF : result;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
	for (size_t i = 0; i < size * count; i++)
		put_byte(((const char *)items)[i], stream);
	return finish_output(stream, 0) == EOF ? 0 : count;
}

int fputc(int c, FILE *stream)
{
	put_byte(c, stream);
	return finish_output(stream, (unsigned char)c);
}

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
	return finish_output(stream, _format(put_byte, stream, format, arguments));
}

int fprintf(FILE *stream, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vfprintf(stream, format, arguments);
	va_end(arguments);
	return length;
}

int printf(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vfprintf(stdout, format, arguments);
	va_end(arguments);
	return length;
}

int fputs(const char *text, FILE *stream) { return fprintf(stream, "%s", text); }
int puts(const char *line) { return fprintf(stdout, "%s\n", line); }
int putchar(int c) { return fputc(c, stdout); }
int getchar(void) { return fgetc(stdin); }

static bool refill(FILE *stream)
{
	if (stdout->buffering == BY_LINE)
		fflush(stdout);		/* it may hold a prompt */
	int count = stream->at_end ? 0 : read(stream->fd, stream->buffer, BUFSIZ);

	stream->at_end = count == 0;
	stream->failed |= count < 0;
	stream->taken = 0;
	stream->used = count < 0 ? 0 : count;
	return count > 0;
}

int fgetc(FILE *stream)
{
	if ((stream->writes && !turn(stream)) || (stream->taken == stream->used && !refill(stream)))
		return EOF;
	return (unsigned char)stream->buffer[stream->taken++];
}

size_t fread(void *items, size_t size, size_t count, FILE *stream)
{
	size_t done = 0;

	for (int c; done < size * count && (c = fgetc(stream)) != EOF;)
		((char *)items)[done++] = c;
	return size ? done / size : 0;
}

char *fgets(char *line, int size, FILE *stream)
{
	int length = 0;

	for (int c = 0; c != '\n' && length < size - 1 && (c = fgetc(stream)) != EOF;)
		line[length++] = c;
	if (length == 0)
		return NULL;
	line[length] = '\0';
	return line;
}

int getline(char **line, size_t *capacity, FILE *stream)
{
	size_t length = 0;

	for (int c = 0; c != '\n' && (c = fgetc(stream)) != EOF;) {
		if (!*line || length + 2 > *capacity) {
			size_t wanted = 2 * length + 128;
			char *larger = realloc(*line, wanted);

			if (!larger) {
				stream->failed = true;
				return -1;
			}
			*line = larger;
			*capacity = wanted;
		}
		(*line)[length++] = c;
	}
	if (length == 0)
		return -1;
	(*line)[length] = '\0';
	return length;
}
