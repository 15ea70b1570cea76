// What each instruction does, apart from where it goes next.
import {
  add,
  and,
  below,
  divide,
  divideSigned,
  type Expression,
  highHalf,
  load,
  multiply,
  multiply64,
  not,
  or,
  shiftLeft,
  shiftRight,
  shiftSigned,
  store,
  subtract,
  unequal,
  type Value,
  widen,
  widenSigned,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, PAGE_BITS, REGISTER } from '../layout.ts';
import type { Instruction, MemoryOperand, Operand } from './decode.ts';
import { carry, condition, EAGER, recordOutcome } from './flags.ts';
import { baseWord, registerWord, VARIABLE } from './frame.ts';
import { cut, type Operands, onStack, type Place, register } from './operands.ts';

type Operation = (access: Operands, first: Operand, second: Operand, instruction: Instruction) => void;
type Binary = (left: Value, right: Value) => Expression;

const { left, right, result, subtrahend } = VARIABLE;
const [EAX, EDX, ESP, EBP] = [0, REGISTER.edx, REGISTER.esp, REGISTER.ebp].map(registerWord) as [
  number,
  number,
  number,
  number,
];
const OVERFLOW_BIT = 11;
const IO_PRIVILEGE_BIT = 12;

/** Puts the operands in `left` and `right`, and gives the way to write the first. */
function fetchPair(access: Operands, first: Operand, second: Operand, writes: boolean): Place['write'] {
  const source = access.read(second);
  const target = writes ? access.writable(first) : undefined;
  access.frame.assign(left, target ? target.read() : access.read(first));
  access.frame.assign(right, source);
  return (value, by) => target?.write(value, by);
}

function arithmetic(operate: Binary, writes = true): Operation {
  return (access, first, second) => {
    const { frame } = access;
    const { size } = first;
    const write = fetchPair(access, first, second, writes);
    frame.assign(result, cut(operate(left, right), size));
    const subtracted = operate === subtract;
    if (subtracted) frame.assign(subtrahend, right);
    const isLogic = !subtracted && operate !== add;
    if (isLogic) recordOutcome(frame, { size, result, eager: EAGER.logic });
    else recordOutcome(frame, { size, result, operand: left, subtracted, eager: EAGER.none });
    write(result, isLogic || second.kind !== 'constant' ? undefined : subtracted ? -second.value : second.value);
  };
}

function withCarry(operate: Binary): Operation {
  return (access, first, second) => {
    const { frame } = access;
    const { size } = first;
    const write = fetchPair(access, first, second, true);
    frame.assign(result, cut(operate(operate(left, right), carry(frame)), size));
    const subtracted = operate === subtract;
    // A difference, plus what was taken away, is the first operand. So one rule for sums serves both.
    const [term, sum] = subtracted ? [result, left] : [left, result];
    const top = (value: Value): Value => and(shiftRight(value, 8 * size - 1), 1);
    const carried = top(xor(term, and(xor(term, right), xor(right, sum))));
    const overflowed = shiftLeft(top(and(xor(right, sum), xor(term, sum))), OVERFLOW_BIT);
    const bits = or(or(carried, overflowed), and(xor(xor(left, right), result), FLAG.adjust));
    recordOutcome(frame, { size, result, operand: left, subtracted, eager: EAGER.logic, bits });
    write(result);
  };
}

function count(operate: Binary): Operation {
  return (access, operand) => {
    const { frame } = access;
    const { size } = operand;
    const place = access.writable(operand);
    frame.assign(result, cut(operate(frame.assign(left, place.read()), 1), size));
    const subtracted = operate === subtract;
    recordOutcome(frame, { size, result, operand: left, subtracted, eager: EAGER.counting, bits: carry(frame) });
    place.write(result);
  };
}

function shift(operate: Binary): Operation {
  return (access, first, second) => {
    const { frame } = access;
    const write = fetchPair(access, first, second, true);
    // A shift by nothing leaves the flags alone.
    if (second.kind !== 'constant' || second.value % 32 === 0) access.interpretIf(not(and(right, 31)));
    frame.assign(result, operate(left, right));
    const lastOut = and(shiftRight(left, operate === shiftLeft ? subtract(32, right) : subtract(right, 1)), 1);
    const signChanged = operate === shiftLeft ? xor(lastOut, shiftRight(result, 31)) : shiftRight(left, 31);
    const bits = operate === shiftSigned ? lastOut : or(lastOut, shiftLeft(signChanged, OVERFLOW_BIT));
    recordOutcome(frame, { size: 4, result, eager: EAGER.shifting, bits });
    write(result);
  };
}

/** Leaves the product's low half in `result` and its high half in `right`. */
function product(access: Operands, first: Operand, second: Operand, signed: boolean): void {
  const { frame } = access;
  const extend = signed ? widenSigned : widen;
  fetchPair(access, first, second, false);
  frame.assign(result, multiply(left, right));
  frame.assign(right, highHalf(multiply64(extend(left), extend(right))));
  const tooLarge = unequal(right, signed ? shiftSigned(result, 31) : 0);
  recordOutcome(frame, { size: 4, result, eager: EAGER.shifting, bits: multiply(tooLarge, EAGER.shifting) });
}

function wideProduct(signed: boolean): Operation {
  return (access, factor) => {
    product(access, register(REGISTER.eax), factor, signed);
    access.frame.write(EAX, result);
    access.frame.write(EDX, right);
  };
}

