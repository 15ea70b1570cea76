/* Terminal settings. */
#ifndef _TERMIOS_H
#define _TERMIOS_H

typedef unsigned short tcflag_t;
typedef unsigned char cc_t;
typedef unsigned speed_t;

#define NCCS 20

struct termios {
	tcflag_t c_iflag, c_oflag, c_cflag, c_lflag;
	speed_t c_ispeed, c_ospeed;
	cc_t c_cc[NCCS];
};

/* Places in c_cc. */
#define VEOF 0
#define VEOL 1
#define VERASE 2
#define VINTR 3
#define VKILL 4
#define VMIN 5
#define VQUIT 6
#define VTIME 7
#define VSUSP 8
#define VSTART 9
#define VSTOP 10

#define _POSIX_VDISABLE 0xFF	/* in c_cc: no key does this */

/* c_iflag */
#define ICRNL 0x02
#define IGNCR 0x08
#define INLCR 0x20
#define ISTRIP 0x80
#define IXON 0x200

/* c_oflag */
#define OPOST 0x01
#define ONLCR 0x02

/* c_lflag */
#define ECHO 0x01
#define ECHOE 0x02
#define ECHOK 0x04
#define ECHONL 0x08
#define ICANON 0x10
#define IEXTEN 0x20
#define ISIG 0x40
#define NOFLSH 0x80

/* When tcsetattr takes effect: at once, after the output is sent, or after also dropping the input. */
#define TCSANOW 1
#define TCSADRAIN 2
#define TCSAFLUSH 3

/* What the TCFLSH request drops. */
#define TCIFLUSH 1
#define TCOFLUSH 2
#define TCIOFLUSH 3

/* What the TCFLOW request stops or restarts. */
#define TCOOFF 1
#define TCOON 2
#define TCIOFF 3
#define TCION 4

int tcgetattr(int fd, struct termios *settings);
int tcsetattr(int fd, int when, const struct termios *settings);

#endif
