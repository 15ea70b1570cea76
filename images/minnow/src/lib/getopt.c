/* Command-line options of one letter. */
#include <err.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1;

int getopt(int argc, char *const argv[], const char *options)
{
	static char *rest = "";		/* of a group such as -la */

	if (!*rest) {
		if (optind >= argc || argv[optind][0] != '-' || !argv[optind][1])
			return -1;
		if (strcmp(argv[optind++], "--") == 0)
			return -1;
		rest = argv[optind - 1] + 1;
	}
	char letter = *rest++;
	const char *known = letter == ':' ? NULL : strchr(options, letter);

	if (!known) {
		warnx("unknown option -%c", letter);
		return '?';
	}
	if (known[1] != ':')
		return letter;
	if (!*rest && optind >= argc) {
		warnx("option -%c needs a value", letter);
		return '?';
	}
	optarg = *rest ? rest : argv[optind++];
	rest = "";
	return letter;
}
