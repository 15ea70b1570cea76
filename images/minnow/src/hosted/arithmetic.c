/*
 * What the compiler calls for floating point and for 64-bit division. Processes have no floating-point
 * unit, so this is IEEE 754 in software, rounding to nearest.
 */
#include <stdbool.h>
#include <stdint.h>

#define TOP 62	/* where an unpacked number has its leading bit; bit 63 is for a carry */

/* The value is digits * 2^(exponent - TOP). Bit 0 of digits is set if anything was lost below it. */
struct real {
	enum { ZERO, FINITE, INFINITE, NO_NUMBER } kind;
	bool negative;
	int exponent;
	uint64_t digits;
};

struct layout { int fraction_bits, exponent_bits; };
#define DOUBLE ((struct layout){ 52, 11 })
#define SINGLE ((struct layout){ 23, 8 })

static uint64_t shift_down(uint64_t digits, int places)
{
	if (places > 63)
		return digits != 0;
	return digits >> places | ((digits & ((1ULL << places) - 1)) != 0);
}

static struct real normal(bool negative, int exponent, uint64_t digits)
{
	if (digits == 0)
		return (struct real){ .kind = ZERO, .negative = negative };
	int up = __builtin_clzll(digits) - (63 - TOP);
	return (struct real){ FINITE, negative, exponent - up, up < 0 ? shift_down(digits, -up) : digits << up };
}

static inline struct real unpack(uint64_t bits, struct layout layout)
{
	int highest = (1 << layout.exponent_bits) - 1, field = bits >> layout.fraction_bits & highest;
	uint64_t leading = 1ULL << layout.fraction_bits, fraction = bits & (leading - 1);
	bool negative = bits >> (layout.fraction_bits + layout.exponent_bits);

	if (field == highest)
		return (struct real){ .kind = fraction ? NO_NUMBER : INFINITE, .negative = negative };
	int exponent = (field ? field : 1) - highest / 2 + TOP - layout.fraction_bits;
	return normal(negative, exponent, field ? leading | fraction : fraction);
}

static inline uint64_t pack(struct real x, struct layout layout)
{
	int highest = (1 << layout.exponent_bits) - 1, field = x.exponent + highest / 2;
	int spare = TOP - layout.fraction_bits;
	uint64_t sign = (uint64_t)x.negative << (layout.fraction_bits + layout.exponent_bits);
	uint64_t infinity = (uint64_t)highest << layout.fraction_bits;

	if (x.kind == ZERO)
		return sign;
	if (x.kind == NO_NUMBER)
		return infinity | 1ULL << (layout.fraction_bits - 1);
	if (x.kind == INFINITE || field >= highest)
		return sign | infinity;
	if (field < 1) {
		x.digits = shift_down(x.digits, 1 - field);
		field = 1;
	}
	uint64_t rounded = (x.digits + (1ULL << (spare - 1)) - 1 + (x.digits >> spare & 1)) >> spare;
	/* The leading bit, and any carry of the rounding, add to the exponent's field. */
	return sign | (((uint64_t)(field - 1) << layout.fraction_bits) + rounded);
}

/* They are passed just as double and float are, and the optimiser cannot turn work on them into calls of this file. */
typedef uint64_t df;
typedef uint32_t sf;

static struct real from_df(df x) { return unpack(x, DOUBLE); }
static struct real from_sf(sf x) { return unpack(x, SINGLE); }
static df to_df(struct real x) { return pack(x, DOUBLE); }
static sf to_sf(struct real x) { return pack(x, SINGLE); }
static struct real from_unsigned(uint64_t n) { return normal(false, TOP, n); }
static struct real from_signed(int64_t n) { return normal(n < 0, TOP, n < 0 ? -(uint64_t)n : (uint64_t)n); }

static uint64_t to_integer(struct real x)
{
	if (x.kind != FINITE || x.exponent < 0 || x.exponent > 63)
		return 0;
	uint64_t size = x.digits << (63 - TOP) >> (63 - x.exponent);
	return x.negative ? -size : size;
}

static bool is_smaller(struct real a, struct real b)
{
	if (a.kind != b.kind)
		return a.kind < b.kind;
	return a.exponent != b.exponent ? a.exponent < b.exponent : a.digits < b.digits;
}

static struct real add(struct real a, struct real b)
{
	if (is_smaller(a, b))
		return add(b, a);
	if (a.kind == INFINITE && b.kind == INFINITE && a.negative != b.negative)
		a.kind = NO_NUMBER;
	if (a.kind == ZERO)
		a.negative &= b.negative;
	if (a.kind != FINITE || b.kind == ZERO)
		return a;
	uint64_t aligned = shift_down(b.digits, a.exponent - b.exponent);
	uint64_t digits = a.negative == b.negative ? a.digits + aligned : a.digits - aligned;
	return normal(a.negative && digits, a.exponent, digits);
}

static struct real subtract(struct real a, struct real b)
{
	b.negative = !b.negative;
	return add(a, b);
}

static struct real multiply(struct real a, struct real b)
{
	bool negative = a.negative != b.negative;

