// The arithmetic flags, kept word for word as v86 keeps them, so that even the undefined ones come out the same.
import {
  above,
  and,
  below,
  choose,
  equal,
  greater,
  less,
  not,
  or,
  type Size,
  shiftLeft,
  shiftRight,
  shiftSigned,
  subtract,
  type Value,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, SUBTRACTED } from '../layout.ts';
import { type Frame, VARIABLE } from './frame.ts';

const ALL = FLAG.carry | FLAG.parity | FLAG.adjust | FLAG.zero | FLAG.sign | FLAG.overflow;
/** The flags that each kind of operation sets at once, instead of leaving them to be worked out. */
export const EAGER = {
  none: 0,
  counting: FLAG.carry,
  shifting: FLAG.carry | FLAG.overflow,
  logic: FLAG.carry | FLAG.overflow | FLAG.adjust,
} as const;

export interface Outcome {
  readonly size: Size;
  /** Without bits above its size. */
  readonly result: Value;
  /** The first operand, of an addition or subtraction. */
  readonly operand?: Value;
  readonly subtracted?: boolean;
  readonly eager: number;
  /** The values of the eager flags, each in its place. */
  readonly bits?: Value;
}

export function recordOutcome(frame: Frame, { size, result, operand, subtracted, eager, bits }: Outcome): void {
  if (eager !== 0) {
    const others = and(frame.read(ADDRESS.flags), ~eager);
    frame.write(ADDRESS.flags, bits === undefined ? others : or(others, bits));
  }
  if (operand !== undefined) frame.write(ADDRESS.lastOperand, operand);
  frame.write(ADDRESS.lastResult, result);
  frame.writeKnown(ADDRESS.lastTopBit, 8 * size - 1);
  frame.writeKnown(ADDRESS.lazyFlags, (ALL & ~eager) | (subtracted ? SUBTRACTED : 0));
}

/** 0 or 1. */
function flag(frame: Frame, which: number, workOut: () => Value): Value {
  const stored = (): Value => and(shiftRight(frame.read(ADDRESS.flags), Math.log2(which)), 1);
  const lazy = frame.read(ADDRESS.lazyFlags);
  if (typeof lazy !== 'number') return choose(and(lazy, which), workOut(), stored());
  return lazy & which ? workOut() : stored();
}

const topBitOf = (frame: Frame, value: Value): Value => and(shiftRight(value, frame.read(ADDRESS.lastTopBit)), 1);
/** All ones after a subtraction, otherwise 0. */
const direction = (frame: Frame): Value => shiftSigned(frame.read(ADDRESS.lazyFlags), 31);

export function carry(frame: Frame): Value {
  return flag(frame, FLAG.carry, () => {
    const [operand, result] = [frame.read(ADDRESS.lastOperand), frame.read(ADDRESS.lastResult)];
    return below(xor(result, direction(frame)), xor(operand, direction(frame)));
  });
}

function zero(frame: Frame): Value {
  return flag(frame, FLAG.zero, () => {
    const result = frame.read(ADDRESS.lastResult);
    const topBit = frame.read(ADDRESS.lastTopBit);
    // The interpreter may leave bits above the size.
    return not(typeof topBit === 'number' ? result : shiftLeft(result, subtract(31, topBit)));
  });
}

function sign(frame: Frame): Value {
  return flag(frame, FLAG.sign, () => topBitOf(frame, frame.read(ADDRESS.lastResult)));
}

function overflow(frame: Frame): Value {
  return flag(frame, FLAG.overflow, () => {
    const [operand, result] = [frame.read(ADDRESS.lastOperand), frame.read(ADDRESS.lastResult)];
    // A subtraction adds the inverse of its second operand, and one.
    const added = subtract(subtract(result, operand), and(direction(frame), 1));
    return topBitOf(frame, and(xor(operand, result), xor(added, result)));
  });
}

/** Right after a subtraction, its operands can simply be compared. */
function comparison(frame: Frame, test: number): Value | undefined {
  const topBit = frame.known(ADDRESS.lastTopBit);
  if (topBit === undefined || frame.known(ADDRESS.lazyFlags) !== (ALL | SUBTRACTED)) return undefined;
  const [left, right] = [frame.read(ADDRESS.lastOperand), VARIABLE.subtrahend];
  const atTop = (value: Value): Value => (topBit === 31 ? value : shiftLeft(value, 31 - topBit));
  if (test === 1) return below(left, right);
  if (test === 2) return equal(left, right);
  if (test === 3) return not(above(left, right));
  if (test === 6) return less(atTop(left), atTop(right));
  return test === 7 ? not(greater(atTop(left), atTop(right))) : undefined;
}

function fromFlags(frame: Frame, test: number): Value {
  if (test === 0) return overflow(frame);
  if (test === 1) return carry(frame);
  if (test === 2) return zero(frame);
  if (test === 3) return or(carry(frame), zero(frame));
  if (test === 4) return sign(frame);
  const isLess = xor(sign(frame), overflow(frame));
  return test === 6 ? isLess : or(isLess, zero(frame));
}

/** 0 or 1. Codes come in pairs of a test and its opposite: o, b, e, be, s, p, l, le. */
export function condition(frame: Frame, code: number): Value {
  const holds = comparison(frame, code >> 1) ?? fromFlags(frame, code >> 1);
  return code & 1 ? not(holds) : holds;
}
