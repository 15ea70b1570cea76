/* The block cache: FS sees the disk only through these buffers.
 *
 * Nobody holds on to a buffer. A pointer from here is good until the next call into this file.
 */
#include "fs.h"

#define HASH_CHAINS	1024
#define READ_AHEAD	16			/* blocks fetched by one miss */
#define MAX_DIRTY	(NR_BUFFERS * 3 / 4)	/* so there are always clean buffers to take */

struct buffer {
	struct buffer *next;	/* on its hash chain */
	uint32_t number;
	bool valid;		/* holds that block, and is on a chain */
	bool dirty;
	bool recent;		/* used since the clock hand last passed */
};

static struct buffer buffers[NR_BUFFERS];
static union block contents[NR_BUFFERS];
static struct buffer *chains[HASH_CHAINS];

static union block *data_of(const struct buffer *bp)
{
	return &contents[bp - buffers];
}

/* The link that points at this block's buffer, or else the null link that ends its chain. */
static struct buffer **link_to(uint32_t number)
{
	struct buffer **link = &chains[number % HASH_CHAINS];

	while (*link != NULL && (*link)->number != number)
		link = &(*link)->next;
	return link;
}

static struct buffer *cached(uint32_t number)
{
	return *link_to(number);
}

static bool is_dirty(uint32_t number)
{
	const struct buffer *bp = cached(number);

	return bp != NULL && bp->dirty;
}

static void set_dirty(struct buffer *bp, bool dirty)
{
	dirty_blocks += dirty - bp->dirty;
	bp->dirty = dirty;
}

static void discard(struct buffer *bp)
{
	if (bp->valid)
		*link_to(bp->number) = bp->next;
	set_dirty(bp, false);
	bp->valid = bp->recent = false;
}

/* Moves consecutive blocks in one request. Returns how many were moved. */
static int transfer(int operation, uint32_t first, union block *run[], int count)
{
	message m = {.PROC_NR = FS_PROC_NR, .COUNT = count, .POSITION = first * BLOCK_SIZE,
		     .ADDRESS = (char *)run};
	int bytes = _taskcall(WINCHESTER, operation, &m);

	return bytes < 0 ? 0 : bytes / BLOCK_SIZE;
}

/* Writes the dirty blocks that follow each other from this one on. */
static void write_run(uint32_t first)
{
	union block *run[MAX_BLOCK_RUN];
	int count = 0;

	while (count < MAX_BLOCK_RUN && is_dirty(first + count)) {
		struct buffer *bp = cached(first + count);

		set_dirty(bp, false);
		run[count++] = data_of(bp);
	}
	if (transfer(DEV_GATHER, first, run, count) != count)
		panic("cannot write block %u of the disk", first);
}

void flush_cache(void)
{
	for (struct buffer *bp = buffers; dirty_blocks > 0; bp++) {
		while (bp->dirty) {
			uint32_t first = bp->number;

			while (is_dirty(first - 1))
				first--;
			write_run(first);
		}
	}
}

/* Takes a buffer for a block that has none. The clock hand passes over those in recent use. */
static struct buffer *claim(uint32_t number)
{
	static unsigned hand;
	struct buffer *bp;

	if (dirty_blocks > MAX_DIRTY)
		flush_cache();
	for (;;) {
		bp = &buffers[hand++ % NR_BUFFERS];
		if (!bp->dirty && !bp->recent)
			break;
		bp->recent = false;
	}
	discard(bp);
	*bp = (struct buffer){.number = number, .valid = true, .recent = true};
	*link_to(number) = bp;
	return bp;
}

/* Reads a missing block and those after it: a request costs more than a few more blocks do. */
static void read_run(uint32_t first)
{
	union block *run[READ_AHEAD];
	int count = 0;

	for (; count < READ_AHEAD && cached(first + count) == NULL; count++)
		run[count] = data_of(claim(first + count));
	for (int got = transfer(DEV_SCATTER, first, run, count); got < count; got++)
		forget_block(first + got);
}

/* Brings a block into the cache. Fails past the end of the disk. */
bool load_block(uint32_t number)
{
	if (cached(number) == NULL)
		read_run(number);
	return cached(number) != NULL;
}

static struct buffer *get_buffer(uint32_t number)
{
	struct buffer *bp = cached(number);

	if (bp == NULL) {
		if (!load_block(number))
			panic("cannot read block %u of the disk", number);
		bp = cached(number);
	}
	bp->recent = true;
	return bp;
}

const union block *read_block(uint32_t number)
{
	return data_of(get_buffer(number));
}

/* The block, for the caller to change. */
union block *modify_block(uint32_t number)
{
	struct buffer *bp = get_buffer(number);

	set_dirty(bp, true);
	return data_of(bp);
}

/* The same, but full of zeros, so it need not be read first. */
union block *blank_block(uint32_t number)
{
	if (cached(number) == NULL)
		claim(number);
	return memset(modify_block(number), 0, BLOCK_SIZE);
}

/* Drops a block whose contents no longer matter, unwritten. */
void forget_block(uint32_t number)
{
	struct buffer *bp = cached(number);

	if (bp != NULL)
		discard(bp);
}
