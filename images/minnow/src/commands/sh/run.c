/* Runs the tree: lists, pipelines, conditions and loops. Each function returns an exit status. */
#include <fcntl.h>
#include <unistd.h>
#include "sh.h"

int loop_depth, loops_to_leave;

static int condition_depth;	/* a failure that is being tested does not count for "set -e" */

static int run_condition(const struct node *node)
{
	condition_depth++;
	int status = run(node, false);
	condition_depth--;
	return status;
}

/* Runs a node in a child, between two descriptors (-1 leaves one as it is). The child closes `unused`. */
static pid_t spawn(const struct node *node, bool background, int input, int output, int unused)
{
	pid_t pid = start_child(background);

	if (pid != 0)
		return pid;
	if (unused >= 0)
		close(unused);
	/* A background job must not take the terminal's input from the shell. */
	move_fd(input < 0 && background ? open("/dev/null", O_RDONLY) : input, STDIN_FILENO);
	move_fd(output, STDOUT_FILENO);
	leave(run(node, true));
}

/* Starts a stage and the ones after it, then waits for them. The last one's status counts. */
static int run_stages(const struct node *stage, int input, bool background)
{
	int ends[2] = { -1, -1 };
	bool ready = !too_deep() && (!stage->next || make_pipe(ends));
	pid_t pid = ready ? spawn(stage, background, input, ends[1], ends[0]) : -1;

	if (input >= 0)
		close(input);
	if (ends[1] >= 0)
		close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		return STATUS_ERROR;
	}
	if (!stage->next)
		return background ? 0 : wait_for(pid);
	int status = run_stages(stage->next, ends[0], background);
	if (!background)
		wait_for(pid);
	return status;
}

static int run_in_background(const struct node *node)
{
	reap_children();
	if (node->kind == PIPELINE)
		return run_stages(node->body, -1, true);
	return spawn(node, true, -1, -1, -1) < 0 ? STATUS_ERROR : 0;
}

static int run_sequence(const struct node *list, bool final)
{
	int status = 0;

	for (const struct node *node = list->body; node && flow == FLOW_NORMAL; node = node->next)
		status = node->background ? (last_status = run_in_background(node)) : run(node, final && !node->next);
	return status;
}

static int run_subshell(const struct node *node, bool final)
{
	if (final && !has_traps())
		return run(node->body, true);
	return wait_for(spawn(node->body, false, -1, -1, -1));
}

static int run_and_or(const struct node *node, bool final)
{
	int status = run_condition(node->condition);
	return (status == 0) == (node->kind == AND) ? run(node->body, final) : status;
}

static int run_not(const struct node *node, bool final)
{
	int status = run_condition(node->body);

	(void)final;
	return flow == FLOW_NORMAL ? !status : status;
}

static int run_if(const struct node *node, bool final)
{
	const struct node *branch = run_condition(node->condition) == 0 ? node->body : node->otherwise;
	return branch ? run(branch, final) : flow == FLOW_NORMAL ? 0 : last_status;
}

/* Takes a break or continue that is meant for this loop, and says whether the loop goes on. */
static bool loop_goes_on(void)
{
	if ((flow == FLOW_BREAK || flow == FLOW_CONTINUE) && --loops_to_leave == 0) {
		bool continues = flow == FLOW_CONTINUE;

		flow = FLOW_NORMAL;
		return continues;
	}
	return flow == FLOW_NORMAL;
}

static int run_while(const struct node *node, bool final)
{
	int status = 0;

	(void)final;
	loop_depth++;
	do {
		bool holds = (run_condition(node->condition) == 0) == (node->kind == WHILE);

		if (flow == FLOW_NORMAL && !holds)
			break;
		status = run(node->body, false);
	} while (loop_goes_on());
	loop_depth--;
	return status;
}

static int run_for(const struct node *node, bool final)
{
	struct list values = expand_words(&node->words);
	int status = 0;

	(void)final;
	loop_depth++;
	for (int i = 0; i < values.count; i++) {
		set_variable(node->name, values.items[i]);
		status = run(node->body, false);
		if (!loop_goes_on())
			break;
	}
	loop_depth--;
	return status;
}

static int run_case(const struct node *node, bool final)
{
	const char *subject = expand_string(node->name);

	for (const struct node *branch = node->body; branch; branch = branch->next)
		for (int i = 0; i < branch->words.count; i++)
			if (matches(expand_pattern(branch->words.items[i]), subject))
				return run(branch->body, final);
	return 0;
}

static int run_pipeline(const struct node *node, bool final)
{
	(void)final;
	return run_stages(node->body, -1, false);
}

static int define_function(const struct node *node, bool final)
{
	(void)final;
	make_variable(node->name)->function = node->body;
	return 0;
}

static const struct {
	int (*run)(const struct node *node, bool final);
	bool failure_counts;	/* for "set -e"; the other kinds only pass on a status from inside */
} kinds[] = {
	[SIMPLE] = { run_simple, true },
	[PIPELINE] = { run_pipeline, true },
	[SUBSHELL] = { run_subshell, true },
	[SEQUENCE] = { run_sequence, false },
	[NOT] = { run_not, false },
	[AND] = { run_and_or, false },
	[OR] = { run_and_or, false },
	[IF] = { run_if, false },
	[WHILE] = { run_while, false },
	[UNTIL] = { run_while, false },
	[FOR] = { run_for, false },
	[CASE] = { run_case, false },
	[FUNCTION] = { define_function, false },
};

int run(const struct node *node, bool final)
{
	if (flow != FLOW_NORMAL || too_deep())
		return last_status;
	size_t before = mark();
	struct saved_fd *saved = NULL;
	/* A simple command makes its own redirections, after expanding its words. */
	bool redirected = node->kind == SIMPLE || redirect(node->redirections, &saved);
	int status = redirected ? kinds[node->kind].run(node, final) : 1;

	restore(saved);
	release(before);
	if (flow != FLOW_ABORT)
		last_status = status;
	run_traps();
	if (last_status != 0 && kinds[node->kind].failure_counts && condition_depth == 0 && option('e'))
		leave(last_status);
	return last_status;
}
