/* What MM tells FS about processes, and the program file that it reads for exec.
 *
 * <minix/com.h> describes these requests. In all of them fp is the process concerned.
 */
#include "fs.h"

#define INITIAL_UMASK (S_IWGRP | S_IWOTH)

static struct inode *program;	/* between EXEC_OPEN and EXEC_CLOSE */

void init_processes(void)
{
	struct inode *root = get_inode(ROOT_INODE);

	if (root == NULL || !is_directory(root))
		panic("the disk has no root directory");
	fproc[INIT_PROC_NR] = (struct fproc){.pid = INIT_PID, .root = hold_inode(root),
					     .cwd = hold_inode(root), .umask = INITIAL_UMASK};
}

/* Gives the terminal to all of the session that fp leads. */
void set_session_terminal(dev_t terminal)
{
	FOR_EACH_PROCESS(p) {
		if (p->session == fp->pid)
			p->terminal = terminal;
	}
}

static int do_fork(void)
{
	struct fproc *child = &fproc[m_in.PROC2];

	*child = *fp;
	child->pid = m_in.PID;
	hold_inode(child->root);
	hold_inode(child->cwd);
	for (int fd = 0; fd < OPEN_MAX; fd++) {
		if (child->filp[fd] != NULL)
			child->filp[fd]->references++;
	}
	return OK;
}

static void close_descriptors(uint32_t set)
{
	for (int fd = 0; fd < OPEN_MAX; fd++) {
		if (fp->filp[fd] != NULL && (set & 1 << fd))
			close_descriptor(fd);
	}
}

static int do_exec(void)
{
	close_descriptors(fp->close_on_exec);
	return OK;
}

static int do_exit(void)
{
	abandon_call();
	close_descriptors(UINT32_MAX);
	release_inode(fp->root);
	release_inode(fp->cwd);
	if (fp->session == fp->pid)
		set_session_terminal(NO_DEVICE);
	*fp = (struct fproc){0};
	return OK;
}

static int do_setuid(void)
{
	fp->real.uid = m_in.REAL_ID;
	fp->effective.uid = m_in.EFFECTIVE_ID;
	return OK;
}

static int do_setgid(void)
{
	fp->real.gid = m_in.REAL_ID;
	fp->effective.gid = m_in.EFFECTIVE_ID;
	return OK;
}

static int do_setsid(void)
{
	fp->session = fp->pid;
	fp->terminal = NO_DEVICE;
	return OK;
}

static int do_exec_close(void)
{
	if (program != NULL)
		release_inode(program);
	program = NULL;
	return OK;
}

static int do_exec_open(void)
{
	struct path path;
	int r = lookup(&path, m_in.EXEC_PATH, m_in.EXEC_PATH_LENGTH);

	if (r != OK)
		return r;
	if (!S_ISREG(path.inode->d.mode) || check_access(path.inode, X_OK) != OK)
		return EACCES;
	do_exec_close();
	program = hold_inode(path.inode);
	program->stale_times |= ATIME;
	m_out.EXEC_SIZE = program->d.size;
	m_out.EXEC_MODE = program->d.mode;
	m_out.EXEC_UID = program->d.uid;
	m_out.EXEC_GID = program->d.gid;
	return OK;
}

static int do_exec_read(void)
{
	if (program == NULL || m_in.POSITION < 0)
		return EINVAL;
	return read_file(program, m_in.POSITION, m_in.PROC_NR, m_in.ADDRESS, m_in.COUNT);
}

static const struct {
	int (*handler)(void);
	bool names_process;	/* in PROC1 */
} requests[NCALLS] = {
	[FORK] = {do_fork, true},
	[EXEC] = {do_exec, true},
	[EXIT] = {do_exit, true},
	[SETUID] = {do_setuid, true},
	[SETGID] = {do_setgid, true},
	[SETSID] = {do_setsid, true},
	[UNPAUSE] = {do_unpause, true},
	[EXEC_OPEN] = {do_exec_open, true},
	[EXEC_READ] = {do_exec_read, false},
	[EXEC_CLOSE] = {do_exec_close, false},
	[SYNC] = {do_sync, false},
};

int serve_mm(void)
{
	unsigned type = m_in.m_type, slot = m_in.PROC1;

	if (type >= NCALLS || requests[type].handler == NULL)
		return no_sys();
	if (requests[type].names_process) {
		if (slot >= NR_PROCS || fproc[slot].pid == 0)
			return ESRCH;
		fp = &fproc[slot];
	}
	return requests[type].handler();
}
