/* The process table on the screen, for the F1 key. */
#include "kernel.h"
#include "proc.h"

#define ROWS_PER_PAGE 20

/* Whom a process is waiting for, or "". */
const char *partner_name(const struct proc *rp)
{
	if (rp->p_flags & SENDING)
		return proc_addr(rp->p_sendto)->p_name;
	if (rp->p_flags & RECEIVING)
		return rp->p_getfrom == ANY ? "ANY" : proc_addr(rp->p_getfrom)->p_name;
	return "";
}

/* A task's addresses are shown from the start of the kernel, to fit their columns. */
static unsigned short_address(uint32_t address)
{
	return address >= KERNEL_BASE ? vir2phys(address) - KERNEL_PHYS : address;
}

static void print_process(const struct proc *rp)
{
	const struct mem_map *map = &rp->p_map;

	if (isuserp(rp))
		printf("%5d", rp->p_pid);
	else
		printf("(%3d)", proc_number(rp));
	printf(" %5x %6x %2x %7ld %7ld %5luK %5luK %5luK %-7.7s%.12s\n",
	       short_address(rp->p_reg.eip), short_address(rp->p_reg.esp), rp->p_flags,
	       rp->user_time, rp->sys_time,
	       map->text_base / 1024, map->base / 1024, program_bytes(map) / 1024,
	       partner_name(rp), rp->p_name);
}

/* Prints a page from this slot on, and returns where the next page starts. */
static const struct proc *print_page(const struct proc *rp)
{
	for (int rows = 0; rp < END_PROC_ADDR; rp++) {
		if (isemptyp(rp))
			continue;
		if (rows++ == ROWS_PER_PAGE) {
			printf("--more--\n");
			return rp;
		}
		print_process(rp);
	}
	return BEG_PROC_ADDR;
}

void p_dmp(void)
{
	static const struct proc *page_start = BEG_PROC_ADDR;

	printf("\n--pid --pc- ---sp- flag -user --sys-- -text- -data- -size- -recv- command\n");
	page_start = print_page(page_start);
}
