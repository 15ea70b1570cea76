/* Who is who, and what the tasks and servers say to each other.
 *
 * Requests only go downwards: user -> MM -> FS -> tasks. Each is a sendrec, and the reply's
 * m_type is the result or a negative errno, as _taskcall returns it. So nobody can deadlock.
 *
 * News travels upwards as a notification, which never blocks its sender: a message from HARDWARE
 * of type HARD_INT, with no contents and no reply. It arrives only at a receive from ANY or
 * HARDWARE, and several may merge into one.
 *
 * A reply to a user process never blocks either. If the process is not waiting for it, send fails.
 */
#ifndef _MINIX_COM_H
#define _MINIX_COM_H

/* The trap: partner in eax, message in ebx, operation in ecx. */
#define SYSVEC 33
#define SEND 1
#define RECEIVE 2
#define BOTH 3		/* the only one open to user processes */
#define ANY 0x7ace

/* Process numbers. From 0 up they are also the slots in MM's and FS's tables. */
#define NR_TASKS 7
#define TTY (-7)
#define WINCHESTER (-6)	/* the hard disk */
#define IDLE (-5)
#define MEM (-4)
#define CLOCK (-3)
#define HARDWARE (-1)
#define MM_PROC_NR 0
#define FS_PROC_NR 1
#define INIT_PROC_NR 2	/* starts as root in /, with no open files, session or terminal */
#define LOW_USER INIT_PROC_NR
#define INIT_PID 1

/* ---- MM to FS ----
 *
 * These share their numbers with system calls, so FS takes them from MM alone. PROC1 is the
 * process concerned. FS replies at once, with OK unless stated.
 *
 *   FORK        PROC2 is the slot of PROC1's new child, PID its pid.
 *   EXIT        Forget any suspended call, without a reply to it, and close everything.
 *   EXEC        The exec succeeded: close the close-on-exec descriptors.
 *   SETUID      REAL_ID and EFFECTIVE_ID are the new ids; also sent for a set-uid program.
 *   SETGID      Likewise.
 *   SETSID      It now leads a session, without a controlling terminal.
 *   UNPAUSE     It caught a signal. If a call of its is suspended, end that with EINTR, or with
 *               the count so far.
 *   SYNC        As for anyone; PROC1 is not set.
 *   EXEC_OPEN   Look up EXEC_PATH (in MM's space; EXEC_PATH_LENGTH counts the NUL) with PROC1's
 *               directories and effective ids. EACCES unless it is a regular file that PROC1 may
 *               execute; it need not be readable. FS holds on to the file and replies with
 *               EXEC_SIZE, EXEC_MODE, EXEC_UID and EXEC_GID. MM has one open at most.
 *   EXEC_READ   Copy COUNT bytes from POSITION in that file to ADDRESS in process PROC_NR, which
 *               may be MM. The result is the number copied, as for read.
 *   EXEC_CLOSE  Let go of the file.
 *
 * FS never sends MM a request. It raises SIGPIPE with sys_kill and then replies EPIPE.
 */
#define PROC1 m1_i1
#define PROC2 m1_i2
#define PID m1_i3
#define REAL_ID m1_i2
#define EFFECTIVE_ID m1_i3
#define EXEC_PATH_LENGTH m1_i2
#define EXEC_PATH m1_p1
#define EXEC_SIZE m4_l1
#define EXEC_MODE m4_l2
#define EXEC_UID m4_l3
#define EXEC_GID m4_l4

/* ---- FS to the drivers ----
 *
 * DEVICE is the minor number; an unknown one gets ENXIO. Data moves straight between the driver
 * and ADDRESS in process PROC_NR (a user, or FS itself); a bad address gets EFAULT.
 *
 *   DEV_OPEN    With DEV_CONTROL in DEV_FLAGS, the terminal's keys will signal the process group
 *               that PROC_NR leads, for as long as PROC_NR lives. FS decides when that is: for a
 *               session leader without a terminal, without O_NOCTTY, on a terminal that no other
 *               session has. FS also turns /dev/tty into the caller's terminal.
 *   DEV_CLOSE   Once for each successful DEV_OPEN, when the last descriptor for it goes.
 *   DEV_READ    Up to COUNT bytes at POSITION. The result is the number moved; 0 at the end.
 *   DEV_WRITE   Likewise. Terminals ignore POSITION and write everything in one piece.
 *   DEV_IOCTL   REQUEST, with its data at ADDRESS. ENOTTY if the device does not know it.
 *   DEV_SCATTER Disk only: read COUNT consecutive blocks (MAX_BLOCK_RUN at most) from POSITION.
 *               ADDRESS holds COUNT pointers, one to each block's buffer. The result is in bytes.
 *   DEV_GATHER  The same for writing. The disk takes no other requests than these two.
 *
 * A terminal that cannot serve a read or write yet moves nothing and answers SUSPEND. It keeps no
 * record of the request, so there is nothing to cancel. FS leaves the caller waiting. When it is
 * next notified it repeats every suspended request, with DEV_RETRY added, and any of them may get
 * SUSPEND again. With DEV_NONBLOCK the answer is what there is, or EAGAIN, but never SUSPEND.
 */
#define MEM_MAJOR 1
#define NULL_MINOR 3
#define ZERO_MINOR 5
#define PS_MINOR 8	/* read-only: struct ps_entry records */
#define DISK_MAJOR 3	/* minor 0 is the whole disk, and the root file system */
#define TTY_MAJOR 4
#define CONSOLE_MINOR 0
#define LOG_MINOR 15	/* the console's screen, never a controlling terminal */
#define SERIAL_MINOR 16
#define CTTY_MAJOR 5	/* /dev/tty */

#define DEV_OPEN 1
#define DEV_CLOSE 2
#define DEV_READ 3
#define DEV_WRITE 4
#define DEV_IOCTL 5
#define DEV_SCATTER 6
#define DEV_GATHER 7

#define DEVICE m2_i1
#define PROC_NR m2_i2
#define COUNT m2_i3
#define REQUEST m2_i3
#define POSITION m2_l1
#define DEV_FLAGS m2_l2
#define ADDRESS m2_p1

#define DEV_NONBLOCK 1
#define DEV_RETRY 2
#define DEV_CONTROL 4

#define MAX_BLOCK_RUN 64
#define SUSPEND (-998)	/* "no answer yet"; never reaches a user process */

/* ---- The servers to the clock task (wrapped in <minix/syslib.h> and src/mm/kernel_calls.c) ---- */
#define GET_TIME 1	/* reply: SECONDS since 1970 */
#define SET_TIME 2	/* SECONDS */
#define SET_ALARM 3	/* PROC_NR, SECONDS (0 cancels); reply: SECONDS left of the old alarm */

#define SECONDS m2_l1

/* ---- The servers to the system task (likewise) ---- */
#define SYSTASK (-2)
#define SYS_XIT 1
#define SYS_GETSP 2
#define SYS_STOP 3
#define SYS_FORK 4
#define SYS_NEWMAP 5
#define SYS_COPY 6
#define SYS_EXEC 7
#define SYS_TIMES 8
#define SYS_ABORT 9
#define SYS_BRK 10
#define SYS_KILL 11
#define SYS_GETSIG 12
#define SYS_ENDSIG 13
#define SYS_SENDSIG 14
#define SYS_SIGRETURN 15
#define SYS_GETMAP 16
#define SYS_MEM 17
#define SYS_PUTS 18
#define SYS_PANIC 19
#define SYS_REAP 20
#define SYS_CHECK 21

#endif
