/* The one trap into the kernel, and the requests built on it. */
#include <lib.h>
#include "internal.h"

int errno;

static inline int trap(int operation, int partner, message *m)
{
	/* ebx, ecx and edx do not survive. */
	__asm__ volatile("int %3" : "+a"(partner), "+b"(m), "+c"(operation) : "i"(SYSVEC) : "edx", "memory", "cc");
	return partner;
}

HOT int send(int to, message *m)
{
	return trap(SEND, to, m);
}

HOT int receive(int from, message *m)
{
	return trap(RECEIVE, from, m);
}

HOT int sendrec(int partner, message *m)
{
	return trap(BOTH, partner, m);
}

HOT int _taskcall(int who, int number, message *m)
{
	m->m_type = number;
	int failure = sendrec(who, m);
	return failure ? failure : m->m_type;
}

HOT int _syscall(int who, int number, message *m)
{
	int result = _taskcall(who, number, m);

	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}
