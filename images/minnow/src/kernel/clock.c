/* The clock: it bills each tick, ends quanta, sounds alarms and keeps the time of day.
 *
 * The interrupt handler does the counting, and wakes the clock task only when there is more to do.
 */
#include "kernel.h"
#include "proc.h"

#define SCHED_RATE 6	/* ticks in a quantum */
#define NEVER LONG_MAX

#define TIMER_COUNT_PORT 0x40
#define TIMER_MODE_PORT 0x43
#define TIMER_PERIODIC 0x34	/* channel 0, low byte then high, rate generator */
#define TIMER_FREQUENCY 1193182

static volatile clock_t realtime;	/* ticks since boot */
static time_t boot_time;		/* the time of day at tick 0 */
static clock_t next_alarm = NEVER;	/* no process's alarm is sooner */
static clock_t tty_alarm = NEVER;
static int sched_ticks = SCHED_RATE;	/* ticks left in this quantum */
static struct proc *prev_ptr;		/* who was being billed when it began */

static void begin_quantum(void)
{
	sched_ticks = SCHED_RATE;
	prev_ptr = bill_ptr;
}

/* Runs in ring 0, HZ times a second. */
static void clock_handler(void)
{
	realtime++;
	proc_ptr->user_time++;
	if (proc_ptr != bill_ptr)
		bill_ptr->sys_time++;

	if (realtime >= tty_alarm) {
		tty_alarm = NEVER;
		interrupt(TTY);
	}
	if (realtime >= next_alarm || (sched_ticks == 1 && bill_ptr == prev_ptr && rdy_head[USER_Q] != NIL_PROC))
		interrupt(CLOCK);
	else if (--sched_ticks == 0)
		begin_quantum();
}

static void sound_alarms(void)
{
	clock_t soonest = NEVER;

	for (struct proc *rp = BEG_USER_ADDR; rp < END_PROC_ADDR; rp++) {
		if (rp->p_alarm == 0)
			continue;
		if (rp->p_alarm <= realtime) {
			rp->p_alarm = 0;
			cause_sig(rp, SIGALRM);
		} else {
			soonest = MIN(soonest, rp->p_alarm);
		}
	}
	next_alarm = soonest;
}

/* A user is preempted only if it was also the one being billed a whole quantum ago. */
static void do_clocktick(void)
{
	if (realtime >= next_alarm)
		sound_alarms();

	lock();		/* the handler counts too */
	bool quantum_over = --sched_ticks == 0;
	bool preempt = quantum_over && bill_ptr == prev_ptr;
	if (quantum_over)
		begin_quantum();
	unlock();

	if (preempt)
		lock_sched();
}

/* Returns the seconds that were left of the old alarm, rounded up so that 0 means there was none. */
static long set_alarm(struct proc *rp, unsigned long seconds)
{
	clock_t now = realtime;
	long left = rp->p_alarm == 0 ? 0 : MAX(1, (rp->p_alarm - now + HZ - 1) / HZ);
	unsigned long longest = (NEVER - now) / HZ - 1;

	rp->p_alarm = 0;
	if (seconds != 0) {
		rp->p_alarm = now + MIN(seconds, longest) * HZ;
		next_alarm = MIN(next_alarm, rp->p_alarm);
	}
	return left;
}

static int do_request(message *m_ptr)
{
	switch (m_ptr->m_type) {
	case GET_TIME:
		m_ptr->SECONDS = (unsigned long)boot_time + realtime / HZ;
		return OK;
	case SET_TIME:
		boot_time = (unsigned long)m_ptr->SECONDS - realtime / HZ;
		return OK;
	case SET_ALARM:
		m_ptr->SECONDS = set_alarm(proc_addr(m_ptr->PROC_NR), m_ptr->SECONDS);
		return OK;
	default:
		return EINVAL;
	}
}

static void start_timer(void)
{
	unsigned count = (TIMER_FREQUENCY + HZ / 2) / HZ;

	out_byte(TIMER_MODE_PORT, TIMER_PERIODIC);
	out_byte(TIMER_COUNT_PORT, count & BYTE);
	out_byte(TIMER_COUNT_PORT, count >> 8);
	irq_attach(CLOCK_IRQ, clock_handler);
}

void clock_task(void)
{
	message m;

	boot_time = read_rtc();
	start_timer();
	for (;;) {
		receive(ANY, &m);
		if (m.m_source == HARDWARE) {
			do_clocktick();
		} else {
			m.m_type = do_request(&m);
			send(m.m_source, &m);
		}
	}
}

clock_t get_uptime(void)
{
	return realtime;
}

/* The terminal task is notified at the soonest time that it has asked for. */
void wake_tty_at(clock_t when)
{
	lock();
	tty_alarm = MIN(tty_alarm, when);
	unlock();
}
