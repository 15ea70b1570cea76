/* The kernel's printf, and its last words. Nothing here sends a message, so all of it works anywhere. */
#include "kernel.h"

#define KEYBOARD_COMMAND_PORT 0x64
#define PULSE_RESET 0xFE
#define DEBUG_PORT 0xE9		/* emulators pass it on to the host */

/* Text is passed on in pieces, because moving the cursor after every character is slow. */
struct output {
	char text[80];
	size_t length;
	bool to_serial;
};

static void flush(struct output *out)
{
	console_write(out->text, out->length);
	out_bytes(DEBUG_PORT, out->text, out->length);
	if (out->to_serial)
		serial_write_polled(out->text, out->length);
	out->length = 0;
}

static void put(int c, void *sink)
{
	struct output *out = sink;

	if (c == '\n')
		put('\r', out);
	if (out->length == sizeof out->text)
		flush(out);
	out->text[out->length++] = c;
}

static int print(bool to_serial, const char *format, va_list arguments)
{
	struct output out = {.to_serial = to_serial};
	int length = _format(put, &out, format, arguments);

	flush(&out);
	return length;
}

int printk(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = print(false, format, arguments);
	va_end(arguments);
	return length;
}

static void print_everywhere(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print(true, format, arguments);
	va_end(arguments);
}

static _Noreturn void halt(void)
{
	for (;;)
		__asm__ volatile("int %0" : : "i"(HALT_VECTOR));
}

void panic(const char *format, ...)
{
	static bool panicking;
	va_list arguments;

	lock();
	if (panicking)
		halt();
	panicking = true;

	print_everywhere("\nKernel panic: ");
	va_start(arguments, format);
	print(true, format, arguments);
	va_end(arguments);
	print_everywhere("\n");
	halt();
}

void shut_down(bool restart)
{
	lock();
	print_everywhere(restart ? "\nRebooting\n" : "\nSystem Halted\n");
	if (restart)
		out_byte(KEYBOARD_COMMAND_PORT, PULSE_RESET);
	halt();
}
