/* The macros with which programs for MINIX 2 serve both old and standard compilers. */
#ifndef _ANSI_H
#define _ANSI_H

#define _ANSI 1
#ifndef _PROTOTYPE
#define _PROTOTYPE(function, parameters) function parameters
#endif
#define _ARGS(parameters) parameters
#define _CONST const
#define _VOID void
#define _VOIDSTAR void *
#define _VOLATILE volatile

#endif
