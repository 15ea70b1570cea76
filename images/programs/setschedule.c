/* setschedule: sets the weights or the policy. With no options it only has the budgets recomputed. */
#include <string.h>
#include <unistd.h>
#include "common/report.h"
#include "common/schedule.h"

#define USAGE "[-w INT:CAL:IO] [-p counter|smooth]   (weights from 1 to 100)"

static void read_weights(char *text, int weights[3])
{
	for (int i = 0; i < 3; i++) {
		char *end = text + strcspn(text, ":,");

		if ((*end == '\0') != (i == 2))
			usage(USAGE);
		*end = '\0';
		if ((weights[i] = whole_number(text)) < 1)
			usage(USAGE);
		text = end + 1;
	}
}

int main(int argc, char **argv)
{
	int weights[3] = { 0 }, policy = 0, option;

	while ((option = getopt(argc, argv, "w:p:")) != -1) {
		if (option == 'w')
			read_weights(optarg, weights);
		else if (option == 'p' && strcmp(optarg, "counter") == 0)
			policy = COUNTER_POLICY;
		else if (option == 'p' && strcmp(optarg, "smooth") == 0)
			policy = SMOOTH_POLICY;
		else
			usage(USAGE);
	}
	if (optind != argc)
		usage(USAGE);
	if (setschedule(weights[0], weights[1], weights[2], policy) < 0)
		fail("setschedule");
	return 0;
}
