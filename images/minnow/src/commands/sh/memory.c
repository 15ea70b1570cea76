/* The shell's working memory: a stack of blocks that each command pops when it ends, and growing texts and lists. */
#include <stdlib.h>
#include <string.h>
#include "sh.h"

struct block {
	struct block *older;
	char bytes[];
};

static struct block *newest;
static size_t block_count;

/* Makes a block, or enlarges one, which keeps its place in the stack. Without memory the command fails. */
static void *resize(void *bytes, size_t size)
{
	struct block **link = &newest;

	while (bytes && (*link)->bytes != bytes)
		link = &(*link)->older;
	struct block *block = realloc(bytes ? *link : NULL, sizeof *block + size);
	if (!block) {
		fail("out of memory");
		return NULL;
	}
	if (!bytes) {
		block->older = newest;
		block_count++;
	}
	*link = block;
	return block->bytes;
}

void *allocate(size_t size)
{
	void *bytes = resize(NULL, size);

	if (!bytes)
		exit(STATUS_ERROR);
	return memset(bytes, 0, size);
}

size_t mark(void)
{
	return block_count;
}

void release(size_t mark)
{
	for (; block_count > mark; block_count--) {
		struct block *block = newest;

		newest = block->older;
		free(block);
	}
}

/* The blocks since the mark will never be freed. */
void keep_since(size_t mark)
{
	for (; block_count > mark; block_count--)
		newest = newest->older;
}

void text_add(struct text *text, const char *bytes, size_t length)
{
	size_t needed = text->length + length + 1;

	if (needed > text->capacity) {
		size_t capacity = text->bytes ? needed + needed / 2 : needed + 8;
		char *larger = resize(text->bytes, capacity);

		if (!larger)
			return;
		text->bytes = larger;
		text->capacity = capacity;
	}
	memcpy(text->bytes + text->length, bytes, length);
	text->length += length;
	text->bytes[text->length] = '\0';
}

/* A NUL would end the string, so it is dropped. */
void text_put(struct text *text, char c)
{
	if (c)
		text_add(text, &c, 1);
}

char *text_string(const struct text *text)
{
	static char empty[1];
	return text->bytes ? text->bytes : empty;
}

char *copy(const char *bytes, size_t length)
{
	struct text text = { 0 };

	text_add(&text, bytes, length);
	return text_string(&text);
}

void list_add(struct list *list, char *item)
{
	if (list->count + 2 > list->capacity) {
		int capacity = 2 * list->count + 4;
		char **larger = resize(list->items, capacity * sizeof *larger);

		if (!larger)
			return;
		list->items = larger;
		list->capacity = capacity;
	}
	list->items[list->count++] = item;
	list->items[list->count] = NULL;
}
