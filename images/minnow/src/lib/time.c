/* The clock calls, and the calendar. */
#include <lib.h>
#include <stdio.h>
#include <sys/times.h>
#include <time.h>

#define SECONDS_PER_DAY (24 * 60 * 60)
#define FIRST_YEAR 1970
#define FIRST_WEEKDAY 4	/* 1970 began on a Thursday */

time_t time(time_t *now)
{
	message m = { 0 };

	if (_syscall(FS, TIME, &m) < 0)
		return -1;
	if (now)
		*now = m.m2_l1;
	return m.m2_l1;
}

int stime(const time_t *now)
{
	message m = { .m2_l1 = *now };
	return _syscall(FS, STIME, &m);
}

clock_t times(struct tms *used)
{
	message m = { 0 };

	if (_syscall(FS, TIMES, &m) < 0)
		return -1;
	*used = (struct tms){ m.m4_l1, m.m4_l2, m.m4_l3, m.m4_l4 };
	return m.m4_l5;
}

static unsigned days_in_month(int year, int month)
{
	static const char days[] = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 };
	int leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	return days[month] + (month == 1 && leap);
}

/* The time counts as unsigned, which reaches to 2106. */
struct tm *gmtime(const time_t *when)
{
	static struct tm parts;
	unsigned days = (unsigned long)*when / SECONDS_PER_DAY, seconds = (unsigned long)*when % SECONDS_PER_DAY;
	int year = FIRST_YEAR, month = 0;

	parts.tm_sec = seconds % 60;
	parts.tm_min = seconds / 60 % 60;
	parts.tm_hour = seconds / (60 * 60);
	parts.tm_wday = (days + FIRST_WEEKDAY) % 7;
	parts.tm_yday = days;
	while (days >= days_in_month(year, month)) {
		days -= days_in_month(year, month);
		month = (month + 1) % 12;
		if (month == 0) {
			year++;
			parts.tm_yday = days;
		}
	}
	parts.tm_mday = days + 1;
	parts.tm_mon = month;
	parts.tm_year = year - 1900;
	return &parts;
}

char *ctime(const time_t *when)
{
	static char text[sizeof "Thu Jan  1 00:00:00 1970\n"];
	const struct tm *t = gmtime(when);

	snprintf(text, sizeof text, "%.3s %.3s %2d %02d:%02d:%02d %d\n", &"SunMonTueWedThuFriSat"[3 * t->tm_wday],
		 &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * t->tm_mon], t->tm_mday, t->tm_hour, t->tm_min, t->tm_sec,
		 1900 + t->tm_year);
	return text;
}
