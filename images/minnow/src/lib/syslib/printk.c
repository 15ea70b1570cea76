/* A server's printf and panic. The kernel has its own, so this file is never linked into it. */
#include <stdarg.h>
#include <stdio.h>
#include <minix/com.h>
#include <minix/syslib.h>

#define LINE_SIZE 256

static int hand_to_kernel(int type, const char *format, va_list arguments)
{
	char line[LINE_SIZE];
	int length = vsnprintf(line, sizeof line, format, arguments);
	message m = {.m1_i1 = length < LINE_SIZE ? length : LINE_SIZE - 1, .m1_p1 = line};

	_taskcall(SYSTASK, type, &m);
	return length;
}

int printk(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = hand_to_kernel(SYS_PUTS, format, arguments);
	va_end(arguments);
	return length;
}

void panic(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	for (;;)
		hand_to_kernel(SYS_PANIC, format, arguments);
}
