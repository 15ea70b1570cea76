// Translates the code that one entry point leads to into a WebAssembly function.
//
// The function stops on the very instruction at which the interpreter would, in the very same state. So nothing that
// the guest can see depends on what has been translated.
import {
  above,
  add,
  and,
  block,
  branch,
  branchIf,
  type Code,
  equal,
  functionBody,
  greater,
  leave,
  load,
  loop,
  not,
  set,
  shiftRight,
  shiftSigned,
  store,
  subtract,
  type Value,
  when,
} from '../../wasm/code.ts';
import { ADDRESS, REGISTER, SEGMENT } from '../layout.ts';
import { limitOf } from '../limits/segments.ts';
import type { Instruction } from './decode.ts';
import { condition } from './flags.ts';
import { baseWord, Frame, LOCALS, registerWord, VARIABLE } from './frame.ts';
import { drop, perform, push, topOfStack } from './instructions.ts';
import { EXIT_LABEL, Operands } from './operands.ts';
import { findStretches, type IsTaken, NEVER_FALLS_THROUGH, type Stretch } from './stretches.ts';
import { EXIT, MODE } from './tables.ts';

export const LONGEST_REGION = 1536;
/** The label of the function's start, from where `VARIABLE.exit` leads to the stretch at that place. */
const BACK = 'back';
const LOOP_END = 'loop end';
/** A look at the clock costs about as much as a loop of this many instructions, so it runs a few times for each. */
const SHORT_LOOP = 4;
const SHORT_LOOP_COPIES = 4;
const CONDITIONAL = new Set(['jcc', 'loop', 'jecxz']);
const { counter, exit } = VARIABLE;
const linear = (offset: Value): Value => add(load(4, baseWord(SEGMENT.cs)), offset);

export interface Region {
  /** How many of the bytes it rests on. */
  readonly length: number;
  /** The places in it that are jumped to. */
  readonly labels: readonly number[];
  /** Missing if the first instruction has to be interpreted. */
  readonly body?: number[];
}

/** The highest offset that the code runs at or leads straight to. */
function farthest(stretches: readonly Stretch[], eip: number): number {
  const places = stretches.flatMap(({ instructions, end }) => [
    end?.at ?? 0,
    ...instructions.flatMap(({ at, target }) => [at, target ?? 0]),
  ]);
  return Math.max(...places.map((place) => (eip + place) >>> 0));
}

/** `VARIABLE.exit` holds how far to move the instruction pointer, the instructions charged but not run, and `EXIT`. */
function exitCode(at: number, refund: number, how: number): number {
  return (at << 10) | (refund << 2) | how;
}

class Writer {
  /** The places that a jump leads back to. */
  readonly backwards = new Set<number>();
  readonly #eip: number;
  readonly #mode: number;
  readonly #labels: readonly number[];

  constructor(eip: number, mode: number, labels: readonly number[]) {
    this.#eip = eip;
    this.#mode = mode;
    this.#labels = labels;
  }

  stretch(stretch: Stretch): Code {
    const { at, instructions, end } = stretch;
    const frame = new Frame();
    frame.assign(counter, add(counter, instructions.length));
    frame.assign(exit, exitCode(at, instructions.length, EXIT.outOfTime));
    frame.emit(branchIf(greater(counter, 0), EXIT_LABEL));
    const loopEnd = instructions.findIndex(({ name, target }) => target === at && name !== 'call');
    for (let index = 0; index < instructions.length; index++) {
      if (index === loopEnd) this.#loop(frame, stretch, index);
      else this.#instruction(frame, stretch, index);
    }
    if (end?.how === EXIT.jumped) frame.emit(this.#jump(frame, at, end.at, 0));
    else if (end) frame.emit(frame.saving(), set(exit, exitCode(end.at, 0, end.how)), branch(EXIT_LABEL));
    return frame.statements;
  }

  /** Writes the loop's body a second time. That copy finds its words in variables, and can leave them there. */
  #loop(outer: Frame, stretch: Stretch, last: number): void {
    const { at, instructions } = stretch;
    const jump = instructions[last] as Instruction;
    // A jump to itself does nothing but use up the time.
    if (last === 0 && jump.name === 'jmp') outer.assign(counter, 0);
    const again = this.#taken(outer, jump);
    const inner = new Frame(outer);
    const length = last + 1;
    const copies = length <= SHORT_LOOP ? SHORT_LOOP_COPIES : 1;
    const outOfTime = set(exit, exitCode(at, instructions.length - length, EXIT.outOfTime));
    inner.emit(when(greater(counter, -copies * length), inner.saving(), outOfTime, branch(EXIT_LABEL)));
    for (let copy = 1; copy <= copies; copy++) {
      // Each copy must save at the same places, or the loop's two ends would disagree on what is unsaved.
      inner.windows.closeAll();
      inner.assign(counter, add(counter, length));
      for (let index = 0; index < last; index++) this.#instruction(inner, stretch, index);
      const taken = this.#taken(inner, jump);
      inner.emit(copy < copies ? branchIf(not(taken), LOOP_END) : branchIf(taken, stretch));
    }
    outer.emit(when(again, block(LOOP_END, loop(stretch, inner.statements))));
    outer.windows.closeAll();
  }

