// Reads and writes the operands of one instruction.
import {
  above,
  add,
  and,
  below,
  branchIf,
  type Code,
  choose,
  later,
  load,
  not,
  or,
  type Size,
  set,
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
import type { Window } from './windows.ts';

/** The label of the end of a translation, where `VARIABLE.exit` says how to go on. */
export const EXIT_LABEL = 'exit';

export interface Place {
  /** Unsigned. It holds until something is written. */
  read(): Value;
  /** `by` is the change in its value, where that is known. */
  write(value: Value, by?: number): void;
}

export const maskOf = (size: Size): number => -1 >>> (32 - 8 * size);
export const cut = (value: Value, size: Size): Value => (size === 4 ? value : and(value, maskOf(size)));

const plus = (value: Value, constant: number): Value => (constant === 0 ? value : add(value, constant));
const giveUpIf = (condition: Value): Code => branchIf(condition, EXIT_LABEL);
const holdsCode = (address: Value): Value => load(1, TABLE.codeLines, shiftRight(address, LINE_BITS));

export const register = (number: number): Operand => ({ kind: 'register', size: 4, number });

export function onStack(displacement: number, base: number = REGISTER.esp): MemoryOperand {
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

  /** `giveUp` is the value of `VARIABLE.exit` that has this instruction interpreted. */
  constructor(frame: Frame, mode: number, giveUp: number) {
    this.frame = frame;
    this.#mode = mode;
    this.#giveUp = giveUp;
  }

  interpretIf(condition: Value): void {
    this.#mayGiveUp();
    this.frame.emit(giveUpIf(condition));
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
    if (operand.kind === 'memory') return this.#memory(operand, writing);
    const address = ADDRESS.selectors + 2 * operand.number;
    return { read: () => load(size, 0, address), write: (value) => this.frame.emit(store(size, 0, address, value)) };
  }

  #register(number: number, size: Size): Place {
    const { frame } = this;
    // The byte registers from 4 on are ah, ch, dh and bh.
    const shift = size === 1 && number >= 4 ? 8 : 0;
    const word = registerWord(shift ? number - 4 : number);
    return {
      read: () => cut(shift ? shiftRight(frame.read(word), shift) : frame.read(word), size),
      write: (value, by) => {
        if (size === 4) frame.write(word, value, by);
        else frame.write(word, or(and(frame.read(word), ~(maskOf(size) << shift)), shiftLeft(cut(value, size), shift)));
      },
    };
  }

  #memory(operand: MemoryOperand, writing: boolean): Place {
    const { frame } = this;
    const { size, displacement } = operand;
    const [window, start] = frame.windows.widen(operand, writing) ?? [this.#open(operand, writing), displacement];
    return {
      read: () => later(() => load(size, start - window.low, window.variable)),
      write: (value) => frame.emit(later(() => store(size, start - window.low, window.variable, value))),
    };
  }

  #open(operand: MemoryOperand, writing: boolean): Window {
    const { frame } = this;
    const mode = this.#mode;
    const window = frame.windows.open(operand, writing);
    const address = window.variable;
    const registers = this.offset({ ...operand, displacement: 0 });
    const fence = mode & MODE.limits ? frame.read(fenceWord(operand.segment)) : undefined;
    // Without paging, all that lies before the fence is plain memory.
    const isDirect = (mode & (MODE.limits | MODE.paging)) === MODE.limits;
    const start = mode & MODE.flat ? 0 : frame.read((isDirect ? originWord : baseWord)(operand.segment));
    const bits = readBits((mode & MODE.user) !== 0) | (writing ? TLB.readOnly : 0);
    const entry = VARIABLE.tlbEntry;
    this.#mayGiveUp();

    const check = (bytes: number): Code => [
      set(address, plus(registers, window.low)),
      fence ? giveUpIf(not(below(address, fence))) : [],
      fence && bytes > 4 ? giveUpIf(not(below(add(address, bytes - 4), fence))) : [],
      start === 0 ? [] : set(address, add(address, start)),
      isDirect
        ? []
        : [
            set(entry, tlbEntry(address)),
            giveUpIf(unequal(and(entry, bits), TLB.valid)),
            bytes > 1 ? giveUpIf(above(and(address, PAGE_BYTES - 1), PAGE_BYTES - bytes)) : [],
            set(address, xor(and(entry, -PAGE_BYTES), address)),
          ],
      writing ? giveUpIf(holdsCode(address)) : [],
      // Within a page, a line is marked also for the last three bytes before its code.
      writing && bytes > (isDirect ? 1 : 4) ? giveUpIf(holdsCode(add(address, bytes - 1))) : [],
    ];
    frame.emit(later(() => check(window.high - window.low)));
    return window;
  }

  #mayGiveUp(): void {
    this.frame.save();
    this.frame.assign(VARIABLE.exit, this.#giveUp);
  }
}
