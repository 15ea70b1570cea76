/* The kernel's half of signals: reporting them to MM, and building and undoing a handler's frame.
 *
 * Only MM knows what a signal should do. The kernel notes it, holds the process, and notifies MM,
 * which collects with SYS_GETSIG and lets the process go with SYS_ENDSIG.
 */
#include "kernel.h"
#include "proc.h"

/* The flags that a program may set through sigreturn. */
#define USER_EFLAGS (EFLAGS_ARITHMETIC | EFLAGS_DIRECTION)

struct signal_stack {
	struct sigframe frame;
	struct sigcontext context;
};

void cause_sig(struct proc *rp, int number)
{
	if (!isuserp(rp))
		return;
	rp->p_pending |= 1ul << number;
	lock_set_flags(rp, SIGNALLED);
	lock_notify(MM_PROC_NR);
}

void cause_group_sig(struct proc *leader, int number)
{
	leader->p_group_pending |= 1ul << number;
	lock_notify(MM_PROC_NR);
}

/* Hands MM the signals of the first process, from slot m4_l1 on, that has any. */
int do_getsig(message *m_ptr)
{
	for (struct proc *rp = proc_addr(m_ptr->m4_l1); rp < END_PROC_ADDR; rp++) {
		if (rp->p_pending == 0 && rp->p_group_pending == 0)
			continue;
		m_ptr->m4_l1 = proc_number(rp);
		m_ptr->m4_l2 = rp->p_pending;
		m_ptr->m4_l3 = rp->p_group_pending;
		m_ptr->m4_l4 = rp->p_fault;
		rp->p_pending = rp->p_group_pending = 0;
		rp->p_fault = 0;
		return OK;
	}
	return ESRCH;
}

/* If more has come in since MM collected, the process stays held for MM's next round. */
int do_endsig(const message *m_ptr)
{
	struct proc *rp = proc_addr(m_ptr->PROC1);

	if (rp->p_pending == 0)
		lock_clear_flags(rp, SIGNALLED);
	return OK;
}

static struct sigcontext context_of(const struct frame *reg, sigset_t mask)
{
	return (struct sigcontext){
		.sc_flags = SC_SIGCONTEXT, .sc_mask = mask,
		.sc_gs = FLAT_DS, .sc_fs = FLAT_DS, .sc_es = FLAT_DS, .sc_ds = FLAT_DS,
		.sc_edi = reg->edi, .sc_esi = reg->esi, .sc_ebp = reg->ebp,
		.sc_ebx = reg->ebx, .sc_edx = reg->edx, .sc_ecx = reg->ecx, .sc_eax = reg->eax,
		.sc_eip = reg->eip, .sc_cs = reg->cs, .sc_eflags = reg->eflags,
		.sc_esp = reg->esp, .sc_ss = reg->ss,
	};
}

/* Makes PROC1 enter handler m1_p1 for signal m1_i2 when it next runs, and return through m1_p2 to
 * mask m1_i3. If it is in a system call, the reply to that comes first. */
int do_sendsig(const message *m_ptr)
{
	struct proc *rp = proc_addr(m_ptr->PROC1);
	struct frame *reg = &rp->p_reg;

	/* A request that MM has yet to see might block the signal, or replace these registers. */
	if ((rp->p_flags & SENDING) && rp->p_sendto == MM_PROC_NR)
		return EBUSY;

	vir_bytes address = reg->esp - sizeof(struct signal_stack);
	vir_bytes context = address + offsetof(struct signal_stack, context);
	struct signal_stack *stack = reach(rp, address, sizeof *stack, FOR_WRITING);
	if (stack == NULL)
		return EFAULT;

	stack->context = context_of(reg, m_ptr->m1_i3);
	stack->frame = (struct sigframe){
		.sf_return = (vir_bytes)m_ptr->m1_p2,
		.sf_signal = m_ptr->m1_i2,
		.sf_context = context,
		.sf_ebp = reg->ebp,
		.sf_eip = reg->eip,
		.sf_context_again = context,
	};
	reg->esp = address;
	reg->ebp = address + offsetof(struct sigframe, sf_ebp);
	reg->eip = (vir_bytes)m_ptr->m1_p1;
	reg->eflags &= ~EFLAGS_DIRECTION;	/* as C functions expect */
	return OK;
}

/* Restores PROC1 from the context at m1_p1. The program could have written anything there, so its
 * segments and privileged flags are not taken from it. */
int do_sigreturn(const message *m_ptr)
{
	struct proc *rp = proc_addr(m_ptr->PROC1);
	const struct sigcontext *sc = reach(rp, (vir_bytes)m_ptr->m1_p1, sizeof *sc, FOR_READING);

	if (sc == NULL)
		return EFAULT;
	if (!(sc->sc_flags & SC_SIGCONTEXT))
		return EINVAL;
	rp->p_reg = (struct frame){
		.edi = sc->sc_edi, .esi = sc->sc_esi, .ebp = sc->sc_ebp,
		.ebx = sc->sc_ebx, .edx = sc->sc_edx, .ecx = sc->sc_ecx, .eax = sc->sc_eax,
		.eip = sc->sc_eip, .cs = rp->p_reg.cs,
		.eflags = (rp->p_reg.eflags & ~USER_EFLAGS) | (sc->sc_eflags & USER_EFLAGS),
		.esp = sc->sc_esp, .ss = rp->p_reg.ss,
	};
	return OK;
}