  #instruction(frame: Frame, { at: from, instructions }: Stretch, index: number): void {
    const instruction = instructions[index] as Instruction;
    const { name, at, next, target, operands } = instruction;
    const refund = instructions.length - index - 1;
    const access = new Operands(frame, this.#mode, exitCode(at, refund + 1, EXIT.interpretOne));
    const [operand] = operands;
    if (CONDITIONAL.has(name)) {
      frame.emit(when(this.#taken(frame, instruction), this.#jump(frame, from, target ?? 0, refund)));
    } else if (name === 'int' || name === 'iret') {
      // Only the interpreter checks the words that iret pops.
      if (name === 'iret' && this.#mode & MODE.limits) access.interpretIf(1);
      const how = operand?.kind === 'constant' ? EXIT.int + operand.value : EXIT.iret;
      frame.emit(store(4, ADDRESS.instructionStart, 0, linear(this.#eip + at)));
      frame.emit(this.#jumpOut(frame, this.#eip + next, refund, how));
    } else if (name === 'ret') {
      const offset = topOfStack(access);
      access.checkTarget(offset);
      drop(access, 4 + (operand?.kind === 'constant' ? operand.value : 0));
      frame.emit(this.#jumpOut(frame, offset, refund));
    } else if (operand && NEVER_FALLS_THROUGH.has(name)) {
      const offset = target === undefined ? frame.assign(VARIABLE.left, access.read(operand)) : this.#eip + target;
      if (target === undefined) access.checkTarget(offset);
      if (name === 'call') push(access, this.#eip + next);
      frame.emit(target === undefined ? this.#jumpOut(frame, offset, refund) : this.#jump(frame, from, target, refund));
    } else perform(access, instruction);
  }

  #taken(frame: Frame, { name, condition: code }: Instruction): Value {
    const ecx = registerWord(REGISTER.ecx);
    if (name === 'jcc') return condition(frame, code);
    if (name === 'jecxz') return not(frame.read(ecx));
    if (name === 'jmp') return 1;
    frame.write(ecx, subtract(frame.read(ecx), 1));
    return frame.read(ecx);
  }

  #jump(frame: Frame, from: number, to: number, refund: number): Code {
    if (!this.#labels.includes(to)) return this.#jumpOut(frame, this.#eip + to, refund);
    if (to <= from) this.backwards.add(to);
    return [
      frame.saving(),
      refund > 0 ? set(counter, subtract(counter, refund)) : [],
      to > from ? branch(to) : [set(exit, to), branch(BACK)],
    ];
  }

  #jumpOut(frame: Frame, offset: Value, refund: number, how: number = EXIT.jumped): Code {
    return [
      frame.saving(),
      store(4, ADDRESS.instructionPointer, 0, linear(offset)),
      store(4, ADDRESS.counter, 0, refund > 0 ? subtract(counter, refund) : counter),
      leave(how),
    ];
  }
}

/** `eip` is the offset of the first byte in its code segment, and `mode` is made of `MODE`. */
export function translateRegion(bytes: DataView, eip: number, mode: number, isTaken: IsTaken): Region {
  const stretches = findStretches(bytes, isTaken);
  const labels = stretches.map(({ at }) => at);
  const length = Math.max(1, ...stretches.map(({ instructions }) => instructions.at(-1)?.next ?? 0));
  if (stretches[0]?.instructions.length === 0) return { length, labels };

  // Each stretch follows the end of a block that holds all before it, so a jump forwards is a branch out of blocks.
  const writer = new Writer(eip, mode, labels);
  const written = stretches.map((stretch) => writer.stretch(stretch));
  const nested = written.reduce<Code>(
    (before, code, index) => [block(labels[index], before), code],
    [...writer.backwards].map((label) => branchIf(equal(exit, label), label)),
  );
  const body = functionBody(
    LOCALS,
    mode & MODE.limits ? when(above(farthest(stretches, eip), limitOf(SEGMENT.cs)), leave(EXIT.interpretOne)) : [],
    set(counter, load(4, ADDRESS.counter)),
    block(EXIT_LABEL, writer.backwards.size > 0 ? loop(BACK, nested) : nested),
    store(4, ADDRESS.instructionPointer, 0, add(load(4, ADDRESS.instructionPointer), shiftSigned(exit, 10))),
    store(4, ADDRESS.counter, 0, subtract(counter, and(shiftRight(exit, 2), 0xff))),
    and(exit, 3),
  );
  return { length, labels, body };
}
