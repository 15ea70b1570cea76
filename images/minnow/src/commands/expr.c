/* expr: prints the value of an expression whose operands and operators are separate arguments. */
#include "tool.h"

#define TROUBLE 2

/* From the loosest binding to the tightest, each with a space on both sides. */
static const char *const levels[] = { " | ", " & ", " = != < <= > >= ", " + - ", " * / % " };
enum { EITHER, BOTH, COMPARING };

static char **next;

static const char *read_level(size_t level);

static const char *as_text(long number)
{
	char digits[sizeof "-2147483648"];

	sprintf(digits, "%ld", number);
	return must_have(strdup(digits));
}

static bool is_true(const char *value)
{
	long number;
	return *value && !(_parse_number(value, 10, &number) && number == 0);
}

static bool compare(const char *left, const char *operator, const char *right)
{
	long a, b;

	if (!_parse_number(left, 10, &a) || !_parse_number(right, 10, &b)) {
		a = strcmp(left, right);
		b = 0;
	}
	return *operator == '!' ? a != b : strchr(operator, a < b ? '<' : a > b ? '>' : '=') != NULL;
}

static long calculate(const char *left, char operator, const char *right)
{
	long a, b, result = 0;
	bool overflowed = false;

	if (!_parse_number(left, 10, &a) || !_parse_number(right, 10, &b))
		errx(TROUBLE, "%s %c %s: not numbers", left, operator, right);
	if (operator == '+')
		overflowed = __builtin_add_overflow(a, b, &result);
	else if (operator == '-')
		overflowed = __builtin_sub_overflow(a, b, &result);
	else if (operator == '*' || (operator == '/' && b == -1))
		overflowed = __builtin_mul_overflow(a, b, &result);
	else if (b == 0)
		errx(TROUBLE, "division by zero");
	else if (b != -1)
		result = operator == '/' ? a / b : a % b;
	if (overflowed)
		errx(TROUBLE, "%s %c %s: too large", left, operator, right);
	return result;
}

static const char *read_operand(void)
{
	if (!*next)
		errx(TROUBLE, "an operand is missing");
	if (strcmp(*next++, "(") != 0)
		return next[-1];
	const char *value = read_level(0);
	if (!*next || strcmp(*next++, ")") != 0)
		errx(TROUBLE, "a ) is missing");
	return value;
}

static bool sees_operator(size_t level)
{
	char spaced[sizeof " <= "];
	return *next && !strchr(*next, ' ') && snprintf(spaced, sizeof spaced, " %s ", *next) < (int)sizeof spaced &&
	       strstr(levels[level], spaced);
}

static const char *read_level(size_t level)
{
	if (level == LENGTH(levels))
		return read_operand();
	const char *left = read_level(level + 1);

	while (sees_operator(level)) {
		const char *operator = *next++, *right = read_level(level + 1);

		if (level == EITHER)
			left = is_true(left) ? left : is_true(right) ? right : "0";
		else if (level == BOTH)
			left = is_true(left) && is_true(right) ? left : "0";
		else if (level == COMPARING)
			left = as_text(compare(left, operator, right));
		else
			left = as_text(calculate(left, *operator, right));
	}
	return left;
}

int main(int argc, char **argv)
{
	if (argc < 2)
		usage("EXPRESSION");
	next = argv + 1;
	const char *value = read_level(0);
	if (*next)
		errx(TROUBLE, "unexpected %s", *next);
	puts(value);
	return finish_output(0) ? TROUBLE : !is_true(value);
}
