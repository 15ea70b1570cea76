/* The message, and the other records that pass between the kernel and processes. */
#ifndef _MINIX_TYPE_H
#define _MINIX_TYPE_H

typedef unsigned long vir_bytes;	/* an address or a length in a process's own space */
typedef unsigned long phys_bytes;	/* the same in physical memory */

#define M3_STRING 14

/* Every request and reply is one of these. The four views share the same bytes. */
typedef struct {
	int m_source;	/* the sender, filled in by the kernel */
	int m_type;	/* a request's call number; a reply's result or negative errno */
	union {
		struct { int m1_i1, m1_i2, m1_i3; char *m1_p1, *m1_p2, *m1_p3; };
		struct { int m2_i1, m2_i2, m2_i3; long m2_l1, m2_l2; char *m2_p1; };
		struct { int m3_i1, m3_i2; char *m3_p1; char m3_ca1[M3_STRING]; };
		struct { long m4_l1, m4_l2, m4_l3, m4_l4, m4_l5; };
	};
} message;

_Static_assert(sizeof(message) == 36, "programs are compiled with this size");

#define PROC_NAME_LEN 16

/* Reading /dev/ps gives one of these for each task, server and live process, in slot order. */
struct ps_entry {
	int ps_slot;		/* negative for a task */
	int ps_pid;		/* 0 for a task or a server */
	int ps_runnable;
	long ps_user_time;	/* ticks */
	long ps_sys_time;
	unsigned long ps_size;	/* bytes of memory */
	char ps_name[PROC_NAME_LEN];
	char ps_waits_for[PROC_NAME_LEN];	/* the partner it is blocked on, or "" */
};

#endif
