/* The inside of a FILE. */
#ifndef LIB_STREAM_H
#define LIB_STREAM_H

#include <stdbool.h>
#include <stdio.h>

enum buffering { UNDECIDED, BY_BLOCK, BY_LINE, BY_CALL };

struct stream {
	int fd;
	bool writes;		/* the buffer holds output */
	bool turns;		/* opened with "+", so `writes` follows its use */
	bool at_end, failed, has_newline;
	enum buffering buffering;
	int used, taken;	/* bytes in the buffer, and how many of them were read */
	char *buffer;
	FILE *next;
};

#endif
