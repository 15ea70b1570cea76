/* Strings and blocks of memory. The kernel links this file too, so nothing here makes a system call. */
#include <string.h>

void *memcpy(void *to, const void *from, size_t size)
{
	void *next = to;
	size_t words = size / 4, bytes = size % 4;

	__asm__ volatile("rep movsl" : "+D"(next), "+S"(from), "+c"(words) : : "memory");
	if (bytes)
		__asm__ volatile("rep movsb" : "+D"(next), "+S"(from), "+c"(bytes) : : "memory");
	return to;
}

/* Leaves the direction flag alone, so that an interrupt or a signal handler never finds it set. */
void *memmove(void *to, const void *from, size_t size)
{
	if ((size_t)to - (size_t)from >= size)
		return memcpy(to, from, size);
	while (size-- > 0)
		((char *)to)[size] = ((const char *)from)[size];
	return to;
}

void *memset(void *block, int byte, size_t size)
{
	void *next = block;
	size_t words = size / 4, bytes = size % 4;
	unsigned pattern = (unsigned char)byte * 0x01010101U;

	__asm__ volatile("rep stosl" : "+D"(next), "+c"(words) : "a"(pattern) : "memory");
	if (bytes)
		__asm__ volatile("rep stosb" : "+D"(next), "+c"(bytes) : "a"(pattern) : "memory");
	return block;
}

int memcmp(const void *left, const void *right, size_t size)
{
	const unsigned char *a = left, *b = right;

	for (size_t i = 0; i < size; i++)
		if (a[i] != b[i])
			return a[i] - b[i];
	return 0;
}

void *memchr(const void *block, int byte, size_t size)
{
	for (const char *at = block; size > 0; at++, size--)
		if (*at == (char)byte)
			return (void *)at;
	return NULL;
}

size_t strnlen(const char *text, size_t limit)
{
	size_t length = 0;

	while (length < limit && text[length])
		length++;
	return length;
}

size_t strlen(const char *text)
{
	const char *end = text;

	while (*end)
		end++;
	return end - text;
}

int strncmp(const char *left, const char *right, size_t limit)
{
	for (; limit > 0; left++, right++, limit--)
		if (*left != *right || !*left)
			return (unsigned char)*left - (unsigned char)*right;
	return 0;
}

int strcmp(const char *left, const char *right)
{
	return strncmp(left, right, (size_t)-1);
}

char *strcpy(char *to, const char *from)
{
	return memcpy(to, from, strlen(from) + 1);
}

char *strncpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size);

	memset(to + length, 0, size - length);
	return memcpy(to, from, length);
}

/* Always ends the copy with a NUL, and returns the length it would have had with room enough. */
size_t strlcpy(char *to, const char *from, size_t size)
{
	if (size > 0) {
		size_t length = strnlen(from, size - 1);

		memcpy(to, from, length);
		to[length] = '\0';
	}
	return strlen(from);
}

char *strcat(char *to, const char *from)
{
	strcpy(to + strlen(to), from);
	return to;
}

char *strchr(const char *text, int c)
{
	for (; *text != (char)c; text++)
		if (!*text)
			return NULL;
	return (char *)text;
}

char *strrchr(const char *text, int c)
{
	const char *last = NULL;

	do {
		if (*text == (char)c)
			last = text;
	} while (*text++);
	return (char *)last;
}

size_t strspn(const char *text, const char *allowed)
{
	size_t length = 0;

	while (text[length] && strchr(allowed, text[length]))
		length++;
	return length;
}

size_t strcspn(const char *text, const char *stops)
{
	size_t length = 0;

	while (!strchr(stops, text[length]))
		length++;
	return length;
}

char *strstr(const char *text, const char *wanted)
{
	size_t length = strlen(wanted);

	do {
		if (strncmp(text, wanted, length) == 0)
			return (char *)text;
	} while (*text++);
	return NULL;
}
