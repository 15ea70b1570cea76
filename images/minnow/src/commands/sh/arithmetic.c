/* $((...)): whole numbers, variables, brackets, and C's arithmetic, comparing and logical operators. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include "sh.h"

enum operation { EITHER, BOTH, EQUAL, UNEQUAL, AT_MOST, AT_LEAST, LESS, MORE, PLUS, MINUS, TIMES, DIVIDED, REMAINDER };

static const struct {
	const char *sign;
	int precedence;
} operators[] = {
	[EITHER] = { "||", 1 }, [BOTH] = { "&&", 2 }, [EQUAL] = { "==", 3 }, [UNEQUAL] = { "!=", 3 },
	[AT_MOST] = { "<=", 4 }, [AT_LEAST] = { ">=", 4 }, [LESS] = { "<", 4 }, [MORE] = { ">", 4 },
	[PLUS] = { "+", 5 }, [MINUS] = { "-", 5 }, [TIMES] = { "*", 6 }, [DIVIDED] = { "/", 6 }, [REMAINDER] = { "%", 6 },
};

static const char *at;
static int unneeded;	/* inside the side of && or || that does not count, where dividing by zero is no error */

static long read_expression(int least_precedence);

static bool accept(const char *sign)
{
	while (isspace(*at))
		at++;
	bool found = strncmp(at, sign, strlen(sign)) == 0;
	at += found ? strlen(sign) : 0;
	return found;
}

static void reject_rest(void)
{
	fail("bad arithmetic at \"%s\"", at);
}

static long read_operand(void)
{
	long value = 0;

	if (too_deep())
		return 0;
	if (accept("-"))
		return -(unsigned long)read_operand();
	if (accept("+"))
		return read_operand();
	if (accept("!"))
		return !read_operand();
	if (accept("(")) {
		value = read_expression(1);
		if (!accept(")"))
			reject_rest();
	} else if (isdigit(*at)) {
		value = strtoul(at, (char **)&at, 0);
	} else if (name_length(at) > 0) {
		const char *text = get_variable(copy(at, name_length(at)));

		at += name_length(at);
		if (text && *text && !_parse_number(text, 0, &value))
			fail("%s: not a number", text);
	} else {
		reject_rest();
	}
	return value;
}

/* Results wrap around at 32 bits. */
static long apply(enum operation operation, long left, long right)
{
	switch (operation) {
	case EITHER: return left || right;
	case BOTH: return left && right;
	case EQUAL: return left == right;
	case UNEQUAL: return left != right;
	case AT_MOST: return left <= right;
	case AT_LEAST: return left >= right;
	case LESS: return left < right;
	case MORE: return left > right;
	case PLUS: return (unsigned long)left + right;
	case MINUS: return (unsigned long)left - right;
	case TIMES: return (unsigned long)left * right;
	default: break;
	}
	if (right == 0 && !unneeded)
		fail("division by zero");
	if (right == 0 || right == -1)	/* the processor traps on the lowest number divided by -1 */
		return operation == DIVIDED ? -(unsigned long)left : 0;
	return operation == DIVIDED ? left / right : left % right;
}

static int accept_operator(int least_precedence)
{
	for (size_t i = 0; i < LENGTH(operators); i++)
		if (operators[i].precedence >= least_precedence && accept(operators[i].sign))
			return i;
	return -1;
}

static long read_expression(int least_precedence)
{
	long left = read_operand();

	for (int operation; (operation = accept_operator(least_precedence)) >= 0;) {
		bool decided = operation == (left ? EITHER : BOTH);

		unneeded += decided;
		long right = read_expression(operators[operation].precedence + 1);
		unneeded -= decided;
		left = apply(operation, left, right);
	}
	return left;
}

long calculate(const char *expression)
{
	at = expression;
	long value = read_expression(1);
	if (*at)
		reject_rest();
	return value;
}
