/* Signal requests, the frame that delivers a signal, and the way back, by their offsets. */
#include "raw.h"

int *handler_esp, *handler_ebp;
static int seen[7 + 18], mask_inside, calls;

/* The frame's words, and the context's by byte offset. */
#define FRAME(index) seen[index]
#define CONTEXT(offset) seen[7 + (offset) / 4]

void handler_entry(void), trampoline(void);

/* The handler spoils every register, which only sigreturn can repair. */
__asm__(".text\n"
	"handler_entry: movl %esp, handler_esp; movl %ebp, handler_ebp; call handle\n"
	"	movl $-1, %eax; movl %eax, %ebx; movl %eax, %ecx; movl %eax, %edx\n"
	"	movl %eax, %esi; movl %eax, %edi; movl %eax, %ebp; ret\n"
	"trampoline: addl $16, %esp; jmp return_from_signal\n");

void return_from_signal(int *context)
{
	MM(75, 20, context[1], 12, context[0], 28, P(context));
	TRUE(!"sigreturn returns");
}

static int blocked(void)
{
	SAME(MM(74, 8, 4, 20, -1), 0);
	return REPLY(20);
}

void handle(void)
{
	int *context = (int *)handler_esp[3];

	for (int i = 0; i < 7 + 18; i++)
		seen[i] = handler_esp[i];
	mask_inside = blocked();
	calls++;
	if (FRAME(1) == 4)
		context[52 / 4] += 2;	/* steps over the ud2 */
}

static void catch(int number, int mask, int flags)
{
	int action[3] = { P(handler_entry), mask, flags };
	SAME(MM(71, 12, number, 20, P(action), 24, 0, 28, P(trampoline)), 0);
}

/* Before the fault and after it: edi, esi, ebp, esp, ebx, edx, ecx, eax, eflags. */
int before[9], after[9], segments[6], fault_address;
void fault_with_known_registers(void);
__asm__(".text\n"
	"fault_with_known_registers: pushal\n"
	"	movw %gs, segments; movw %fs, segments + 2; movw %es, segments + 4; movw %ds, segments + 6\n"
	"	movw %cs, segments + 8; movw %ss, segments + 12; movl $1f, fault_address\n"
	"	movl $11, %edi; movl $22, %esi; movl $33, %ebp; movl $44, %ebx; movl $55, %edx; movl $66, %ecx\n"
	"	movl $77, %eax; stc\n"
	"	pushfl; pushal; .irp i, 0,1,2,3,4,5,6,7,8; popl before + 4 * \\i; .endr\n"
	"1:	ud2\n"
	"	pushfl; pushal; .irp i, 0,1,2,3,4,5,6,7,8; popl after + 4 * \\i; .endr\n"
	"	popal; ret\n");

TEST(the_signal_frame_word_by_word)
{
	MM(74, 8, 2, 20, 1 << 1);
	catch(4, 1 << 15, 0);
	fault_with_known_registers();
	SAME(calls, 1);
	SAME(mask_inside, 1 << 1 | 1 << 4 | 1 << 15);
	SAME(blocked(), 1 << 1);
	for (int i = 0; i < 9; i++)
		SAME(after[i], before[i]);

	SAME(handler_ebp, &handler_esp[4]);
	SAME(FRAME(0), trampoline);
	SAME(FRAME(1), 4);
	SAME(FRAME(2), 0);
	SAME(FRAME(3), &handler_esp[7]);
	SAME(FRAME(4), 33);
	SAME(FRAME(5), fault_address);
	SAME(FRAME(6), FRAME(3));

	SAME(CONTEXT(0), 2);
	SAME(CONTEXT(4), 1 << 1);
	SAME(CONTEXT(8), segments[0]);
	SAME(CONTEXT(12), segments[1]);
	TRUE(CONTEXT(16) == 11 && CONTEXT(20) == 22 && CONTEXT(24) == 33);
	TRUE(CONTEXT(32) == 44 && CONTEXT(36) == 55 && CONTEXT(40) == 66 && CONTEXT(44) == 77);
	SAME(CONTEXT(52), fault_address);
	SAME(CONTEXT(56) & 0xffff, segments[2]);
	SAME(CONTEXT(60) & 0xfff, before[8] & 0xfff);
	SAME(CONTEXT(64), before[3] + 4);
	SAME(CONTEXT(64), FRAME(3) + 72);
	SAME(CONTEXT(68) & 0xffff, segments[3]);
}

TEST(actions_and_their_flags)
{
	int old[4] = { 9, 9, 9, 9 }, ignore[3] = { 1, 0, 0 }, self = MM(20);

	catch(10, 1 << 2, 4);
	SAME(MM(37, 8, self, 12, 10), 0);
	TRUE(calls == 1 && FRAME(1) == 10 && mask_inside == 1 << 2);
	SAME(MM(71, 12, 10, 20, P(ignore), 24, P(old), 28, P(trampoline)), 0);
	TRUE(old[0] == P(handler_entry) && old[1] == 1 << 2 && old[2] == 4 && old[3] == 9);
	MM(37, 8, self, 12, 10);
	SAME(calls, 1);

	catch(12, 0, 2);
	MM(37, 8, self, 12, 12);
	SAME(MM(71, 12, 12, 20, 0, 24, P(old), 28, P(trampoline)), 0);
	TRUE(calls == 2 && old[0] == 0);
	SAME(MM(71, 12, 18, 20, P(ignore), 24, 0, 28, P(trampoline)), -22);
}

TEST(masks_pending_and_suspend)
{
	catch(15, 0, 0);
	SAME(MM(74, 8, 0, 20, 1 << 15 | 1 << 3), 0);
	SAME(REPLY(20), 0);
	SAME(MM(74, 8, 1, 20, 1 << 3), 0);
	SAME(REPLY(20), 1 << 15 | 1 << 3);
	MM(37, 8, MM(20), 12, 15);
	SAME(MM(73), 0);
	TRUE(REPLY(20) == 1 << 15 && calls == 0);
	SAME(MM(72, 20, 0), -4);
	TRUE(calls == 1 && CONTEXT(4) == 1 << 15 && blocked() == 1 << 15);
}

TEST(an_alarm_interrupts_waiting_calls)
{
	catch(14, 0, 0);
	SAME(MM(27, 8, 50), 0);
	SAME(MM(27, 8, 1), 50);
	SAME(MM(29), -4);
	FS(42);
	int fd = REPLY(8);
	MM(27, 8, 1);
	SAME(FS(3, 8, fd, 12, 1, 20, P(bss_start)), -4);
	SAME(calls, 2);
}

TEST(signal_numbers)
{
	for (int number = 1; number <= 15; number++) {
		if (number != 7)
			SAME(status_of(CHILD(MM(37, 8, MM(20), 12, number))) & 0x7f, number);
	}
	catch(17, 0, 0);
	MM(74, 8, 0, 20, 1 << 17);
	int child = CHILD();
	MM(72, 20, 0);
	SAME(FRAME(1), 17);
	SAME(status_of(child), 0);
}
