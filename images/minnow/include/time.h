/* The time of day, always in UTC. */
#ifndef _TIME_H
#define _TIME_H

#include <sys/types.h>

#define CLOCKS_PER_SEC 60
#define CLK_TCK CLOCKS_PER_SEC

struct tm {
	int tm_sec, tm_min, tm_hour;
	int tm_mday;	/* from 1 */
	int tm_mon;	/* from 0 */
	int tm_year;	/* from 1900 */
	int tm_wday;	/* 0 is Sunday */
	int tm_yday;	/* from 0 */
	int tm_isdst;	/* always 0 */
};

time_t time(time_t *now);
int stime(const time_t *now);
struct tm *gmtime(const time_t *when);
char *ctime(const time_t *when);

#if __STDC_HOSTED__
clock_t clock(void);	/* the processor time that the caller has used */
double difftime(time_t later, time_t earlier);
struct tm *localtime(const time_t *when);
char *asctime(const struct tm *parts);

/* Conversions a b c d H j m M S x X y Y %. */
size_t strftime(char *text, size_t size, const char *format, const struct tm *parts);
#endif

#endif
