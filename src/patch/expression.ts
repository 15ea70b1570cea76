// Integer constant expressions, as in #if and #define. A value is undefined when it depends on an unknown name.
import { isName, type Token } from './tokens.ts';

export type Value = number | undefined;
type Operator = (left: Value, right: Value) => Value;

function strict(operate: (left: number, right: number) => number | boolean): Operator {
  return (left, right) => (left === undefined || right === undefined ? undefined : Number(operate(left, right)));
}

/** From the loosest binding to the tightest. One known side can decide `||` and `&&`. */
const LEVELS: readonly ReadonlyMap<string, Operator>[] = [
  { '||': (a: Value, b: Value) => (a || b ? 1 : strict(() => 0)(a, b)) },
  { '&&': (a: Value, b: Value) => (a === 0 || b === 0 ? 0 : strict(() => 1)(a, b)) },
  { '|': strict((a, b) => a | b) },
  { '&': strict((a, b) => a & b) },
  { '==': strict((a, b) => a === b), '!=': strict((a, b) => a !== b) },
  {
    '<': strict((a, b) => a < b),
    '>': strict((a, b) => a > b),
    '<=': strict((a, b) => a <= b),
    '>=': strict((a, b) => a >= b),
  },
  { '<<': strict((a, b) => a << b), '>>': strict((a, b) => a >> b) },
  { '+': strict((a, b) => a + b), '-': strict((a, b) => a - b) },
  { '*': strict((a, b) => a * b) },
].map((level) => new Map(Object.entries(level)));

function literal(text: string): Value {
  const digits = /^(0x[\da-f]+|\d+)[ul]*$/i.exec(text)?.[1];
  if (digits === undefined) return undefined;
  return /^0\d/.test(digits) ? Number.parseInt(digits, 8) : Number(digits);
}

export function evaluate(tokens: readonly Token[], lookUp: (name: string) => Value): Value {
  const rest = tokens.map((token) => token.text);

  const operand = (): Value => {
    const text = rest.shift() ?? '';
    if (text === '!') return strict((a) => !a)(operand(), 0);
    if (text === '-') return strict((a, b) => a - b)(0, operand());
    if (text === 'defined') return strict(() => 1)(operand(), 0);
    if (text !== '(') return isName(text) ? lookUp(text) : literal(text);
    const value = binary(0);
    return rest.shift() === ')' ? value : undefined;
  };

  const binary = (level: number): Value => {
    const operators = LEVELS[level];
    if (!operators) return operand();
    let value = binary(level + 1);
    for (let operator = operators.get(rest[0] ?? ''); operator; operator = operators.get(rest[0] ?? '')) {
      rest.shift();
      value = operator(value, binary(level + 1));
    }
    return value;
  };

  const value = rest.length === 1 ? operand() : binary(0);
  return rest.length === 0 ? value : undefined;
}
