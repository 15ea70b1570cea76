/* setschedule: sets the weights or the policy. With no options it only has the budgets recomputed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "common/report.h"
#include "common/schedule.h"

#define USAGE "[-w INT:CAL:IO] [-p POLICY]   (weights from 1 to 100)"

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

static int find_policy(const char *wanted)
{
	const char *name;

	for (int policy = 1; (name = policy_name(policy)) != NULL; policy++)
		if (strcmp(name, wanted) == 0)
			return policy;

	fprintf(stderr, "setschedule: this kernel has no policy %s; it has", wanted);
	for (int policy = 1; (name = policy_name(policy)) != NULL; policy++)
		fprintf(stderr, "%s %s", policy > 1 ? "," : "", name);
	fprintf(stderr, "\n");
	exit(1);
}

int main(int argc, char **argv)
{
	int weights[3] = { 0 }, policy = 0, option;

	while ((option = getopt(argc, argv, "w:p:")) != -1) {
		if (option == 'w')
			read_weights(optarg, weights);
		else if (option == 'p')
			policy = find_policy(optarg);
		else
			usage(USAGE);
	}
	if (optind != argc)
		usage(USAGE);
	if (setschedule(weights[0], weights[1], weights[2], policy) < 0)
		fail("setschedule");
	return 0;
}
