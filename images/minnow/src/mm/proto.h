/* The functions that one file of MM offers to the others. Those named do_... serve system calls. */

struct mproc;

/* alloc.c */
phys_bytes alloc_mem(phys_bytes size);
void free_mem(phys_bytes base, phys_bytes size);
void release_memory(const struct mproc *owner);
int do_brk(void);

/* arguments.c */
int fetch_arguments(vir_bytes address, vir_bytes size);
int insert_interpreter(char *line, const char *script, const char **interpreter);
vir_bytes arguments_size(void);
const void *relocate_arguments(vir_bytes stack);

/* deliver.c */
int signal_processes(pid_t target, int number, const struct mproc *sender);
void sig_proc(struct mproc *rmp, int number);
void check_pending(struct mproc *rmp);
void take_kernel_signals(void);

/* exec.c */
int do_exec(void);

/* forkexit.c */
int do_fork(void);
int do_mm_exit(void);
int do_waitpid(void);
void mm_exit(struct mproc *rmp, int wait_status);
int do_reboot(void);

/* getset.c */
int do_getpid(void);
int do_getuid(void);
int do_getgid(void);
int do_setuid(void);
int do_setgid(void);
int do_getpgrp(void);
int do_setsid(void);
void tell_fs_ids(const struct mproc *rmp);

/* kernel_calls.c */
struct kernel_signals {
	int slot;
	sigset_t own, for_group;
	int fault;
};

int tell_fs(int type, int proc_nr, int second, int third);
int copy_from_caller(void *to, const void *from, vir_bytes bytes);
int copy_to_caller(void *to, const void *from, vir_bytes bytes);
void sys_mem(phys_bytes *start, phys_bytes *end);
void sys_getmap(int proc_nr, struct mem_map *map);
vir_bytes sys_getsp(int proc_nr);
void sys_brk(int proc_nr, vir_bytes guard);
void sys_fork(int parent_nr, int child_nr, pid_t child_pid, phys_bytes base);
void sys_newmap(int proc_nr, struct mem_map *map);
void sys_exec(int proc_nr, struct mem_map *map, vir_bytes entry, vir_bytes stack, char name[PROC_NAME_LEN]);
void sys_stop(int proc_nr);
bool sys_xit(int proc_nr, clock_t *user_time, clock_t *system_time);
void sys_reap(int parent_nr, clock_t user_time, clock_t system_time);
bool sys_getsig(int first_slot, struct kernel_signals *signals);
void sys_endsig(int proc_nr);
int sys_sendsig(int proc_nr, int number, sighandler_t handler, vir_bytes trampoline, sigset_t old_mask);
int sys_sigreturn(int proc_nr, char *context);
void sys_abort(int how);
int clock_set_alarm(int proc_nr, unsigned delay);

/* main.c */
void reply(int proc_nr, int result);
int no_sys(void);

/* signal.c */
int do_kill(void);
int do_alarm(void);
int do_pause(void);
int do_sigaction(void);
int do_sigpending(void);
int do_sigprocmask(void);
int do_sigsuspend(void);
int do_sigreturn(void);
void set_sigmask(struct mproc *rmp, sigset_t mask);
void reset_caught_signals(struct mproc *rmp);
bool is_ignored(const struct mproc *rmp, int number);
