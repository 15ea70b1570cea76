/* Calls that have to wait: for a pipe, a terminal or a lock.
 *
 * FS itself never waits for these. It keeps the request, withholds the reply, and serves others.
 * When something happens on the channel, the request is served again from the start, and it may
 * well be suspended again. A channel is any address that both sides agree on.
 */
#include "fs.h"

static struct fproc *waiters;	/* the longest waiting first */

/* The link that points at this waiter; for NULL, the one that ends the list. */
static struct fproc **link_to(const struct fproc *waiter)
{
	struct fproc **link = &waiters;

	while (*link != waiter)
		link = &(*link)->next_waiter;
	return link;
}

/* A handler returns this function's result, and then no reply is sent. */
int suspend(const void *channel)
{
	fp->channel = channel;
	fp->woken = false;
	fp->request = m_in;
	fp->next_waiter = NULL;
	*link_to(NULL) = fp;
	return SUSPEND;
}

static void stop_waiting(void)
{
	*link_to(fp) = fp->next_waiter;
	fp->channel = NULL;
}

/* The calls are run once the present one is over. */
void wake_up(const void *channel)
{
	for (struct fproc *p = waiters; p != NULL; p = p->next_waiter) {
		if (p->channel == channel)
			any_woken = p->woken = true;
	}
}

static struct fproc *first_woken(void)
{
	struct fproc *p = waiters;

	while (p != NULL && !p->woken)
		p = p->next_waiter;
	return p;
}

/* One of these calls may wake others, as a reader of a pipe does its writers. */
void retry_woken(void)
{
	retrying = true;
	while ((fp = first_woken()) != NULL) {
		stop_waiting();
		m_in = fp->request;
		serve();
	}
	retrying = any_woken = false;
}

/* Forgets the suspended call of a process that has died. */
void abandon_call(void)
{
	if (fp->channel != NULL)
		stop_waiting();
}

/* A signal was caught, and ends the wait. */
int do_unpause(void)
{
	int call = fp->request.m_type;

	if (fp->channel == NULL)
		return OK;
	stop_waiting();
	if (call == OPEN || call == CREAT)
		close_descriptor(fp->opened);
	reply(fp - fproc, call == WRITE ? count_or_error(fp->written, EINTR) : EINTR);
	return OK;
}
