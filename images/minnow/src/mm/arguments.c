/* The exec frame, which becomes the top of the new program's stack:
 *
 *     argc | argv pointers | 0 | envp pointers | 0 | strings
 *
 * Until relocate_arguments, the pointers are offsets from the start of the frame.
 */
#include "mm.h"

#define WORD sizeof(vir_bytes)

static union {
	vir_bytes words[ARG_MAX / WORD];
	char bytes[ARG_MAX];
} frame;
static vir_bytes frame_size;	/* a whole number of words */
static unsigned list_end;	/* the index after envp's 0 */

static vir_bytes round_to_words(vir_bytes bytes)
{
	return (bytes + WORD - 1) & ~(WORD - 1);
}

/* Copies the caller's frame, and checks that both lists end and that they point into it. */
int fetch_arguments(vir_bytes address, vir_bytes size)
{
	if (size > ARG_MAX)
		return E2BIG;
	if (copy_from_caller(frame.bytes, (char *)address, size) != OK)
		return EFAULT;
	frame_size = round_to_words(size);
	memset(frame.bytes + size, 0, frame_size - size);

	list_end = 1;
	for (int lists = 0; lists < 2; list_end++) {
		if (list_end >= size / WORD || frame.words[list_end] >= size)
			return EINVAL;
		lists += frame.words[list_end] == 0;
	}
	return OK;
}

static void shift_pointers(vir_bytes distance)
{
	for (unsigned i = 1; i < list_end; i++)
		if (frame.words[i] != 0)
			frame.words[i] += distance;
}

/* Adds a string after the others and returns its offset, or 0 if the frame is full. */
static vir_bytes add_string(const char *text)
{
	vir_bytes offset = frame_size;
	vir_bytes size = round_to_words(strlen(text) + 1);

	if (size > ARG_MAX - offset)
		return 0;
	strncpy(frame.bytes + offset, text, size);
	frame_size += size;
	return offset;
}

static bool insert_argument(unsigned position, const char *text)
{
	vir_bytes *pointer = &frame.words[1 + position];

	if (frame_size + WORD > ARG_MAX)
		return false;
	shift_pointers(WORD);
	memmove(pointer + 1, pointer, frame.bytes + frame_size - (char *)pointer);
	frame_size += WORD;
	list_end++;
	frame.words[0]++;
	*pointer = add_string(text);
	return *pointer != 0;
}

static bool replace_first_argument(const char *text)
{
	if (frame.words[1] == 0)
		return insert_argument(0, text);
	frame.words[1] = add_string(text);
	return frame.words[1] != 0;
}

/* Cuts the next word out of a line. Returns NULL at its end. */
static char *next_word(char **line)
{
	char *word = *line + strspn(*line, " \t");
	char *end = word + strcspn(word, " \t");

	*line = *end == '\0' ? end : end + 1;
	*end = '\0';
	return end > word ? word : NULL;
}

/* For a script: argv[0] gives way to the words of the line after "#!", and then the script's path. */
int insert_interpreter(char *line, const char *script, const char **interpreter)
{
	const char *word = *interpreter = next_word(&line);

	if (word == NULL)
		return ENOEXEC;
	if (!replace_first_argument(script))
		return E2BIG;
	for (unsigned position = 0; word != NULL; word = next_word(&line))
		if (!insert_argument(position++, word))
			return E2BIG;
	return OK;
}

vir_bytes arguments_size(void)
{
	return frame_size;
}

/* Makes the frame ready to be copied to this address, and returns it. */
const void *relocate_arguments(vir_bytes stack)
{
	shift_pointers(stack);
	return &frame;
}
