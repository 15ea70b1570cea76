/* Tiny a.out files, put together from machine code. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include <a.out.h>
#include "support.h"

#define CODE_SIZE 32
#define ZERO_WORD "\0\0\0\0"

/* Builds a message on the stack, with this call number and eax as m1_i1, and sends it to MM. */
#define CALL_MM(number) "\x83\xEC\x24" "\x50" "\x6A" number "\x50" "\x89\xE3" "\x31\xC0" "\x6A\x03\x59" "\xCD\x21"
#define EXIT_WITH_AL CALL_MM("\x01")
#define PAUSE_CALL CALL_MM("\x1D")
#define LOAD_AL_FROM_0 "\xA0" ZERO_WORD

struct program {
	struct exec header;
	char text[CODE_SIZE];
	char data[4];
};

/* A program with separate text that exits with the byte at address 0: the first of its data. */
static inline struct program tiny_program(char exit_code)
{
	return (struct program){
		.header = {
			.a_magic = {A_MAGIC0, A_MAGIC1}, .a_flags = A_SEP, .a_cpu = A_I80386, .a_hdrlen = sizeof(struct exec),
			.a_text = CODE_SIZE, .a_data = 4, .a_total = 4096,
		},
		.text = LOAD_AL_FROM_0 EXIT_WITH_AL,
		.data = {exit_code},
	};
}

static inline void install(const char *path, const struct program *program)
{
	write_file(path, program, sizeof *program, 0755);
}

static inline int exec_alone(const char *path)
{
	return execl(path, path, NULL);
}

#endif
