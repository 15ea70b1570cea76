/* Requests to device drivers. Each number holds its direction and the size of its data. */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#define TCGETS 0x80245408
#define TCSETS 0x40245409
#define TCSETSW 0x4024540A	/* after the output is sent */
#define TCSETSF 0x4024540B	/* and the input dropped */
#define TIOCGWINSZ 0x80085410

struct winsize {
	unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel;
};

int ioctl(int fd, unsigned request, void *data);

#endif
