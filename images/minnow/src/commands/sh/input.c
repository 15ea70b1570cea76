/* The shell's input: a buffer that is filled only when the lexer needs more, with a prompt if someone is typing. */
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include "sh.h"

#define CHUNK 512

struct source *source;

static void show_prompt(void)
{
	const char *prompt = get_variable(source->in_command ? "PS2" : "PS1");

	fputs(prompt ? prompt : source->in_command ? "> " : geteuid() == 0 ? "# " : "$ ", stderr);
	source->in_command = true;
}

static bool at_line_start(void)
{
	return source->buffer.length == 0 || source->buffer.bytes[source->buffer.length - 1] == '\n';
}

/* Undoes what editors on other systems do to a script: a byte-order mark, and a CR before each newline. */
static ssize_t tidy_script(char chunk[CHUNK + 1], ssize_t count)
{
	bool first = source->line == 0 && source->buffer.length == 0;
	ssize_t at = first && count >= 3 && memcmp(chunk, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0, kept = 0;
	bool binary = memchr(chunk, '\0', count);

	if (binary || (first && memchr(chunk, '\r', count - 1) && !memchr(chunk, '\n', count))) {
		source->line += first;
		fail(binary ? "not a text file; save scripts as UTF-8, not UTF-16" : "lines end in CR; save them with LF");
		return 0;
	}
	if (chunk[count - 1] == '\r')
		count += read(source->fd, &chunk[count], 1) == 1;
	for (; at < count; at++)
		if (chunk[at] != '\r' || at + 1 == count || chunk[at + 1] != '\n')
			chunk[kept++] = chunk[at];
	return kept;
}

/* Appends to the buffer, which may move it. Returns false at the end of the input, and after an error. */
bool read_more(void)
{
	char chunk[CHUNK + 1];
	ssize_t count;

	if (source->ended || flow == FLOW_ABORT)
		return false;
	if (source->prompts && at_line_start())
		show_prompt();
	do {
		if (interrupted())
			return false;
		count = read(source->fd, chunk, source->bytewise ? 1 : CHUNK);
	} while (count < 0 && errno == EINTR);
	if (count > 0 && source->name)
		count = tidy_script(chunk, count);
	source->ended = count <= 0;
	for (ssize_t at = 0, length; at < count; at += length + 1) {	/* without the NULs */
		length = strnlen(chunk + at, count - at);
		text_add(&source->buffer, chunk + at, length);
	}
	return count > 0;
}

/* The character that far ahead, or NUL at the end. */
char look(size_t ahead)
{
	while (source->at + ahead >= source->buffer.length)
		if (!read_more())
			return '\0';
	return source->buffer.bytes[source->at + ahead];
}

/* A line counts from its first character, so a message names the line that was just read. */
void skip(size_t count)
{
	for (; count > 0; count--, source->at++)
		if (source->at == 0 || source->buffer.bytes[source->at - 1] == '\n')
			source->line++;
}

/* Drops the lines that were run. */
void start_command(void)
{
	struct text *buffer = &source->buffer;

	buffer->length -= source->at;
	memmove(buffer->bytes, buffer->bytes + source->at, buffer->length + 1);
	source->at = 0;
	source->in_command = buffer->length > 0;
}
