/* The functions that one file of the kernel offers to the others. The terminal's are in tty.h. */
#ifndef PROTO_H
#define PROTO_H

struct frame;
struct proc;

/* clock.c */
void clock_task(void);
clock_t get_uptime(void);
void wake_tty_at(clock_t when);

/* console.c */
void console_init(void);
void console_write(const char *text, size_t length);

/* disk.c */
void disk_task(void);

/* dmp.c */
void p_dmp(void);
const char *partner_name(const struct proc *rp);

/* entry.S */
void idle_task(void);

/* exception.c */
void handle_exception(unsigned vector, const struct frame *frame, vir_bytes fault_address);

/* irq.c */
void irq_init(void);
void irq_attach(int irq, void (*handler)(void));
void handle_irq(int irq);

/* main.c */
void kernel_main(phys_bytes memory_size, phys_bytes kernel_file);

/* memory.c */
void mem_task(void);

/* paging.c */
void paging_init(void);
void install_map(struct proc *rp, const struct mem_map *map);
void share_text(struct mem_map *map);
void unmap_first_page(const struct proc *rp);
void move_guard(struct proc *rp, vir_bytes guard);
phys_bytes numap(int proc_nr, vir_bytes address, vir_bytes bytes);
void phys_copy(phys_bytes from, phys_bytes to, phys_bytes bytes);

/* print.c */
_Noreturn void shut_down(bool restart);

/* proc.c */
void sys_call(int operation, int partner, vir_bytes address);
void interrupt(int proc_nr);
void cancel_send(struct proc *rp);
void lock_notify(int proc_nr);
void lock_pick_proc(void);
void lock_ready(struct proc *rp);
void lock_unready(struct proc *rp);
void lock_sched(void);
void lock_set_flags(struct proc *rp, int flags);
void lock_clear_flags(struct proc *rp, int flags);

/* protect.c */
void protect_init(void);

/* rtc.c */
time_t read_rtc(void);

/* serial.c */
void serial_init(void);
void serial_write_polled(const char *text, size_t length);

/* signal.c */
void cause_sig(struct proc *rp, int number);
void cause_group_sig(struct proc *leader, int number);
int do_getsig(message *m_ptr);
int do_endsig(const message *m_ptr);
int do_sendsig(const message *m_ptr);
int do_sigreturn(const message *m_ptr);

/* system.c */
void sys_task(void);
void start_program(struct proc *rp, const struct mem_map *map, vir_bytes entry, vir_bytes stack);

/* tty.c */
void tty_task(void);
bool tty_disown(const struct proc *rp);

#endif
