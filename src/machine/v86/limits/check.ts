// Interprets one instruction as an i386 does: v86 checks no segment's limit, so this decodes the instruction first.
// Translated code hands over any instruction that comes near a limit, so every fault of this kind is raised here.
import {
  above,
  add,
  and,
  below,
  branch,
  type Code,
  call,
  choose,
  divide,
  type Expression,
  equal,
  functionBody,
  greater,
  type Local,
  leave,
  less,
  load,
  local,
  loop,
  multiply,
  not,
  OTHERWISE,
  or,
  set,
  shiftLeft,
  shiftRight,
  shiftSigned,
  smaller,
  store,
  subtract,
  unequal,
  VARIABLES,
  type Value,
  when,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, FUNCTION, REGISTER, SEGMENT } from '../layout.ts';
import { baseWord, registerWord } from '../translator/frame.ts';
import { TABLE } from '../translator/tables.ts';
import { ACCESS, ENTRIES_PER_OPCODE, SECOND_BYTE, STACK_SHIFT } from './accesses.ts';
import { fault, highest, limitOf, lowest } from './segments.ts';

const PREFIX = { twoBytes: 0x0f, operandSize: 0x66, addressSize: 0x67, whileUnequal: 0xf2, whileEqual: 0xf3 } as const;
const NO_SEGMENT = -1;
/** The first register of each 16-bit form of address, four bits each: bx, bx, bp, bp, si, di, bp, bx. */
const BASES_16 = 0x35765533;

const [first, opcode, entry, isWide, addressMask, override, repeat, modRm, segment, offset, base, byte] = VARIABLES;
const [mode, heldBack, espBefore, ecxBefore] = [12, 13, 14, 15].map(local) as [Local, Local, Local, Local];
const LOCALS = 15;

const { eax, ecx, ebx, esp, ebp, esi, edi } = REGISTER;
const register = (number: Value): Expression => load(4, ADDRESS.registers, shiftLeft(number, 2));
const setRegister = (number: number, to: Value): Code => store(4, registerWord(number), 0, to);
const has = (bits: number): Expression => and(entry, bits);
const size = has(ACCESS.size);
const wordBytes = shiftLeft(2, isWide);
const stackWords = shiftSigned(entry, STACK_SHIFT);
const middleField = and(shiftRight(modRm, 3), 7);
const codeIs32Bit = load(1, ADDRESS.codeIs32Bit);
const maskFor = (is32Bit: Value): Expression => choose(is32Bit, -1, 0xffff);
const signed = (bits: number, of: Value): Expression => shiftSigned(shiftLeft(of, 32 - bits), 32 - bits);
const overridden = (usual: Value): Expression => choose(equal(override, NO_SEGMENT), usual, override);
const increase = (variable: Local, by: Value): Code => set(variable, add(variable, by));

/** Reads on in the instruction. A page fault there comes before any other. */
function fetch(target: Local, reader: number = FUNCTION.read_imm8): Code {
  return [call(reader, TABLE.fetched), when(load(4, TABLE.fetched), leave()), set(target, load(4, TABLE.fetched + 4))];
}

const fetchOffset = when(
  equal(addressMask, -1),
  fetch(byte, FUNCTION.read_imm32s),
  OTHERWISE,
  fetch(byte, FUNCTION.read_imm16),
);

function lookUp(field: Value): Code {
  const index = add(add(multiply(opcode, ENTRIES_PER_OPCODE), shiftLeft(field, 1)), isWide);
  return set(entry, load(4, TABLE.accesses, shiftLeft(index, 2)));
}

const readOpcode = (): Code => [
  [set(opcode, first), set(isWide, codeIs32Bit), set(addressMask, maskFor(codeIs32Bit)), set(override, NO_SEGMENT)],
  loop(
    'prefix',
    lookUp(0),
    when(
      has(ACCESS.prefix),
      when(size, set(override, subtract(size, 1))),
      when(equal(opcode, PREFIX.operandSize), set(isWide, not(codeIs32Bit))),
      when(equal(opcode, PREFIX.addressSize), set(addressMask, maskFor(not(codeIs32Bit)))),
      when(equal(or(opcode, 1), PREFIX.whileEqual), set(repeat, opcode)),
      fetch(byte),
      set(opcode, add(byte, choose(equal(opcode, PREFIX.twoBytes), SECOND_BYTE, 0))),
      branch('prefix'),
    ),
  ),
];

/** Sets `segment` and `offset` from a ModRM byte that names memory. */
function readAddress(): Code {
  const isAbsolute = (form: number): Expression => and(equal(base, form), not(mode));
  const index = and(shiftRight(byte, 3), 7);
  const wide = [
    when(
      equal(base, esp),
      fetch(byte),
      set(base, and(byte, 7)),
      when(unequal(index, esp), set(offset, shiftLeft(register(index), shiftRight(byte, 6)))),
    ),
    when(isAbsolute(ebp), set(mode, 2), set(base, eax), OTHERWISE, increase(offset, register(base))),
    // A pop works out its address with the new esp.
    when(and(equal(base, esp), greater(stackWords, 0)), increase(offset, wordBytes)),
  ];
  const narrow = when(
    isAbsolute(6),
    [set(mode, 2), set(base, eax)],
    OTHERWISE,
    when(below(base, 4), set(offset, register(add(esi, and(base, 1))))),
    set(base, and(shiftRight(BASES_16, shiftLeft(base, 2)), 7)),
    increase(offset, register(base)),
  );
  const bit = choose(isWide, register(middleField), signed(16, register(middleField)));
  return [
    [set(mode, shiftRight(modRm, 6)), set(base, and(modRm, 7))],
    when(equal(addressMask, -1), wide, OTHERWISE, narrow),
    when(equal(or(base, 1), ebp), set(segment, SEGMENT.ss)),
    when(equal(mode, 1), fetch(byte), increase(offset, signed(8, byte))),
    when(equal(mode, 2), fetchOffset, increase(offset, byte)),
    when(has(ACCESS.bitString), increase(offset, and(shiftSigned(bit, 3), subtract(0, wordBytes)))),
  ];
}

