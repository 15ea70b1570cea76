/* A real-mode boot monitor: a menu, unless the settings say otherwise, and then the newest file in /minix. */
#include <stdbool.h>
#include <stdint.h>

#define ROOT_SECTOR 64	/* as in usr.patch */
#define BLOCK_SIZE 1024
#define ESCAPE 27
#define DIRECT_ZONES 7
#define SYSTEM_SEGMENT 0x1000

/* The boot sector loads this where the system must go, so it first moves to its own address. */
__asm__(".code16; .pushsection .start, \"ax\"; .globl _start; _start:\n"
	"mov %cs, %ax; mov %ax, %ds; xor %ax, %ax; mov %ax, %es\n"
	"xor %si, %si; mov $_start, %di; mov $0x4000, %cx; rep movsb\n"
	"mov %ax, %ds; mov $0x7C00, %esp; ljmp $0, $monitor; .popsection");

struct inode {
	uint16_t mode, links, uid, gid;
	uint32_t size, atime, mtime, ctime, zone[10];
};

union block {
	char text[BLOCK_SIZE];
	struct { uint16_t inodes, unused, inode_map_blocks, zone_map_blocks; } super;
	struct inode inodes[BLOCK_SIZE / sizeof(struct inode)];
	struct { uint16_t inode; char name[14]; } entries[BLOCK_SIZE / 16];
	uint32_t zones[BLOCK_SIZE / 4];
};

static void print(const char *text)
{
	for (; *text; text++) {
		int ax = 0x0E00 | *text;

		__asm__ volatile("int $0x10" : "+a"(ax) : "b"(7));
	}
}

static char read_key(void)
{
	int ax = 0;

	__asm__ volatile("int $0x16" : "+a"(ax));
	return ax;
}

static void read_block(uint32_t number, uint32_t address)
{
	uint32_t packet[] = {16 | 2 << 16, address >> 4 << 16 | (address & 15), ROOT_SECTOR + 2 * number, 0};
	int ax = 0x4200;

	__asm__ volatile("int $0x13" : "+a"(ax) : "d"(0x80), "S"(packet) : "memory");
}

static const struct inode *read_inode(int number, union block *block)
{
	read_block(1, (uint32_t)block);
	read_block(2 + block->super.inode_map_blocks + block->super.zone_map_blocks + (number - 1) / 16, (uint32_t)block);
	return &block->inodes[(number - 1) % 16];
}

static bool starts_with(const char *text, const char *start)
{
	while (*start && *text == *start)
		text++, start++;
	return *start == '\0';
}

static bool has_setting(const char *start)
{
	union block block;

	read_block(0, (uint32_t)&block);
	for (int at = 512; at < BLOCK_SIZE; at++)
		if ((at == 512 || block.text[at - 1] == '\n') && starts_with(&block.text[at], start))
			return true;
	return false;
}

/* The newest file whose name starts so, in a directory of one block. */
static int newest_in(int directory, const char *start)
{
	union block names, scratch;
	uint32_t best_time = 0;
	int best = 0;

	read_block(read_inode(directory, &scratch)->zone[0], (uint32_t)&names);
	for (int i = 2; i < BLOCK_SIZE / 16; i++) {
		int number = names.entries[i].inode;

		if (number && starts_with(names.entries[i].name, start) && read_inode(number, &scratch)->mtime > best_time) {
			best = number;
			best_time = read_inode(number, &scratch)->mtime;
		}
	}
	return best;
}

/* An entry of the owner's own takes the place of =. Escape leads to a prompt, where any line boots. */
static void menu(void)
{
	bool own = has_setting("own(1,");
	char key;

	print("\r\nHit a key as follows:\r\n\r\n");
	print(own ? "    1  The owner's entry\r\n" : "    =  Start the test guest\r\n");
	while ((key = read_key()) != ESCAPE)
		if (key == (own ? '1' : '='))
			return;
	print("hd2a>");
	while (read_key() != '\r')
		continue;
	print("\r\n");
}

void monitor(void)
{
	union block inodes, indirect;

	print("\r\nTest boot monitor\r\n");
	if (!has_setting("main(){boot}\n"))
		menu();

	const struct inode *system = read_inode(newest_in(newest_in(1, "minix"), "2."), &inodes);

	read_block(system->zone[DIRECT_ZONES], (uint32_t)&indirect);
	for (uint32_t n = 0; n * BLOCK_SIZE < system->size; n++)
		read_block(n < DIRECT_ZONES ? system->zone[n] : indirect.zones[n - DIRECT_ZONES],
			   SYSTEM_SEGMENT * 16 + n * BLOCK_SIZE);
	__asm__ volatile("ljmp %0, $0" : : "i"(SYSTEM_SEGMENT));
}
