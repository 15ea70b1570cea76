/* Start-up: set up the processor, make the tasks, and load MM, FS and init. entry.S then runs them. */
#include "kernel.h"
#include "proc.h"

#define TASK_STACK_SIZE 4096

static const struct task {
	int number;
	const char *name;
	void (*body)(void);
} tasks[] = {
	{TTY, "TTY", tty_task},
	{WINCHESTER, "DISK", disk_task},
	{MEM, "MEMORY", mem_task},
	{CLOCK, "CLOCK", clock_task},
	{SYSTASK, "SYS", sys_task},
};

static char task_stacks[ARRAY_LENGTH(tasks)][TASK_STACK_SIZE] __attribute__((aligned(16)));

extern char kernel_end[];

static struct proc *take_slot(int number, const char *name, enum proc_kind kind)
{
	struct proc *rp = proc_addr(number);

	strcpy(rp->p_name, name);
	rp->p_kind = kind;
	return rp;
}

static void make_tasks(void)
{
	for (unsigned i = 0; i < ARRAY_LENGTH(tasks); i++) {
		struct proc *rp = take_slot(tasks[i].number, tasks[i].name, KIND_TASK);

		rp->p_reg = (struct frame){
			.eip = (uint32_t)tasks[i].body,
			.cs = TASK_CS,
			.eflags = EFLAGS_INTERRUPTS | EFLAGS_IOPL_1,
			.esp = (uint32_t)(task_stacks[i] + TASK_STACK_SIZE),
			.ss = TASK_SS,
		};
		lock_clear_flags(rp, STOPPED);
	}
}

/* IDLE is in no queue: pick_proc falls back on it. HARDWARE is only a name for notifications to come from. */
static void make_idle(void)
{
	struct proc *rp = take_slot(IDLE, "IDLE", KIND_IDLE);

	rp->p_reg = (struct frame){.eip = (uint32_t)idle_task, .cs = KERNEL_CS, .eflags = EFLAGS_INTERRUPTS};
	rp->p_flags = 0;
	bill_ptr = proc_ptr = rp;
	take_slot(HARDWARE, "HARDWAR", KIND_TASK);
}

/* The a.out files of the system area follow each other on page boundaries. */
static const struct exec *next_file(const struct exec *file)
{
	vir_bytes size = file->a_hdrlen + file->a_text + file->a_data + file->a_syms;
	const struct exec *next = (const void *)((const char *)file + PAGE_ROUND_UP(size));

	if (next->a_magic[0] != A_MAGIC0 || next->a_magic[1] != A_MAGIC1)
		panic("the system area is damaged");
	return next;
}

/* What exec does for later programs. The arguments are just the name. */
static void load_program(struct proc *rp, const struct exec *file)
{
	struct first_frame {
		vir_bytes argc, argv[2], envp[1];
		char name[PROC_NAME_LEN];
	} frame = {.argc = 1};
	struct mem_map map = map_for_program(file, sizeof frame);

	map.text_base = free_memory_start;
	map.base = map.text_base + map.text_size;
	free_memory_start = map.base + private_size(&map);
	if (free_memory_start > free_memory_end)
		panic("not enough memory for %s", rp->p_name);

	char *memory = memset(phys2vir(map.text_base), 0, program_bytes(&map));
	const char *text = (const char *)file + file->a_hdrlen;
	memcpy(memory, text, file->a_text);
	memcpy(memory + data_load_offset(&map, file), text + file->a_text, file->a_data);

	vir_bytes stack = map.data_end - sizeof frame;
	frame.argv[0] = stack + offsetof(struct first_frame, name);
	strcpy(frame.name, rp->p_name);
	memcpy(memory + stack_load_offset(&map, stack), &frame, sizeof frame);

	start_program(rp, &map, file->a_entry, stack);
	if (isservp(rp) && file->a_entry >= PAGE_SIZE)
		unmap_first_page(rp);
	lock_clear_flags(rp, STOPPED);
}

void kernel_main(phys_bytes memory_size, phys_bytes kernel_file)
{
	protect_init();
	paging_init();
	irq_init();
	console_init();
	serial_init();

	free_memory_start = vir2phys(kernel_end);
	free_memory_end = MIN(memory_size, WINDOW_SIZE) & ~(PAGE_SIZE - 1);
	printf("Minnow: %lu KB of memory, %d process slots. F1 lists the processes.\n\n",
	       free_memory_end / 1024, NR_PROCS);

	for (int number = -NR_TASKS; number < NR_PROCS; number++) {
		proc_addr(number)->p_nr = number;
		proc_addr(number)->p_flags = STOPPED;
	}
	make_idle();
	make_tasks();

	const struct exec *mm = next_file(phys2vir(kernel_file));
	const struct exec *fs = next_file(mm);
	proc_addr(INIT_PROC_NR)->p_pid = INIT_PID;
	load_program(take_slot(MM_PROC_NR, "MM", KIND_SERVER), mm);
	load_program(take_slot(FS_PROC_NR, "FS", KIND_SERVER), fs);
	load_program(take_slot(INIT_PROC_NR, "init", KIND_USER), next_file(fs));
	lock_pick_proc();
}