	if (a.kind > b.kind)
		return multiply(b, a);
	if (b.kind > FINITE)
		return (struct real){ .kind = a.kind == ZERO ? NO_NUMBER : b.kind, .negative = negative };
	uint64_t a1 = a.digits >> 32, a0 = (uint32_t)a.digits, b1 = b.digits >> 32, b0 = (uint32_t)b.digits;
	uint64_t low = a0 * b0, middle = a1 * b0 + a0 * b1 + (low >> 32);
	uint64_t high = a1 * b1 + (middle >> 32);
	return normal(negative, a.exponent + b.exponent + 64 - TOP, high | ((uint32_t)(middle | low) != 0));
}

static struct real divide(struct real a, struct real b)
{
	uint64_t quotient = 0, rest = a.digits;

	if (b.kind != FINITE)	/* 1/0 is infinite, and the reverse */
		b.kind = b.kind == ZERO ? INFINITE : b.kind == INFINITE ? ZERO : NO_NUMBER;
	if (a.kind != FINITE || b.kind != FINITE)
		return multiply(a, b);
	for (int bit = 0; bit <= TOP; bit++, rest <<= 1) {
		quotient <<= 1;
		if (rest >= b.digits) {
			rest -= b.digits;
			quotient++;
		}
	}
	return normal(a.negative != b.negative, a.exponent - b.exponent, quotient | (rest != 0));
}

/* Negative, zero or positive, like strcmp. */
static int compare(struct real a, struct real b, int if_unordered)
{
	if (a.kind == NO_NUMBER || b.kind == NO_NUMBER)
		return if_unordered;
	if (a.kind == ZERO && b.kind == ZERO)
		return 0;
	int order = a.negative != b.negative ? 1 : is_smaller(b, a) - is_smaller(a, b);
	return a.negative ? -order : order;
}

/* The compiler's names have df for double, sf for float, si for a 32-bit and di for a 64-bit integer. */
#define OPERATIONS(f) \
	f __add##f##3(f a, f b) { return to_##f(add(from_##f(a), from_##f(b))); } \
	f __sub##f##3(f a, f b) { return to_##f(subtract(from_##f(a), from_##f(b))); } \
	f __mul##f##3(f a, f b) { return to_##f(multiply(from_##f(a), from_##f(b))); } \
	f __div##f##3(f a, f b) { return to_##f(divide(from_##f(a), from_##f(b))); } \
	int __eq##f##2(f a, f b) { return compare(from_##f(a), from_##f(b), 1); } \
	int __ne##f##2(f a, f b) { return __eq##f##2(a, b); } \
	int __lt##f##2(f a, f b) { return __eq##f##2(a, b); } \
	int __le##f##2(f a, f b) { return __eq##f##2(a, b); } \
	int __gt##f##2(f a, f b) { return compare(from_##f(a), from_##f(b), -1); } \
	int __ge##f##2(f a, f b) { return __gt##f##2(a, b); } \
	int __unord##f##2(f a, f b) { return compare(from_##f(a), from_##f(b), 2) == 2; } \
	f __floatsi##f(int32_t n) { return to_##f(from_signed(n)); } \
	f __floatdi##f(int64_t n) { return to_##f(from_signed(n)); } \
	f __floatunsi##f(uint32_t n) { return to_##f(from_unsigned(n)); } \
	f __floatundi##f(uint64_t n) { return to_##f(from_unsigned(n)); } \
	int32_t __fix##f##si(f x) { return to_integer(from_##f(x)); } \
	int64_t __fix##f##di(f x) { return to_integer(from_##f(x)); } \
	uint32_t __fixuns##f##si(f x) { return to_integer(from_##f(x)); } \
	uint64_t __fixuns##f##di(f x) { return to_integer(from_##f(x)); }

OPERATIONS(df)
OPERATIONS(sf)

df __extendsfdf2(sf x) { return to_df(from_sf(x)); }
sf __truncdfsf2(df x) { return to_sf(from_df(x)); }

df frexp(df x, int *exponent)
{
	struct real parts = from_df(x);

	*exponent = parts.kind == FINITE ? parts.exponent + 1 : 0;
	parts.exponent = -1;
	return to_df(parts);
}

df ldexp(df x, int exponent)
{
	const int beyond_range = 4096;
	struct real parts = from_df(x);

	parts.exponent += exponent > beyond_range ? beyond_range : exponent < -beyond_range ? -beyond_range : exponent;
	return to_df(parts);
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor)
{
	uint64_t quotient = 0;

	if ((dividend | divisor) >> 32 == 0 || divisor == 0)	/* the processor can, or faults as it should */
		return (uint32_t)dividend / (uint32_t)divisor;
	for (int bit = __builtin_clzll(divisor); bit >= 0; bit--) {
		if (dividend >= divisor << bit) {
			dividend -= divisor << bit;
			quotient |= 1ULL << bit;
		}
	}
	return quotient;
}

int64_t __divdi3(int64_t a, int64_t b)
{
	uint64_t size = __udivdi3(a < 0 ? -(uint64_t)a : (uint64_t)a, b < 0 ? -(uint64_t)b : (uint64_t)b);
	return (a < 0) != (b < 0) ? -size : size;
}

uint64_t __umoddi3(uint64_t a, uint64_t b) { return a - __udivdi3(a, b) * b; }
int64_t __moddi3(int64_t a, int64_t b) { return a - __divdi3(a, b) * b; }