/** Leaves `size` 0 if there is no operand in memory. */
const readOperand = (): Code => [
  set(segment, SEGMENT.ds),
  when(
    has(ACCESS.byModRm),
    fetch(modRm),
    lookUp(middleField),
    when(below(modRm, 0xc0), readAddress(), OTHERWISE, set(entry, has(~ACCESS.size))),
  ),
  when(has(ACCESS.atImmediate), fetchOffset, set(offset, byte)),
  when(has(ACCESS.inTable), set(offset, add(register(ebx), and(register(eax), 0xff)))),
];

/** (first byte): executes the rest of one instruction. It is given `checkAccess` and `checkStack`. */
export function interpretWithinLimits(access: number, stack: number): number[] {
  const touch = (...what: Value[]): Code => when(call(access, ...what), leave());
  const touchStack = (pointer: Value, words: Value, writing: number): Code =>
    when(call(stack, pointer, words, wordBytes, writing), leave());
  const count = and(register(ecx), addressMask);

  // A repeated instruction does what fits, and then starts again, to fault with its registers up to date.
  const touchString = (inSegment: Value, pointer: number, writing: Value): Code => {
    const ahead = subtract(subtract(smaller(highest(segment), addressMask), offset), subtract(size, 1));
    const room = choose(and(load(4, ADDRESS.flags), FLAG.direction), subtract(offset, lowest(segment)), ahead);
    return [
      [set(segment, inSegment), set(offset, and(register(pointer), addressMask))],
      touch(segment, offset, size, writing),
      set(byte, smaller(byte, divide(room, size))),
    ];
  };
  const strings = when(
    or(not(repeat), count),
    set(byte, subtract(count, 1)),
    when(has(ACCESS.atEsi), touchString(overridden(SEGMENT.ds), esi, 0)),
    when(has(ACCESS.atEdi), touchString(SEGMENT.es, edi, has(ACCESS.writes))),
    when(repeat, set(heldBack, subtract(subtract(count, 1), byte)), setRegister(ecx, subtract(ecxBefore, heldBack))),
  );
  const isEqual = not(not(and(call(FUNCTION.get_eflags), FLAG.zero)));
  const goesOn = or(not(has(ACCESS.compares)), xor(isEqual, equal(repeat, PREFIX.whileUnequal)));
  const start = load(4, ADDRESS.instructionStart);
  const resumeString = [
    when(not(count), when(goesOn, store(4, ADDRESS.instructionPointer, 0, start))),
    setRegister(ecx, add(register(ecx), heldBack)),
  ];

  // It pushes ebp, copies the outer frames' pointers, pushes its own, and needs a word at the end of its frame.
  const enter = [
    [fetch(offset, FUNCTION.read_imm16), fetch(byte), set(byte, and(byte, 31))],
    touchStack(espBefore, subtract(-1, byte), 1),
    when(byte, touchStack(register(ebp), subtract(1, byte), 0)),
    touchStack(subtract(subtract(espBefore, offset), multiply(add(byte, 1), wordBytes)), 1, 1),
  ];

  // The jump itself faults, and so the fault says where it came from.
  const undoWildJump = [
    set(offset, subtract(load(4, ADDRESS.instructionPointer), load(4, baseWord(SEGMENT.cs)))),
    when(
      above(offset, limitOf(SEGMENT.cs)),
      [setRegister(esp, espBefore), setRegister(ecx, ecxBefore)],
      fault(SEGMENT.cs, offset, 1, 0),
    ),
  ];

  return functionBody(
    LOCALS,
    readOpcode(),
    when(
      entry,
      [set(espBefore, register(esp)), set(ecxBefore, register(ecx))],
      readOperand(),
      when(greater(stackWords, 0), touchStack(choose(has(ACCESS.leaves), register(ebp), espBefore), stackWords, 0)),
      when(
        has(ACCESS.atEsi | ACCESS.atEdi),
        strings,
        OTHERWISE,
        when(size, touch(overridden(segment), and(offset, addressMask), size, has(ACCESS.writes))),
      ),
      when(less(stackWords, 0), touchStack(espBefore, stackWords, 1)),
      when(has(ACCESS.enters), enter),
    ),
    store(4, ADDRESS.instructionPointer, 0, add(start, 1)),
    call(FUNCTION.interpret, or(first, shiftLeft(codeIs32Bit, 8))),
    when(heldBack, resumeString),
    when(has(ACCESS.jumps), undoWildJump),
  );
}
