/* The one trap into the kernel, and the requests built on it. */
#include <lib.h>

enum { TRAP_SEND = 1, TRAP_RECEIVE = 2, TRAP_BOTH = 3 };

int errno;

static inline int trap(int operation, int partner, message *m)
{
	/* ebx, ecx and edx do not survive. */
	__asm__ volatile("int $33" : "+a"(partner), "+b"(m), "+c"(operation) : : "edx", "memory", "cc");
	return partner;
}

int send(int to, message *m)
{
	return trap(TRAP_SEND, to, m);
}

int receive(int from, message *m)
{
	return trap(TRAP_RECEIVE, from, m);
}

int sendrec(int partner, message *m)
{
	return trap(TRAP_BOTH, partner, m);
}

int _taskcall(int who, int number, message *m)
{
	m->m_type = number;
	int failure = sendrec(who, m);
	return failure ? failure : m->m_type;
}

int _syscall(int who, int number, message *m)
{
	int result = _taskcall(who, number, m);

	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}
