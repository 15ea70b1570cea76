/* The memory task: /dev/null, /dev/zero and /dev/ps. */
#include "kernel.h"
#include "proc.h"

static struct ps_entry describe(const struct proc *rp)
{
	struct ps_entry entry = {
		.ps_slot = proc_number(rp),
		.ps_pid = rp->p_pid,
		.ps_runnable = rp->p_flags == 0,
		.ps_user_time = rp->user_time,
		.ps_sys_time = rp->sys_time,
		.ps_size = program_bytes(&rp->p_map),
	};

	strcpy(entry.ps_name, rp->p_name);
	strcpy(entry.ps_waits_for, partner_name(rp));
	return entry;
}

/* The list is made afresh for each read, so only a single read gives one consistent picture. */
static int read_process_list(char *buffer, size_t count, size_t position)
{
	size_t done = 0;

	for (const struct proc *rp = BEG_PROC_ADDR; rp < END_PROC_ADDR && done < count; rp++) {
		if (isemptyp(rp))
			continue;
		if (position >= sizeof(struct ps_entry)) {
			position -= sizeof(struct ps_entry);
			continue;
		}

		struct ps_entry entry = describe(rp);
		size_t piece = MIN(sizeof entry - position, count - done);
		memcpy(buffer + done, (char *)&entry + position, piece);
		done += piece;
		position = 0;
	}
	return done;
}

static int do_read(const message *m_ptr)
{
	if (m_ptr->DEVICE == NULL_MINOR)
		return 0;

	char *buffer = reach_buffer(m_ptr, m_ptr->COUNT, FOR_WRITING);
	if (buffer == NULL)
		return EFAULT;
	if (m_ptr->DEVICE == PS_MINOR)
		return read_process_list(buffer, m_ptr->COUNT, m_ptr->POSITION);
	memset(buffer, 0, m_ptr->COUNT);
	return m_ptr->COUNT;
}

static int do_write(const message *m_ptr)
{
	if (m_ptr->DEVICE == PS_MINOR)
		return EPERM;
	return reach_buffer(m_ptr, m_ptr->COUNT, FOR_READING) ? m_ptr->COUNT : EFAULT;
}

static int do_request(const message *m_ptr)
{
	if (m_ptr->DEVICE != NULL_MINOR && m_ptr->DEVICE != ZERO_MINOR && m_ptr->DEVICE != PS_MINOR)
		return ENXIO;

	switch (m_ptr->m_type) {
	case DEV_READ:	return do_read(m_ptr);
	case DEV_WRITE:	return do_write(m_ptr);
	case DEV_OPEN:
	case DEV_CLOSE:	return OK;
	default:	return ENOTTY;
	}
}

HOT void mem_task(void)
{
	message m;

	for (;;) {
		receive(ANY, &m);
		m.m_type = do_request(&m);
		send(m.m_source, &m);
	}
}
