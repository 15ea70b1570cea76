// Which offsets a segment has, and the fault for any other, in WebAssembly.
import {
  above,
  add,
  allOf,
  and,
  anyOf,
  below,
  branch,
  type Code,
  call,
  choose,
  type Expression,
  equal,
  functionBody,
  leave,
  less,
  load,
  loop,
  multiply,
  not,
  OTHERWISE,
  or,
  set,
  shiftLeft,
  store,
  subtract,
  unequal,
  VARIABLES,
  type Value,
  value,
  when,
} from '../../wasm/code.ts';
import { ADDRESS, FUNCTION, SEGMENT } from '../layout.ts';
import { FAULT, TABLE } from '../translator/tables.ts';

const EXPANDS_DOWN = { mask: 0x0c, bits: 0x04 };

export const limitOf = (segment: Value): Expression =>
  typeof segment === 'number'
    ? load(4, ADDRESS.segmentLimits + 4 * segment)
    : load(4, ADDRESS.segmentLimits, shiftLeft(segment, 2));
const isNull = (segment: Value): Expression => load(1, ADDRESS.segmentIsNull, segment);
export const expandsDown = (segment: Value): Expression =>
  equal(and(load(1, ADDRESS.segmentAccess, segment), EXPANDS_DOWN.mask), EXPANDS_DOWN.bits);
export const stackMask = choose(load(1, ADDRESS.stackIs32Bit), -1, 0xffff);

export const lowest = (segment: Value): Expression => choose(expandsDown(segment), add(limitOf(segment), 1), 0);
/** v86 keeps the width of the stack's segment alone. Any other that expands down is taken to have 32 bits. */
export const highest = (segment: Value): Expression =>
  choose(expandsDown(segment), choose(equal(segment, SEGMENT.ss), stackMask, -1), limitOf(segment));

const { es, cs, ss, ds, fs, gs } = SEGMENT;
/** Not 0 if limits are to be checked, and some segment has one. A guest whose segments are flat pays for no more. */
export const hasLimits = and(
  load(4, TABLE.checksLimits),
  unequal(allOf(...[es, cs, ss, ds].map(limitOf), ...[fs, gs].map((s) => or(limitOf(s), subtract(0, isNull(s))))), -1),
);

/** Raises the fault, and while the host hears of it, says what caused it. */
export function fault(segment: Value, offset: Value, size: Value, writing: Value): Code {
  const note = (field: number, content: Value): Code => store(4, TABLE.fault + field, 0, content);
  return [
    [note(FAULT.segment, segment), note(FAULT.offset, offset), note(FAULT.writing, writing), note(FAULT.size, size)],
    when(equal(segment, ss), call(FUNCTION.trigger_ss, 0), OTHERWISE, call(FUNCTION.trigger_gp, 0)),
    note(FAULT.size, 0),
  ];
}

/** (segment, offset, size, writing): faults and returns 1 unless the segment has all of these bytes. */
export function checkAccess(): number[] {
  const [segment, offset, size, writing, last] = VARIABLES;
  // In a flat segment an access may wrap round.
  const runsOver = and(unequal(limitOf(segment), -1), below(subtract(last, offset), subtract(size, 1)));
  return functionBody(
    1,
    set(last, highest(segment)),
    when(not(anyOf(below(offset, lowest(segment)), above(offset, last), runsOver)), leave(0)),
    // v86 faults for a null segment itself.
    when(isNull(segment), leave(0)),
    fault(segment, offset, size, writing),
    value(1),
  );
}

/** (pointer, words, their size, writing): likewise for the words that are popped there, or pushed if below zero. */
export function checkStack(access: number): number[] {
  const [pointer, words, size, writing, step] = VARIABLES;
  return functionBody(
    1,
    set(step, choose(less(words, 0), -1, 1)),
    when(less(words, 0), set(pointer, subtract(pointer, size))),
    loop(
      'word',
      when(not(words), leave(0)),
      when(call(access, ss, and(pointer, stackMask), size, writing), leave(1)),
      set(pointer, add(pointer, multiply(step, size))),
      set(words, subtract(words, step)),
      branch('word'),
    ),
    value(0),
  );
}
