/* The home of every variable that a header declares EXTERN. */
#define _TABLE

#include "kernel.h"
#include "proc.h"
