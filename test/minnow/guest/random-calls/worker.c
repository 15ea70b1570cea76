/* A process that makes random calls with the bare trap, and reports those that come back. */
#include <signal.h>
#include <unistd.h>

#include "random-calls.h"

#define REPORT_EVERY 32
#define CHILD_CALLS 64
#define MAX_GENERATION 2

static int trap(int partner, message *m, int operation)
{
	__asm__ volatile("int $33" : "+a"(partner), "+b"(m), "+c"(operation) : : "edx", "memory", "cc");
	return partner;
}

/* Now and then the call number, the partner, the message's address or the operation is wrong too. */
static int random_call(int *call)
{
	message m, *address = &m;
	int partner = random_request(&m), operation = BOTH;

	switch (below(100)) {
	case 0: m.m_type = wild_word(); break;
	case 1: m.m_type = below(NCALLS); break;
	case 2: partner = below(2) ? wild_word() : below(20) - 10; break;
	case 3: address = (message *)wild_word(); break;
	case 4: operation = below(2) ? wild_word() : below(BOTH); break;
	}
	if (m.m1_i1 == REPORT_FD && (m.m_type == WRITE || m.m_type == CLOSE || m.m_type == FCNTL))
		m.m1_i1++;

	unsigned number = m.m_type;
	int refusal = trap(partner, address, operation);
	bool delivered = refusal == 0 && address == &m;

	*call = delivered && number < NCALLS ? number : NO_CALL;
	return delivered ? m.m_type : refusal;
}

_Noreturn void work(uint32_t seed, int calls)
{
	static int generation;
	struct outcome outcomes[REPORT_EVERY];
	pid_t self = getpid();

	seed_random(seed);
	for (int i = 0; i < calls; i++) {
		int call, result = random_call(&call);

		/* A child goes its own way with the same files, and so competes for pipes and locks. */
		if (result == 0 && (call == FORK || call == NO_CALL) && getpid() != self)
			work(wild_word() + below(UINT32_MAX), ++generation <= MAX_GENERATION ? CHILD_CALLS : 0);
		outcomes[i % REPORT_EVERY] = (struct outcome){call, result < 0 ? -result : 0};
		if (i % REPORT_EVERY == REPORT_EVERY - 1)
			write(REPORT_FD, outcomes, sizeof outcomes);
	}
	_exit(0);
}
