/* The battery-backed clock, read once at boot. It is taken to hold UTC, in this century. */
#include "kernel.h"

#define CMOS_INDEX_PORT 0x70
#define CMOS_DATA_PORT 0x71

enum { RTC_SECOND = 0, RTC_MINUTE = 2, RTC_HOUR = 4, RTC_DAY = 7, RTC_MONTH = 8, RTC_YEAR = 9 };

#define DAYS_FROM_1970_TO_2000 10957

static unsigned read_field(int field)
{
	out_byte(CMOS_INDEX_PORT, field);

	unsigned digits = in_byte(CMOS_DATA_PORT);
	return (digits >> 4) * 10 + (digits & 0xF);
}

static unsigned days_since_1970(void)
{
	static const short days_before[12] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
	unsigned year = read_field(RTC_YEAR);
	unsigned month = (read_field(RTC_MONTH) - 1) % 12;
	unsigned leap_days = (year + 3) / 4 + (year % 4 == 0 && month >= 2);

	return DAYS_FROM_1970_TO_2000 + year * 365 + leap_days + days_before[month] + read_field(RTC_DAY) - 1;
}

time_t read_rtc(void)
{
	unsigned second, minutes;

	/* If the second changes meanwhile, the other fields may have too. */
	do {
		second = read_field(RTC_SECOND);
		minutes = (days_since_1970() * 24 + read_field(RTC_HOUR)) * 60 + read_field(RTC_MINUTE);
	} while (second != read_field(RTC_SECOND));
	return minutes * 60 + second;
}
