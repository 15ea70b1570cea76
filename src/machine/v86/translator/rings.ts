// The everyday ways into ring 0 and out of it. Each function returns 0, having changed nothing, in any other case.
import {
  above,
  add,
  and,
  anyOf,
  below,
  type Code,
  call,
  choose,
  type Expression,
  functionBody,
  type Local,
  leave,
  load,
  not,
  or,
  set,
  shiftLeft,
  shiftRight,
  store,
  subtract,
  unequal,
  VARIABLES,
  type Value,
  value,
  when,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, FUNCTION, PAGE_BITS, PAGE_BYTES, REGISTER, SEGMENT, TLB } from '../layout.ts';
import { baseWord, registerWord } from './frame.ts';
import { readBits, TABLE, tlbEntry } from './tables.ts';

/** Bits of a descriptor's second word. Each kind is present, has 32 bits, and is for ring 0. */
const RING_SHIFT = 13;
const IN_PAGES = 1 << 23;
const KIND = {
  interruptGate: { mask: 0x9f00, bits: 0x8e00 },
  plainCode: { mask: 0x40fc00, bits: 0x409800 },
  usedData: { mask: 0x40fb00, bits: 0x409300 },
} as const;
const IN_LOCAL_TABLE = 4;
/** eip, cs, eflags, esp and ss. */
const FRAME_BYTES = 20;
const ESP = registerWord(REGISTER.esp);

/** A selector and the two words of its descriptor. */
type Segment = readonly [selector: Local, low: Local, high: Local];

const [vector, software, linear, frame, eip, esp, ...rest] = VARIABLES;
const code: Segment = [rest[0], rest[1], rest[2]];
const stack: Segment = [rest[3], rest[4], rest[5]];

const giveUpIf = (...conditions: Value[]): Code => when(anyOf(...conditions), leave(0));
const selectorOf = (segment: number): number => ADDRESS.selectors + 2 * segment;
const limitWord = (segment: number): number => ADDRESS.segmentLimits + 4 * segment;

/** Sets `target` to the place in v86's memory of some bytes of the kernel's. */
function reach(target: Local, address: Value, bytes: number, forbidden = 0): Code {
  return [
    set(linear, address),
    set(target, tlbEntry(linear)),
    giveUpIf(
      unequal(and(target, readBits(false) | forbidden), TLB.valid),
      above(and(linear, PAGE_BYTES - 1), PAGE_BYTES - bytes),
    ),
    set(target, xor(and(target, -PAGE_BYTES), linear)),
  ];
}

function lookUp([selector, low, high]: Segment, { mask, bits }: (typeof KIND)[keyof typeof KIND], ring: Value): Code {
  const ofTable = (local: number, global: number): Expression =>
    choose(and(selector, IN_LOCAL_TABLE), load(4, local), load(4, global));
  const offset = and(selector, ~7);
  return [
    giveUpIf(below(selector, 4), above(offset, ofTable(limitWord(SEGMENT.local), ADDRESS.globalTableLimit))),
    reach(high, add(ofTable(baseWord(SEGMENT.local), ADDRESS.globalTable), offset), 8),
    set(low, load(4, 0, high)),
    set(high, load(4, 4, high)),
    giveUpIf(unequal(and(selector, 3), ring), unequal(and(high, mask), or(bits, shiftLeft(ring, RING_SHIFT)))),
  ];
}

function baseOf([, low, high]: Segment): Value {
  return anyOf(shiftRight(low, 16), shiftLeft(and(high, 0xff), 16), and(high, 0xff000000));
}

function limitOf([, low, high]: Segment): Value {
  const limit = or(and(low, 0xffff), and(high, 0xf0000));
  return choose(and(high, IN_PAGES), or(shiftLeft(limit, PAGE_BITS), PAGE_BYTES - 1), limit);
}

function loadSegment(number: number, segment: Segment): Code {
  const [selector, , high] = segment;
  return [
    store(2, selectorOf(number), 0, selector),
    store(4, baseWord(number), 0, baseOf(segment)),
    store(4, limitWord(number), 0, limitOf(segment)),
    store(1, ADDRESS.segmentAccess + number, 0, shiftRight(high, 8)),
  ];
}

