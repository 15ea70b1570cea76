/* Mathematical functions by their series: short rather than fast, and good to about 12 digits. */
#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846
#define LN_2 0.69314718055994530942
#define LN_10 2.30258509299404568402
#define NO_NUMBER __builtin_nan("")
#define ALL_WHOLE 0x1p52	/* from here on a double has no fraction */
#define TERMS 20

static bool is_finite(double x) { return x - x == 0; }

double fabs(double x) { return __builtin_fabs(x); }
double ceil(double x) { return -floor(-x); }

double floor(double x)
{
	if (x == 0 || !(fabs(x) < ALL_WHOLE))
		return x;
	double whole = (long long)x;
	return whole > x ? whole - 1 : whole;
}

double fmod(double x, double y)
{
	double rest = fabs(x);
	int high, low;

	if (!is_finite(x) || !(fabs(y) > 0))
		return NO_NUMBER;
	frexp(x, &high);
	frexp(y, &low);
	for (int place = high - low; place >= 0; place--) {
		double part = ldexp(fabs(y), place);

		if (rest >= part)
			rest -= part;
	}
	return x < 0 ? -rest : rest;
}

/* Newton's method. Its first step is too high, and it falls from there. */
double sqrt(double x)
{
	int exponent;

	if (x <= 0 || !is_finite(x))
		return x < 0 ? NO_NUMBER : x;
	frexp(x, &exponent);
	double root = ldexp(1, exponent / 2 + 1);
	for (double next; (next = (root + x / root) / 2) < root;)
		root = next;
	return root;
}

double exp(double x)
{
	double sum = 1;

	if (!(fabs(x) < 1000))
		return x < 0 ? 0 : x * HUGE_VAL;
	int twos = x / LN_2;
	x -= twos * LN_2;
	for (int n = TERMS; n > 0; n--)
		sum = 1 + sum * x / n;
	return ldexp(sum, twos);
}

/* x + x * step / 3 + x * step^2 / 5 + ... */
static double odd_series(double x, double step)
{
	double sum = 0;

	for (int n = 2 * TERMS + 1; n > 0; n -= 2)
		sum = sum * step + 1.0 / n;
	return sum * x;
}

double log(double x)
{
	int twos;

	if (x <= 0 || !is_finite(x))
		return x < 0 ? NO_NUMBER : x == 0 ? -HUGE_VAL : x;
	frexp(x * 0.75, &twos);
	x = ldexp(x, -twos);	/* now near 1 */
	x = (x - 1) / (x + 1);
	return 2 * odd_series(x, x * x) + twos * LN_2;
}

double log10(double x)
{
	double result = log(x) / LN_10, whole = floor(result + 0.5);

	return pow(10, whole) == x ? whole : result;	/* programs count digits with it */
}

double pow(double x, double y)
{
	double result = 1;

	if (y != floor(y) || fabs(y) >= ALL_WHOLE)
		return exp(y * log(x));
	/* By multiplying, so that whole results are exact. */
	for (long long n = fabs(y); n > 0; n >>= 1, x *= x)
		if (n & 1)
			result *= x;
	return y < 0 ? 1 / result : result;
}

double sin(double x)
{
	double sum = 1;

	x = fmod(x, 2 * PI);
	if (fabs(x) > PI)
		x -= x < 0 ? -2 * PI : 2 * PI;
	for (int n = 2 * TERMS; n > 0; n -= 2)
		sum = 1 - sum * x * x / (n * (n + 1));
	return sum * x;
}

double cos(double x)
{
	double half = sin(x / 2);
	return 1 - 2 * half * half;
}

double tan(double x) { return sin(x) / cos(x); }

double atan(double x)
{
	if (fabs(x) > 1)
		return (x < 0 ? -PI : PI) / 2 - atan(1 / x);
	x /= 1 + sqrt(1 + x * x);	/* the tangent of half the angle, where the series is quick */
	return 2 * odd_series(x, -x * x);
}
