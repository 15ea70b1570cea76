/* Setting a file's times. */
#ifndef _UTIME_H
#define _UTIME_H

#include <sys/types.h>

struct utimbuf {
	time_t actime;
	time_t modtime;
};

/* Null times mean now. */
int utime(const char *path, const struct utimbuf *times);

#endif