/** Compilers divide 32 bits by 32. A longer dividend, and whatever may fault, is interpreted. */
function division(signed: boolean): Operation {
  return (access, divisor) => {
    const { frame } = access;
    fetchPair(access, register(REGISTER.eax), divisor, false);
    const isLong = unequal(frame.read(EDX), signed ? shiftSigned(left, 31) : 0);
    access.interpretIf(or(isLong, signed ? below(add(right, 1), 2) : not(right)));
    frame.write(EAX, (signed ? divideSigned : divide)(left, right));
    frame.write(EDX, subtract(left, multiply(frame.read(EAX), right)));
  };
}

export function push(access: Operands, value: Value): void {
  access.writable(onStack(-4)).write(value);
  drop(access, -4);
}

export const topOfStack = (access: Operands): Value => access.frame.assign(left, access.read(onStack(0)));

export function drop({ frame }: Operands, bytes: number): void {
  frame.write(ESP, add(frame.read(ESP), bytes), bytes);
}

const OPERATIONS: Record<string, Operation> = {
  add: arithmetic(add),
  sub: arithmetic(subtract),
  cmp: arithmetic(subtract, false),
  and: arithmetic(and),
  test: arithmetic(and, false),
  or: arithmetic(or),
  xor: arithmetic(xor),
  adc: withCarry(add),
  sbb: withCarry(subtract),
  inc: count(add),
  dec: count(subtract),
  shl: shift(shiftLeft),
  shr: shift(shiftRight),
  sar: shift(shiftSigned),
  mul: wideProduct(false),
  imulWide: wideProduct(true),
  div: division(false),
  idiv: division(true),
  imul(access, target, factor, { operands }) {
    product(access, factor, operands[2] ?? factor, true);
    access.writable(target).write(result);
  },
  neg(access, operand) {
    const { frame } = access;
    const place = access.writable(operand);
    frame.assign(result, cut(subtract(0, frame.assign(subtrahend, place.read())), operand.size));
    recordOutcome(frame, { size: operand.size, result, operand: 0, subtracted: true, eager: EAGER.none });
    place.write(result);
  },
  not(access, operand) {
    const place = access.writable(operand);
    place.write(xor(place.read(), -1));
  },
  mov(access, target, source) {
    const value = access.read(source);
    access.writable(target).write(value);
  },
  movsx(access, target, source) {
    const spare = 32 - 8 * source.size;
    access.writable(target).write(shiftSigned(shiftLeft(access.read(source), spare), spare));
  },
  xchg(access, first, second) {
    fetchPair(access, first, second, true)(right);
    access.writable(second).write(left);
  },
  lea: (access, target, source) => access.writable(target).write(access.offset(source as MemoryOperand)),
  setcc: (access, target, _, { condition: code }) => access.writable(target).write(condition(access.frame, code)),
  push: (access, source) => push(access, access.read(source)),
  /** A push of 32 bits leaves the upper half as it was. */
  stackSelector(access, selector) {
    const place = access.writable({ ...onStack(-selector.size), size: selector.size });
    place.write(or(and(place.read(), ~0xffff), access.read({ ...selector, size: 2 })));
    drop(access, -selector.size);
  },
  popa(access) {
    const saved = Object.values(REGISTER).map((number) => [number, access.read(onStack(28 - 4 * number))] as const);
    for (const [number, value] of saved) if (number !== REGISTER.esp) access.frame.write(registerWord(number), value);
    drop(access, 32);
  },
  pop(access, target) {
    const place = access.writable(target);
    const value = topOfStack(access);
    drop(access, 4);
    place.write(value);
  },
  leave(access) {
    const { frame } = access;
    frame.assign(left, access.read(onStack(0, REGISTER.ebp)));
    frame.write(ESP, add(frame.read(EBP), 4));
    frame.write(EBP, left);
  },
  invlpg(access, operand) {
    const { frame } = access;
    const base = frame.read(baseWord((operand as MemoryOperand).segment));
    const page = frame.assign(left, shiftRight(add(access.offset(operand as MemoryOperand), base), PAGE_BITS));
    // Without its own page, the very next fetch could fault.
    const isOwn = below(subtract(page, shiftRight(load(4, ADDRESS.instructionPointer), PAGE_BITS)), 2);
    access.interpretIf(or(load(1, ADDRESS.ring), isOwn));
    frame.windows.closeAll();
    frame.emit(store(4, ADDRESS.tlb, shiftLeft(page, 2), 0), store(4, ADDRESS.fetchPage, 0, -1));
  },
  cdq: ({ frame }) => frame.write(EDX, shiftSigned(frame.read(EAX), 31)),
  cli(access) {
    const flags = access.frame.read(ADDRESS.flags);
    access.interpretIf(below(and(shiftRight(flags, IO_PRIVILEGE_BIT), 3), load(1, ADDRESS.ring)));
    access.frame.write(ADDRESS.flags, and(flags, ~FLAG.interrupts));
  },
  cld: ({ frame }) => frame.write(ADDRESS.flags, and(frame.read(ADDRESS.flags), ~FLAG.direction)),
};

/** For any instruction that simply goes on to the next. */
export function perform(access: Operands, instruction: Instruction): void {
  const { name, operands } = instruction;
  const [first, second] = operands as [Operand, Operand];
  (OPERATIONS[name] as Operation)(access, first, second, instruction);
  for (const operand of operands) access.advance(operand);
}
