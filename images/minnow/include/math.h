/* Mathematical functions, in src/hosted/math.c. */
#ifndef _MATH_H
#define _MATH_H

#define HUGE_VAL __builtin_huge_val()

double fabs(double x);
double floor(double x);
double ceil(double x);
double fmod(double x, double y);
double frexp(double x, int *exponent);
double ldexp(double x, int exponent);
double sqrt(double x);
double exp(double x);
double log(double x);
double log10(double x);
double pow(double x, double y);
double sin(double x);
double cos(double x);
double tan(double x);
double atan(double x);

#endif
