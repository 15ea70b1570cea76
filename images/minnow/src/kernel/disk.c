/* The disk task: the first ATA disk, by programmed I/O. Others run while it waits for the drive. */
#include "kernel.h"
#include "proc.h"

#define DATA_PORT 0x1F0
#define COUNT_PORT 0x1F2
#define SECTOR_PORT 0x1F3	/* three ports, low byte first */
#define DRIVE_PORT 0x1F6
#define COMMAND_PORT 0x1F7
#define STATUS_PORT 0x1F7
#define CONTROL_PORT 0x3F6

#define FIRST_DRIVE_BY_LBA 0xE0
#define INTERRUPTS_ON 0x00

#define STATUS_ERROR 0x21
#define STATUS_WANTS_DATA 0x08
#define STATUS_BUSY 0x80

#define READ_MULTIPLE 0xC4
#define WRITE_MULTIPLE 0xC5
#define SET_MULTIPLE 0xC6
#define IDENTIFY 0xEC

/* Words in the answer to IDENTIFY. */
#define ID_MAX_BURST 47
#define ID_SECTORS 60

#define SECTOR_SIZE 512
#define SECTORS_PER_BLOCK (BLOCK_SIZE / SECTOR_SIZE)
#define MAX_SECTORS (MAX_BLOCK_RUN * SECTORS_PER_BLOCK)	/* in one command */

static unsigned disk_sectors;	/* 0 if there is no usable disk */
static unsigned burst;		/* sectors moved per interrupt */
static volatile bool interrupted;

/* Where each sector of the current command lies in memory. */
static char *sector_buffers[MAX_SECTORS];

static void disk_handler(void)
{
	interrupted = true;
	interrupt(WINCHESTER);
}

static int await_interrupt(void)
{
	message m;

	do {
		while (!interrupted)
			receive(HARDWARE, &m);
		interrupted = false;
	} while (in_byte(STATUS_PORT) & STATUS_BUSY);
	return in_byte(STATUS_PORT) & STATUS_ERROR ? EIO : OK;
}

/* The drive gives no interrupt for the first data of a write, but asks for it almost at once. */
static int await_data_request(void)
{
	int status;

	do
		status = in_byte(STATUS_PORT);
	while (status & STATUS_BUSY);
	return (status & (STATUS_ERROR | STATUS_WANTS_DATA)) == STATUS_WANTS_DATA ? OK : EIO;
}

static void give_command(int command, unsigned sector, unsigned count)
{
	out_byte(DRIVE_PORT, FIRST_DRIVE_BY_LBA | sector >> 24);
	out_byte(COUNT_PORT, count);
	for (int i = 0; i < 3; i++)
		out_byte(SECTOR_PORT + i, sector >> 8 * i);
	interrupted = false;
	out_byte(COMMAND_PORT, command);
}

static int read_sectors(unsigned sector, unsigned count)
{
	give_command(READ_MULTIPLE, sector, count);
	for (unsigned i = 0; i < count; i++) {
		if (i % burst == 0 && await_interrupt() != OK)
			return EIO;
		in_longs(DATA_PORT, sector_buffers[i], SECTOR_SIZE / 4);
	}
	return OK;
}

static int write_sectors(unsigned sector, unsigned count)
{
	give_command(WRITE_MULTIPLE, sector, count);
	if (await_data_request() != OK)
		return EIO;
	for (unsigned done = 1; done <= count; done++) {
		out_longs(DATA_PORT, sector_buffers[done - 1], SECTOR_SIZE / 4);
		if ((done % burst == 0 || done == count) && await_interrupt() != OK)
			return EIO;
	}
	return OK;
}

/* The request holds the address of each block's buffer. */
static int transfer(const message *m_ptr, bool reading)
{
	unsigned first = (unsigned long)m_ptr->POSITION / SECTOR_SIZE;

	if ((unsigned)m_ptr->COUNT > MAX_BLOCK_RUN || m_ptr->POSITION % SECTOR_SIZE != 0)
		return EINVAL;
	if (first >= disk_sectors || m_ptr->COUNT == 0)
		return 0;

	const vir_bytes *blocks = reach_buffer(m_ptr, m_ptr->COUNT * sizeof *blocks, FOR_READING);
	if (blocks == NULL)
		return EFAULT;

	unsigned count = MIN((unsigned)m_ptr->COUNT * SECTORS_PER_BLOCK, disk_sectors - first);
	for (unsigned i = 0; i < count; i++) {
		vir_bytes address = blocks[i / SECTORS_PER_BLOCK] + i % SECTORS_PER_BLOCK * SECTOR_SIZE;

		sector_buffers[i] = reach(proc_addr(m_ptr->PROC_NR), address, SECTOR_SIZE, reading ? FOR_WRITING : FOR_READING);
		if (sector_buffers[i] == NULL)
			return EFAULT;
	}
	return (reading ? read_sectors : write_sectors)(first, count) == OK ? (int)(count * SECTOR_SIZE) : EIO;
}

static int do_request(const message *m_ptr)
{
	if (m_ptr->DEVICE != 0 || disk_sectors == 0)
		return ENXIO;

	switch (m_ptr->m_type) {
	case DEV_SCATTER:	return transfer(m_ptr, true);
	case DEV_GATHER:	return transfer(m_ptr, false);
	default:		return ENOTTY;
	}
}

static void find_disk(void)
{
	uint16_t identity[SECTOR_SIZE / 2];

	out_byte(CONTROL_PORT, INTERRUPTS_ON);
	irq_attach(DISK_IRQ, disk_handler);
	give_command(IDENTIFY, 0, 0);

	/* With nothing on the cable the status has all bits alike, and no interrupt would ever come. */
	int status = in_byte(CONTROL_PORT);
	if (status == 0 || status == BYTE || await_interrupt() != OK)
		return;
	in_longs(DATA_PORT, identity, SECTOR_SIZE / 4);

	burst = identity[ID_MAX_BURST] & BYTE;
	give_command(SET_MULTIPLE, 0, burst);
	if (await_interrupt() == OK && burst != 0)
		disk_sectors = identity[ID_SECTORS] | identity[ID_SECTORS + 1] << 16;
}

void disk_task(void)
{
	message m;

	find_disk();
	for (;;) {
		receive(ANY, &m);
		if (m.m_source == HARDWARE)
			continue;
		m.m_type = do_request(&m);
		send(m.m_source, &m);
	}
}
