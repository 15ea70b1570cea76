/* Error numbers. src/lib/strerror.c says what each one means. */
#ifndef _ERRNO_H
#define _ERRNO_H

/* The kernel and the servers return errors as they are, so there the names are negative. */
#ifdef _SYSTEM
#define _ERROR(number) (-(number))
#define OK 0
#else
#define _ERROR(number) (number)
#endif

extern int errno;

#define EPERM _ERROR(1)
#define ENOENT _ERROR(2)
#define ESRCH _ERROR(3)
#define EINTR _ERROR(4)
#define EIO _ERROR(5)
#define ENXIO _ERROR(6)
#define E2BIG _ERROR(7)
#define ENOEXEC _ERROR(8)
#define EBADF _ERROR(9)
#define ECHILD _ERROR(10)
#define EAGAIN _ERROR(11)
#define ENOMEM _ERROR(12)
#define EACCES _ERROR(13)
#define EFAULT _ERROR(14)
#define ENOTBLK _ERROR(15)
#define EBUSY _ERROR(16)
#define EEXIST _ERROR(17)
#define EXDEV _ERROR(18)
#define ENODEV _ERROR(19)
#define ENOTDIR _ERROR(20)
#define EISDIR _ERROR(21)
#define EINVAL _ERROR(22)
#define ENFILE _ERROR(23)
#define EMFILE _ERROR(24)
#define ENOTTY _ERROR(25)
#define ETXTBSY _ERROR(26)
#define EFBIG _ERROR(27)
#define ENOSPC _ERROR(28)
#define ESPIPE _ERROR(29)
#define EROFS _ERROR(30)
#define EMLINK _ERROR(31)
#define EPIPE _ERROR(32)
#define EDOM _ERROR(33)
#define ERANGE _ERROR(34)
#define EDEADLK _ERROR(35)
#define ENAMETOOLONG _ERROR(36)
#define ENOLCK _ERROR(37)
#define ENOSYS _ERROR(38)
#define ENOTEMPTY _ERROR(39)

#endif
