/* Hardware interrupts, through the two 8259 controllers. */
#include "kernel.h"

#define FIRST_COMMAND_PORT 0x20
#define FIRST_MASK_PORT 0x21
#define SECOND_COMMAND_PORT 0xA0
#define SECOND_MASK_PORT 0xA1

#define BEGIN_SETUP 0x11	/* three more bytes follow on the mask port */
#define X86_MODE 0x01
#define END_OF_INTERRUPT 0x20
#define CASCADE_IRQ 2		/* where the second controller joins the first */
#define IRQS_EACH 8

static void (*handlers[NR_IRQS])(void);
static uint16_t enabled = 1 << CASCADE_IRQ;

static void write_masks(void)
{
	out_byte(FIRST_MASK_PORT, ~enabled & BYTE);
	out_byte(SECOND_MASK_PORT, (~enabled >> IRQS_EACH) & BYTE);
}

/* The BIOS leaves interrupts on vectors that protected mode needs for exceptions. */
void irq_init(void)
{
	out_byte(FIRST_COMMAND_PORT, BEGIN_SETUP);
	out_byte(FIRST_MASK_PORT, IRQ_VECTOR);
	out_byte(FIRST_MASK_PORT, 1 << CASCADE_IRQ);
	out_byte(FIRST_MASK_PORT, X86_MODE);

	out_byte(SECOND_COMMAND_PORT, BEGIN_SETUP);
	out_byte(SECOND_MASK_PORT, IRQ_VECTOR + IRQS_EACH);
	out_byte(SECOND_MASK_PORT, CASCADE_IRQ);
	out_byte(SECOND_MASK_PORT, X86_MODE);
	write_masks();
}

void irq_attach(int irq, void (*handler)(void))
{
	handlers[irq] = handler;
	enabled |= 1 << irq;
	write_masks();
}

void handle_irq(int irq)
{
	if (handlers[irq] != NULL)
		handlers[irq]();
	if (irq >= IRQS_EACH)
		out_byte(SECOND_COMMAND_PORT, END_OF_INTERRUPT);
	out_byte(FIRST_COMMAND_PORT, END_OF_INTERRUPT);
}
