/* What MM and FS call to reach the kernel. Results are OK or a negative errno, unless stated. */
#ifndef _MINIX_SYSLIB_H
#define _MINIX_SYSLIB_H

#include <stdio.h>	/* before printf is renamed below */
#include <minix/type.h>

int send(int to, message *m);
int receive(int from, message *m);
int sendrec(int partner, message *m);

/* Sends a request of this type and returns the reply's m_type. */
int _taskcall(int partner, int type, message *m);

/* Copies between two processes; a server names itself by its own number. All or nothing: EFAULT
 * unless the whole source is readable and the whole target writable. */
int sys_copy(int from_proc, vir_bytes from, int to_proc, vir_bytes to, vir_bytes bytes);

/* Says whether these bytes could be read, without copying them. */
int sys_check(int proc_nr, vir_bytes address, vir_bytes bytes);

/* In ticks: user, system, children's user, children's system, uptime. */
int sys_times(int proc_nr, long ticks[5]);

/* Raises a signal. The process does not run again until MM has seen to it. */
int sys_kill(int proc_nr, int signal_nr);

/* The time of day, in seconds since 1970. */
long clock_get_time(void);
void clock_set_time(long now);

/* Prints on the console's screen, without going through FS. */
int printk(const char *format, ...) __attribute__((format(__printf__, 1, 2)));

/* Prints "Kernel panic", the caller's name and the text on screen and serial line, and halts. */
_Noreturn void panic(const char *format, ...);

#ifdef _SYSTEM
#define printf printk
#endif

#endif
