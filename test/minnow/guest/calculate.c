/* Reads pairs of doubles, as their bits in hexadecimal, and prints what the library makes of them. */
#include <math.h>
#include <stdio.h>

union number { double real; long long bits; };

static void show(double real)
{
	union number number = { real };
	printf("%llx ", number.bits);
}

int main(int argc, char **argv)
{
	union number first, second;

	while (scanf("%llx %llx", &first.bits, &second.bits) == 2) {
		double a = first.real, b = second.real;

		if (argv[1][0] == 'a') {
			show(a + b), show(a - b), show(a * b), show(a / b), show((float)a), show((float)a * (float)b);
			show((a < b) + 2 * (a == b) + 4 * (a >= b)), show(floor(a)), show(first.bits);
			show(second.bits ? first.bits % second.bits : 0);
		} else {
			printf("%.12e %.3f ", a, b);
			show(sqrt(a)), show(log(a)), show(log10(a)), show(pow(a, b)), show(exp(b)), show(fmod(a, b));
			show(sin(b)), show(cos(b)), show(atan(b));
		}
		printf("\n");
	}
	return 0;
}
