/* Requests to device drivers. Each number holds its direction and the size of its data. */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#define TCGETS 0x80245408
#define TCSETS 0x40245409
#define TCSETSW 0x4024540A	/* after the output is sent */
#define TCSETSF 0x4024540B	/* and the input dropped */
#define TCSBRK 0x4004540C
#define TCDRAIN 0x2000540D
#define TCFLOW 0x4004540E
#define TCFLSH 0x4004540F
#define TIOCGWINSZ 0x80085410
#define TIOCSWINSZ 0x40085411

struct winsize {
	unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel;
};

int ioctl(int fd, unsigned request, void *data);

#endif
