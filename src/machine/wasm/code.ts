// Writes WebAssembly as nested expressions. Values are 32-bit integers unless a name says 64.

/** A byte, a sequence, a block that branches can name, a branch to one, or code that is made `later`. */
export type Code = number | readonly Code[] | Scope | Branch | (() => Code);

interface Scope {
  readonly opcode: number;
  readonly label: unknown;
  readonly body: Code;
}

interface Branch {
  readonly opcode: number;
  readonly label: unknown;
  readonly body?: undefined;
}

export const I32 = 0x7f;
const NO_RESULT = 0x40;
const END = 0x0b;

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

/** Where an operation wants a value, a plain number stands for that constant. */
export type Value = number | readonly Code[];
export type Expression = readonly Code[];

export const value = (of: Value): Expression => (typeof of === 'number' ? [0x41, signed(of | 0)] : of);

const unary =
  (opcode: number) =>
  (operand: Value): Expression => [value(operand), opcode];
const binary =
  (opcode: number) =>
  (left: Value, right: Value): Expression => [value(left), value(right), opcode];

export const not = unary(0x45);
export const equal = binary(0x46);
export const unequal = binary(0x47);
export const less = binary(0x48);
export const below = binary(0x49);
export const greater = binary(0x4a);
export const above = binary(0x4b);
export const add = binary(0x6a);
export const subtract = binary(0x6b);
export const multiply = binary(0x6c);
export const divideSigned = binary(0x6d);
export const divide = binary(0x6e);
export const and = binary(0x71);
export const or = binary(0x72);
export const xor = binary(0x73);
export const shiftLeft = binary(0x74);
export const shiftSigned = binary(0x75);
export const shiftRight = binary(0x76);

export const anyOf = (...values: Value[]): Value => values.reduce((all, next) => or(all, next));
export const allOf = (...values: Value[]): Value => values.reduce((all, next) => and(all, next));

export const widenSigned = unary(0xac);
export const widen = unary(0xad);
export const narrow = unary(0xa7);
export const unequal64 = binary(0x52);
export const multiply64 = binary(0x7e);
export const highHalf = (wide: Expression): Expression => narrow([wide, 0x42, 32, 0x88]);

export const choose = (condition: Value, yes: Value, no: Value): Expression => [
  value(yes),
  value(no),
  value(condition),
  0x1b,
];

/** Unsigned. Each operand is worked out twice. */
export const smaller = (left: Value, right: Value): Expression => choose(below(left, right), left, right);

/** A local variable, which reads as its value. */
export type Local = readonly [0x20, number];
export const local = (index: number): Local => [0x20, index];
type Four = [Local, Local, Local, Local];
/** A function's parameters and then its other variables, to be given names. */
export const VARIABLES = Array.from({ length: 12 }, (_, index) => local(index)) as [...Four, ...Four, ...Four];
export const set = (target: Local, to: Value): Code => [value(to), 0x21, target[1]];

export type Size = 1 | 2 | 4;
const LOAD = { 1: 0x2d, 2: 0x2f, 4: 0x28, 8: 0x29 };
const STORE = { 1: 0x3a, 2: 0x3b, 4: 0x36 };

/** Reads unsigned at `offset + index`. */
export const load = (size: Size | 8, offset: number, index: Value = 0): Expression => [
  value(index),
  LOAD[size],
  0,
  unsigned(offset),
];
export const store = (size: Size, offset: number, index: Value, content: Value): Code => [
  value(index),
  value(content),
  STORE[size],
  0,
  unsigned(offset),
];
export const fill = (start: Value, byte: Value, length: Value): Code => [[start, byte, length].map(value), 0xfc, 11, 0];

/** A branch to a block goes to its end, and one to a loop to its start. A loop without one ends. */
export const block = (label: unknown, ...body: Code[]): Code => ({ opcode: 0x02, label, body });
export const loop = (label: unknown, ...body: Code[]): Code => ({ opcode: 0x03, label, body });
export const when = (condition: Value, ...body: Code[]): Code => [
  value(condition),
  { opcode: 0x04, label: null, body },
];
/** Stands among the statements of a `when`. */
export const OTHERWISE = 0x05;
export const branch = (label: unknown): Code => ({ opcode: 0x0c, label });
export const branchIf = (condition: Value, label: unknown): Code => [value(condition), { opcode: 0x0d, label }];
export const leave = (result: Value = []): Code => [value(result), 0x0f];

export const call = (index: number, ...parameters: Value[]): Expression => [
  parameters.map(value),
  0x10,
  unsigned(index),
];
export const callSlot = (type: number, slot: Value): Expression => [value(slot), 0x11, type, 0];

/** Code that is made only when the function is encoded. */
export const later = (make: () => Code): Expression => [make];

function write(code: Code, bytes: number[], labels: unknown[]): void {
  if (typeof code === 'number') bytes.push(code);
  else if (Array.isArray(code)) for (let index = 0; index < code.length; index++) write(code[index], bytes, labels);
  else if (typeof code === 'function') write(code(), bytes, labels);
  else {
    const { opcode, label, body } = code as Scope | Branch;
    if (body === undefined) bytes.push(opcode, ...unsigned(labels.length - 1 - labels.lastIndexOf(label)));
    else {
      bytes.push(opcode, NO_RESULT);
      labels.push(label);
      write(body, bytes, labels);
      labels.pop();
      bytes.push(END);
    }
  }
}

export function encode(code: Code): number[] {
  const bytes: number[] = [];
  write(code, bytes, []);
  return bytes;
}

/** The body of a function that has so many local variables after its parameters. */
export function functionBody(locals: number, ...statements: Code[]): number[] {
  return encode([1, locals, I32, statements, END]);
}
