/* chmod: changes permissions, given in octal or as in u+x,go-w. */
#include "tool.h"

#define ALL_BITS 07777

static const char *wanted;

/* Steps over a run of these letters, and returns their bits together. */
static mode_t read_letters(const char **at, const char *letters, const mode_t *bits)
{
	mode_t all = 0;

	for (; **at && strchr(letters, **at); ++*at)
		all |= bits[strchr(letters, **at) - letters];
	return all;
}

static mode_t apply_symbolic(mode_t mode)
{
	static const mode_t owners[] = { S_ISUID | S_IRWXU, S_ISGID | S_IRWXG, S_IRWXO, ALL_BITS };
	static const mode_t rights[] = { 0444, 0222, 0111, S_ISUID | S_ISGID };
	mode_t mask = umask(0);

	umask(mask);
	for (const char *at = wanted;; at++) {
		mode_t whose = read_letters(&at, "ugoa", owners);
		const char *first_sign = at;

		while (*at && strchr("+-=", *at)) {
			char sign = *at++;
			mode_t bits = read_letters(&at, "rwxs", rights) & (whose ? whose : ~mask);

			if (sign == '=')
				mode &= whose ? ~whose : 0;
			mode = sign == '-' ? mode & ~bits : mode | bits;
		}
		if (at == first_sign || (*at && *at != ','))
			errx(2, "%s: not a mode such as 644 or u+x", wanted);
		if (!*at)
			return mode;
	}
}

static int change(const char *path)
{
	struct stat file;
	long mode;

	if (stat(path, &file) < 0)
		return warn("%s", path);
	if (*wanted == '-' || *wanted == '+' || !_parse_number(wanted, 8, &mode) || mode > ALL_BITS)
		mode = apply_symbolic(file.st_mode & ALL_BITS);
	return chmod(path, mode) < 0 ? warn("%s", path) : 0;
}

int main(int argc, char **argv)
{
	if (argc < 3)
		usage("MODE PATH...");
	wanted = argv[1];
	return for_each_path(argv + 2, change);
}
