/* The heap: a list of free blocks in address order, searched for the first that fits. */
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GROWTH 4096	/* the break moves by at least this much */

size_t _stack_reserve = 8192;

/* Stands before every block. Sizes include it and are multiples of its own. */
struct block {
	size_t size;
	struct block *next;	/* only while free */
};

static struct block *free_blocks;

static struct block *after(struct block *block)
{
	return (struct block *)((char *)block + block->size);
}

static void merge_with_next(struct block *block)
{
	if (after(block) == block->next) {
		block->size += block->next->size;
		block->next = block->next->next;
	}
}

void free(void *memory)
{
	if (!memory)
		return;
	struct block *block = (struct block *)memory - 1, *previous = NULL, **link = &free_blocks;

	for (; *link && *link < block; link = &previous->next)
		previous = *link;
	block->next = *link;
	*link = block;
	merge_with_next(block);
	if (previous)
		merge_with_next(previous);
}

static size_t round_up(size_t size, size_t unit)
{
	return (size + unit - 1) / unit * unit;
}

static bool grow(size_t size)
{
	size_t end = (size_t)sbrk(0), start = round_up(end, sizeof(struct block));

	size = round_up(size, GROWTH);
	if (start + size + _stack_reserve > (size_t)&end || brk((void *)(start + size)) < 0)
		return false;
	struct block *block = (struct block *)start;
	block->size = size;
	free(block + 1);
	return true;
}

static void *take(size_t size)
{
	for (struct block **link = &free_blocks, *block; (block = *link); link = &block->next) {
		if (block->size < size)
			continue;
		*link = block->next;
		if (block->size > size) {
			struct block rest = { block->size - size, block->next };

			block->size = size;
			*link = after(block);
			**link = rest;
		}
		return block + 1;
	}
	return NULL;
}

void *malloc(size_t bytes)
{
	if (bytes < INT_MAX) {
		size_t size = round_up(sizeof(struct block) + bytes, sizeof(struct block));
		void *memory = take(size);

		if (memory || grow(size))
			return memory ? memory : take(size);
	}
	errno = ENOMEM;
	return NULL;
}

void *calloc(size_t count, size_t size)
{
	void *memory = malloc(size && count > INT_MAX / size ? INT_MAX : count * size);
	return memory ? memset(memory, 0, count * size) : NULL;
}

void *realloc(void *memory, size_t bytes)
{
	if (!memory)
		return malloc(bytes);
	size_t capacity = ((struct block *)memory - 1)->size - sizeof(struct block);

	if (bytes <= capacity)
		return memory;
	void *larger = malloc(bytes);
	if (larger) {
		memcpy(larger, memory, capacity);
		free(memory);
	}
	return larger;
}

char *strdup(const char *text)
{
	char *copy = malloc(strlen(text) + 1);
	return copy ? strcpy(copy, text) : NULL;
}
