// Reads and writes the operands of one instruction.
import {
  above,
  add,
  and,
  below,
  branchIf,
  choose,
  type Local,
  load,
  not,
  or,
  type Size,
  shiftLeft,
  shiftRight,
  store,
  unequal,
  type Value,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, PAGE_BYTES, REGISTER, SEGMENT, TLB } from '../layout.ts';
import { limitOf } from '../limits/segments.ts';
import type { MemoryOperand, Operand } from './decode.ts';
import { baseWord, type Frame, fenceWord, originWord, registerWord, VARIABLE } from './frame.ts';
import { LINE_BITS, MODE, readBits, TABLE, tlbEntry } from './tables.ts';

/** The label of the end of a translation, where `VARIABLE.exit` says how to go on. */
export const EXIT_LABEL = 'exit';

export interface Place {
  /** Unsigned. It holds until something is written. */
  read(): Value;
  write(value: Value): void;
}

export const maskOf = (size: Size): number => -1 >>> (32 - 8 * size);
export const cut = (value: Value, size: Size): Value => (size === 4 ? value : and(value, maskOf(size)));

export const register = (number: number): Operand => ({ kind: 'register', size: 4, number });

export function onStack(displacement: number, base: number = REGISTER.esp): Operand {
  return { kind: 'memory', size: 4, segment: SEGMENT.ss, base, displacement };
}

/**
 * Only the plain case is translated. A fault, a limit, a TLB miss, a device or a write to code hands the whole instruction
 * to the interpreter, so an instruction must get all of its places before it writes anything.
 */
export class Operands {
  readonly frame: Frame;
  readonly #mode: number;
  readonly #giveUp: number;
  #addresses = 0;

  /** `giveUp` is the value of `VARIABLE.exit` that has this instruction interpreted. */
  constructor(frame: Frame, mode: number, giveUp: number) {
    this.frame = frame;
    this.#mode = mode;
    this.#giveUp = giveUp;
  }

  interpretIf(condition: Value): void {
    this.frame.save();
    this.frame.assign(VARIABLE.exit, this.#giveUp);
    this.frame.emit(branchIf(condition, EXIT_LABEL));
  }

  /** For the target of a jump, before the instruction writes anything. */
  checkTarget(offset: Value): void {
    if (this.#mode & MODE.limits) this.interpretIf(above(offset, limitOf(SEGMENT.cs)));
  }

  read(operand: Operand): Value {
    return this.#place(operand, false).read();
  }

  writable(operand: Operand): Place {
    return this.#place(operand, true);
  }

  offset({ base, index, scaleBits, displacement }: MemoryOperand): Value {
    const terms: Value[] = [];
    if (base !== undefined) terms.push(this.frame.read(registerWord(base)));
    if (index !== undefined) terms.push(shiftLeft(this.frame.read(registerWord(index)), scaleBits ?? 0));
    if (displacement !== 0 || terms.length === 0) terms.push(displacement);
    return terms.reduce((sum, term) => add(sum, term));
  }

  /** Moves esi or edi past an operand of a string instruction. */
  advance(operand: Operand): void {
    if (operand.kind !== 'memory' || !operand.advances) return;
    const word = registerWord(operand.base ?? 0);
    const step = choose(and(this.frame.read(ADDRESS.flags), FLAG.direction), -operand.size, operand.size);
    this.frame.write(word, add(this.frame.read(word), step));
  }

  #place(operand: Operand, writing: boolean): Place {
    const { size } = operand;
    if (operand.kind === 'register') return this.#register(operand.number, size);
    if (operand.kind === 'constant') return { read: () => operand.value & maskOf(size), write: () => {} };
    const address = operand.kind === 'memory' ? this.#reach(operand, writing) : ADDRESS.selectors + 2 * operand.number;
    return { read: () => load(size, 0, address), write: (value) => this.frame.emit(store(size, 0, address, value)) };
  }

  #register(number: number, size: Size): Place {
    const { frame } = this;
    // The byte registers from 4 on are ah, ch, dh and bh.
    const shift = size === 1 && number >= 4 ? 8 : 0;
    const word = registerWord(shift ? number - 4 : number);
    return {
      read: () => cut(shift ? shiftRight(frame.read(word), shift) : frame.read(word), size),
      write: (value) => {
        if (size === 4) frame.write(word, value);
        else frame.write(word, or(and(frame.read(word), ~(maskOf(size) << shift)), shiftLeft(cut(value, size), shift)));
      },
    };
  }

  /** Gives the operand's address in v86's memory. */
  #reach(operand: MemoryOperand, writing: boolean): Local {
    const { frame } = this;
    const address = VARIABLE.addresses[this.#addresses++ === 0 ? 0 : 1];
    const { segment, size } = operand;
    const leavesPage = branchIf(above(and(address, PAGE_BYTES - 1), PAGE_BYTES - size), EXIT_LABEL);
    let offset = this.offset(operand);
    if (this.#mode & MODE.limits) {
      offset = frame.assign(address, offset);
      this.interpretIf(not(below(offset, frame.read(fenceWord(segment)))));
    }
    // Without paging, all that lies before the fence is plain memory.
    if ((this.#mode & (MODE.limits | MODE.paging)) === MODE.limits) {
      frame.assign(address, add(offset, frame.read(originWord(segment))));
      if (writing && size > 1) frame.emit(leavesPage);
    } else {
      frame.assign(address, add(offset, frame.read(baseWord(segment))));
      const entry = frame.assign(VARIABLE.tlbEntry, tlbEntry(address));
      const bits = readBits((this.#mode & MODE.user) !== 0) | (writing ? TLB.readOnly : 0);
      this.interpretIf(unequal(and(entry, bits), TLB.valid));
      if (size > 1) frame.emit(leavesPage);
      frame.assign(address, xor(and(entry, -PAGE_BYTES), address));
    }
    if (writing) frame.emit(branchIf(load(1, TABLE.codeLines, shiftRight(address, LINE_BITS)), EXIT_LABEL));
    return address;
  }
}
