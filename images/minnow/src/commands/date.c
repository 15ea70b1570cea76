/* date: prints the time of day, or with +%s the seconds since 1970. */
#include <time.h>
#include "tool.h"

int main(int argc, char **argv)
{
	time_t now = time(NULL);
	const char *text = ctime(&now), *year = strrchr(text, ' ');

	if (argc == 1)
		printf("%.*s UTC%s", year - text, text, year);
	else if (argc == 2 && strcmp(argv[1], "+%s") == 0)
		printf("%ld\n", now);
	else
		usage("[+%s]");
	return finish_output(0);
}