/** Goes on at `eip` and `esp`, in the segments that were looked up. */
function arrive(ring: Value): Code {
  return [
    store(1, ADDRESS.ring, 0, ring),
    store(4, ADDRESS.fetchPage, 0, -1),
    store(1, ADDRESS.codeIs32Bit, 0, 1),
    store(1, ADDRESS.stackIs32Bit, 0, 1),
    loadSegment(SEGMENT.cs, code),
    loadSegment(SEGMENT.ss, stack),
    store(4, ESP, 0, esp),
    store(4, ADDRESS.instructionPointer, 0, add(load(4, baseWord(SEGMENT.cs)), eip)),
  ];
}

/** (vector, whether an instruction asked for it): an interrupt without an error code, taken in an outer ring. */
export function enterKernel(): number[] {
  const ring = load(1, ADDRESS.ring);
  const gate = load(4, 4, frame);
  const saved = [
    subtract(load(4, ADDRESS.instructionPointer), load(4, baseWord(SEGMENT.cs))),
    load(2, selectorOf(SEGMENT.cs)),
    call(FUNCTION.get_eflags),
    load(4, ESP),
    load(2, selectorOf(SEGMENT.ss)),
  ];
  const cleared = FLAG.interrupts | FLAG.trap | FLAG.nestedTask | FLAG.resume;
  return functionBody(
    VARIABLES.length,
    giveUpIf(not(ring), not(load(1, ADDRESS.protectedMode)), and(load(4, ADDRESS.flags), FLAG.virtual8086)),
    giveUpIf(not(load(1, ADDRESS.tssIs32Bit)), below(load(4, limitWord(SEGMENT.task)), 11)),
    giveUpIf(above(or(shiftLeft(vector, 3), 7), load(4, ADDRESS.interruptTableLimit))),
    reach(frame, add(load(4, ADDRESS.interruptTable), shiftLeft(vector, 3)), 8),
    giveUpIf(
      unequal(and(gate, KIND.interruptGate.mask), KIND.interruptGate.bits),
      and(software, below(and(shiftRight(gate, RING_SHIFT), 3), ring)),
    ),
    set(eip, or(load(2, 0, frame), and(gate, 0xffff0000))),
    set(code[0], load(2, 2, frame)),
    lookUp(code, KIND.plainCode, 0),

    reach(frame, load(4, baseWord(SEGMENT.task)), 12),
    set(esp, subtract(load(4, 4, frame), FRAME_BYTES)),
    set(stack[0], load(2, 8, frame)),
    lookUp(stack, KIND.usedData, 0),
    reach(frame, add(baseOf(stack), esp), FRAME_BYTES, TLB.readOnly),
    giveUpIf(load(1, TABLE.codePages, shiftRight(frame, PAGE_BITS))),

    saved.map((word, index) => store(4, 4 * index, frame, word)),
    store(4, ADDRESS.flags, 0, and(load(4, ADDRESS.flags), ~cleared)),
    arrive(0),
    value(1),
  );
}

/** A 32-bit iret from ring 0 to an outer one. */
export function leaveKernel(): number[] {
  const ring = and(code[0], 3);
  const flags = load(4, 8, frame);
  const dropIfInner = (segment: number): Code => {
    const access = load(1, ADDRESS.segmentAccess + segment);
    const CONFORMING_CODE = 0x0c;
    return when(
      and(below(and(shiftRight(access, 5), 3), ring), unequal(and(access, CONFORMING_CODE), CONFORMING_CODE)),
      store(1, ADDRESS.segmentIsNull + segment, 0, 1),
      store(2, selectorOf(segment), 0, 0),
    );
  };
  return functionBody(
    VARIABLES.length,
    giveUpIf(load(1, ADDRESS.ring), not(load(1, ADDRESS.protectedMode)), not(load(1, ADDRESS.stackIs32Bit))),
    reach(frame, add(load(4, baseWord(SEGMENT.ss)), load(4, ESP)), FRAME_BYTES),
    set(eip, load(4, 0, frame)),
    set(code[0], load(2, 4, frame)),
    set(esp, load(4, 12, frame)),
    set(stack[0], load(2, 16, frame)),
    giveUpIf(not(ring), and(flags, FLAG.virtual8086), and(load(4, ADDRESS.flags), FLAG.nestedTask)),
    lookUp(code, KIND.plainCode, ring),
    lookUp(stack, KIND.usedData, ring),
    giveUpIf(above(eip, limitOf(code))),

    call(FUNCTION.update_eflags, flags),
    arrive(ring),
    [SEGMENT.es, SEGMENT.ds, SEGMENT.fs, SEGMENT.gs].map(dropIfInner),
    call(FUNCTION.handle_irqs),
    value(1),
  );
}
