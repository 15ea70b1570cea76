/* The shell's child processes. Whichever ends is collected, and its status kept until someone asks. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include "sh.h"

#define MAX_CHILDREN 256	/* more than the system has processes, so one entry is always free or finished */
#define RUNNING (-1)

pid_t last_background;

/* Oldest first. */
static struct child {
	pid_t pid;
	int status;	/* as waitpid gives it, or RUNNING */
} children[MAX_CHILDREN];
static int child_count, running_count;

static struct child *find_child(pid_t pid)
{
	for (int i = child_count - 1; i >= 0; i--)
		if (children[i].pid == pid)
			return &children[i];
	return NULL;
}

static void forget(struct child *child)
{
	child_count--;
	memmove(child, child + 1, (&children[child_count] - child) * sizeof *child);
}

static void remember(pid_t pid)
{
	if (child_count == MAX_CHILDREN) {
		struct child *oldest_finished = children;

		while (oldest_finished->status == RUNNING && oldest_finished < &children[MAX_CHILDREN - 1])
			oldest_finished++;
		forget(oldest_finished);
	}
	children[child_count++] = (struct child){ pid, RUNNING };
	running_count++;
}

/* Like fork, but reports a failure. The child is a shell with no children, traps or prompts. */
pid_t start_child(bool background)
{
	pid_t pid = fork();

	if (pid < 0) {
		fail("cannot start a process: %s", strerror(errno));
	} else if (pid == 0) {
		child_count = running_count = 0;
		reset_traps(background);
	} else {
		remember(pid);
		if (background)
			last_background = pid;
	}
	return pid;
}

/* Returns what waitpid does. */
static pid_t collect(int options)
{
	int status;
	pid_t pid = waitpid(-1, &status, options);
	struct child *child = pid > 0 ? find_child(pid) : NULL;

	if (child) {
		child->status = status;
		running_count--;
	}
	return pid;
}

void reap_children(void)
{
	while (running_count > 0 && collect(WNOHANG) > 0)
		continue;
}

static int take_status(struct child *child)
{
	int status = child->status;

	forget(child);
	return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNAL + WTERMSIG(status);
}

/* Waits for a foreground child through any signal, and says what killed it. */
int wait_for(pid_t pid)
{
	struct child *child = find_child(pid);

	if (!child)
		return STATUS_ERROR;
	while (child->status == RUNNING)
		if (collect(0) < 0 && errno != EINTR)
			return STATUS_ERROR;
	int killer = WTERMSIG(child->status);
	if (killer != 0 && killer != SIGINT && killer != SIGPIPE)
		fprintf(stderr, "%s\n", describe_signal(killer));
	return take_status(child);
}

/* Waits for one child, or for all if given none. Returns false when a signal cuts it short. */
static bool await(const struct child *child)
{
	while (child ? child->status == RUNNING : running_count > 0)
		if (pending_signal() || (collect(0) < 0 && errno != EINTR))
			return false;
	return true;
}

int do_wait(int argc, char **argv)
{
	int status = 0;

	if (argc == 1) {
		if (!await(NULL))
			return STATUS_SIGNAL + pending_signal();
		child_count = 0;
	}
	for (int i = 1; i < argc; i++) {
		long pid;

		if (!read_number(argv[i], 10, &pid))
			return STATUS_ERROR;
		struct child *child = find_child(pid);
		if (child && !await(child))
			return STATUS_SIGNAL + pending_signal();
		status = child ? take_status(child) : STATUS_NOT_FOUND;
	}
	return status;
}
