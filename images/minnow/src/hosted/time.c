/* Processor time, and dates as text. There are no time zones. */
#include <errno.h>
#include <stdio.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

double difftime(time_t later, time_t earlier) { return (double)later - earlier; }
struct tm *localtime(const time_t *when) { return gmtime(when); }

clock_t clock(void)
{
	struct tms used;
	return times(&used) < 0 ? -1 : used.tms_utime + used.tms_stime;
}

long sysconf(int name)
{
	if (name == _SC_CLK_TCK)
		return CLK_TCK;
	errno = EINVAL;
	return -1;
}

/* Returns the length that the conversion has, as snprintf does. */
static size_t convert(char *text, size_t size, char kind, const struct tm *t)
{
	const char *weekday = &"SunMonTueWedThuFriSat"[3 * t->tm_wday];
	const char *month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * t->tm_mon];

	switch (kind) {
	case 'a': return snprintf(text, size, "%.3s", weekday);
	case 'b': return snprintf(text, size, "%.3s", month);
	case 'c': return snprintf(text, size, "%.3s %.3s %2d %02d:%02d:%02d %d", weekday, month, t->tm_mday,
				  t->tm_hour, t->tm_min, t->tm_sec, 1900 + t->tm_year);
	case 'd': return snprintf(text, size, "%02d", t->tm_mday);
	case 'H': return snprintf(text, size, "%02d", t->tm_hour);
	case 'j': return snprintf(text, size, "%03d", t->tm_yday + 1);
	case 'm': return snprintf(text, size, "%02d", t->tm_mon + 1);
	case 'M': return snprintf(text, size, "%02d", t->tm_min);
	case 'S': return snprintf(text, size, "%02d", t->tm_sec);
	case 'x': return snprintf(text, size, "%02d/%02d/%02d", t->tm_mon + 1, t->tm_mday, t->tm_year % 100);
	case 'X': return snprintf(text, size, "%02d:%02d:%02d", t->tm_hour, t->tm_min, t->tm_sec);
	case 'y': return snprintf(text, size, "%02d", t->tm_year % 100);
	case 'Y': return snprintf(text, size, "%d", 1900 + t->tm_year);
	case '%': return snprintf(text, size, "%%");
	default: return snprintf(text, size, "%%%c", kind);
	}
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *parts)
{
	size_t length = 0;

	for (; *format && length < size; format++) {
		if (*format == '%' && format[1])
			length += convert(text + length, size - length, *++format, parts);
		else
			text[length++] = *format;
	}
	if (length >= size)
		return 0;
	text[length] = '\0';
	return length;
}

char *asctime(const struct tm *parts)
{
	static char text[sizeof "Thu Jan  1 00:00:00 1970\n"];

	strftime(text, sizeof text, "%c\n", parts);
	return text;
}
