/* Redirections, and undoing them after a command that ran in the shell's own process. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>
#include "sh.h"

struct saved_fd {
	int fd;
	int copy;	/* -1 if it was closed */
	struct saved_fd *earlier;
};

static const struct {
	const char *operator;
	int flags;
} open_modes[] = {
	{ "<", O_RDONLY },
	{ "<>", O_RDWR | O_CREAT },
	{ ">", O_WRONLY | O_CREAT | O_TRUNC },
	{ ">|", O_WRONLY | O_CREAT | O_TRUNC },
	{ ">>", O_WRONLY | O_CREAT | O_APPEND },
};

void move_fd(int from, int to)
{
	if (from >= 0 && from != to) {
		dup2(from, to);
		close(from);
	}
}

/* A copy that neither scripts nor programs see. */
int private_copy(int fd)
{
	int copy = fcntl(fd, F_DUPFD, FIRST_PRIVATE_FD);

	if (copy >= 0)
		fcntl(copy, F_SETFD, FD_CLOEXEC);
	return copy;
}

bool make_pipe(int ends[2])
{
	if (pipe(ends) == 0)
		return true;
	fail("cannot make a pipe: %s", strerror(errno));
	return false;
}

/* Returns a pipe that delivers the text. What does not fit in it at once is written by a child. */
static int open_document(const char *text)
{
	size_t length = strlen(text);
	int ends[2];

	if (!make_pipe(ends))
		return -1;
	if (length <= PIPE_BUF) {
		write(ends[1], text, length);
	} else if (start_child(false) == 0) {
		close(ends[0]);
		_exit(write(ends[1], text, length) < 0);
	}
	close(ends[1]);
	return ends[0];
}

static bool refuse(const char *subject)
{
	complain("%s: %s", subject, strerror(errno));
	return false;
}

/* "2>&1" and ">&-". */
static bool copy_or_close(const char *target, int fd)
{
	if (strcmp(target, "-") == 0) {
		close(fd);
		return true;
	}
	errno = EBADF;
	return (isdigit(target[0]) && !target[1] && dup2(target[0] - '0', fd) >= 0) || refuse(target);
}

static bool apply(const struct redirection *redirection)
{
	const char *operator = redirection->operator, *word = redirection->word;
	bool document = operator[1] == '<';
	const char *target = !document ? expand_string(word) : redirection->literal ? word : expand_here_document(word);
	int opened = -1;

	if (flow != FLOW_NORMAL)
		return false;
	if (operator[1] == '&')
		return copy_or_close(target, redirection->fd);
	if (document)
		opened = open_document(target);
	for (size_t i = 0; i < LENGTH(open_modes); i++)
		if (strcmp(operator, open_modes[i].operator) == 0 && (opened = open(target, open_modes[i].flags, 0666)) < 0)
			return refuse(target);
	move_fd(opened, redirection->fd);
	return opened >= 0;
}

static bool save(int fd, struct saved_fd **saved)
{
	struct saved_fd *entry = allocate(sizeof *entry);

	*entry = (struct saved_fd){ fd, private_copy(fd), *saved };
	if (entry->copy < 0 && errno != EBADF)
		return refuse("cannot redirect");
	*saved = entry;
	return true;
}

/* Without `saved`, the changes are for good. */
bool redirect(const struct redirection *redirections, struct saved_fd **saved)
{
	for (const struct redirection *each = redirections; each; each = each->next)
		if ((saved && !save(each->fd, saved)) || !apply(each))
			return false;
	return true;
}

void restore(struct saved_fd *saved)
{
	for (; saved; saved = saved->earlier) {
		if (saved->copy < 0)
			close(saved->fd);
		else
			move_fd(saved->copy, saved->fd);
	}
}
