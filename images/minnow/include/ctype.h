/* Classes of ASCII characters. */
#ifndef _CTYPE_H
#define _CTYPE_H

static __inline int isdigit(int c) { return c >= '0' && c <= '9'; }
static __inline int islower(int c) { return c >= 'a' && c <= 'z'; }
static __inline int isupper(int c) { return c >= 'A' && c <= 'Z'; }
static __inline int isalpha(int c) { return islower(c) || isupper(c); }
static __inline int isalnum(int c) { return isalpha(c) || isdigit(c); }
static __inline int isprint(int c) { return c >= ' ' && c <= '~'; }
static __inline int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static __inline int tolower(int c) { return isupper(c) ? c - 'A' + 'a' : c; }
static __inline int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }

#endif
