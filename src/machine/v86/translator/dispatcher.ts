// The processor's main loop, in WebAssembly: it runs a translation where one fits, and v86's interpreter elsewhere.
import {
  above,
  add,
  and,
  anyOf,
  below,
  block,
  branch,
  branchIf,
  type Code,
  call,
  callSlot,
  choose,
  type Expression,
  equal,
  fill,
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
  smaller,
  store,
  subtract,
  unequal,
  unequal64,
  VARIABLES,
  type Value,
  value,
  when,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, FLAG, FUNCTION, PAGE_BITS, PAGE_BYTES, SEGMENT, TLB, TYPE, VIDEO_MEMORY } from '../layout.ts';
import { expandsDown, fault, hasLimits, limitOf } from '../limits/segments.ts';
import { baseWord, fenceWord, originWord } from './frame.ts';
import {
  BINDING,
  BINDINGS,
  EXIT,
  findBucket,
  LINE_BITS,
  MODE,
  RECORD,
  readBits,
  SLOT,
  TABLE,
  tlbEntry,
} from './tables.ts';

const LONGEST_INSTRUCTION = 15;
/** The interpreter takes a short jump forwards for the length of an instruction, so its target gets no warmer. */
export const goesUnnoticed = (distance: number): boolean => distance > 0 && distance <= LONGEST_INSTRUCTION;
const FOR_DATA = [SEGMENT.es, SEGMENT.ss, SEGMENT.ds];
/** How far the interpreter goes. The first two are also values of `EXIT`. */
const UNTIL = { next: EXIT.interpretOne, timeIsUp: EXIT.outOfTime, jump: 3 } as const;

const increase = (address: number, index: Value, by = 1): Code =>
  store(4, address, index, add(load(4, address, index), by));
const timeIsLeft = less(load(4, ADDRESS.counter), 0);
const mayRun = and(timeIsLeft, not(load(1, ADDRESS.halted)));
const versionOf = (address: Value): Expression => load(4, TABLE.versions, shiftLeft(shiftRight(address, PAGE_BITS), 2));

/** (until). It is given `interpretWithinLimits`. */
export function interpreterLoop(withinLimits: number): number[] {
  const [until, start, opcode, entry, limited, eip] = VARIABLES;
  const { instructionPointer, fetchPage, fetchTranslation, ramStart } = ADDRESS;
  const onFetchPage = equal(and(start, -PAGE_BYTES), load(4, fetchPage));
  // Translations do not keep `fetchPage` up to date, but the TLB nearly always knows the page.
  const turnPage = when(
    not(onFetchPage),
    set(entry, tlbEntry(start)),
    when(
      equal(and(entry, choose(equal(load(1, ADDRESS.ring), 3), readBits(true), readBits(false))), TLB.valid),
      store(4, fetchPage, 0, and(start, -PAGE_BYTES)),
      store(4, fetchTranslation, 0, xor(subtract(xor(and(entry, -PAGE_BYTES), start), load(4, ramStart)), start)),
    ),
  );
  const fetch = when(
    onFetchPage,
    set(opcode, load(1, 0, add(load(4, ramStart), xor(load(4, fetchTranslation), start)))),
    store(4, instructionPointer, 0, add(start, 1)),
    OTHERWISE,
    call(FUNCTION.read_imm8, TABLE.fetched),
    when(load(4, TABLE.fetched), leave()),
    set(opcode, load(4, TABLE.fetched + 4)),
  );
  const checkFetch = [
    set(eip, subtract(start, load(4, baseWord(SEGMENT.cs)))),
    when(
      and(load(4, ADDRESS.flags), FLAG.virtual8086),
      set(limited, 0),
      OTHERWISE,
      when(above(eip, limitOf(SEGMENT.cs)), fault(SEGMENT.cs, eip, 1, 0), leave()),
    ),
  ];
  const wentOn = below(subtract(subtract(load(4, instructionPointer), start), 1), LONGEST_INSTRUCTION);
  return functionBody(
    5,
    loop(
      'next',
      set(start, load(4, instructionPointer)),
      store(4, ADDRESS.instructionStart, 0, start),
      increase(ADDRESS.counter, 0),
      set(limited, and(load(1, ADDRESS.protectedMode), hasLimits)),
      when(limited, checkFetch),
      turnPage,
      fetch,
      when(
        limited,
        call(withinLimits, opcode),
        OTHERWISE,
        call(FUNCTION.interpret, or(opcode, shiftLeft(load(1, ADDRESS.codeIs32Bit), 8))),
      ),
      when(equal(until, UNTIL.next), leave()),
      branchIf(and(mayRun, or(wentOn, equal(until, UNTIL.timeIsUp))), 'next'),
    ),
  );
}

/** Goes to the label unless the bytes at the address are the record's. */
function compareBytes(record: Local, address: Local, length: Local, at: Local, different: string): Code {
  const recorded = (size: 1 | 8): Expression => load(size, RECORD.bytes, add(record, at));
  const present = (size: 1 | 8): Expression => load(size, 0, add(address, at));
  const each = (size: 1 | 8, differ: Expression): Code =>
    loop(
      size,
      when(not(above(add(at, size), length)), branchIf(differ, different), set(at, add(at, size)), branch(size)),
    );
  return [set(at, 0), each(8, unequal64(recorded(8), present(8))), each(1, unequal(recorded(1), present(1)))];
}

/** Asks to hear of writes to these bytes, and of those that start just before them and may reach in. */
function watchBytes(address: Local, length: Local, line: Local): Code {
  const last = subtract(add(address, length), 1);
  const first = choose(below(and(address, PAGE_BYTES - 1), 3), address, subtract(address, 3));
  return [
    store(1, TABLE.codePages, shiftRight(address, PAGE_BITS), 1),
    store(1, TABLE.codePages, shiftRight(last, PAGE_BITS), 1),
    set(line, shiftRight(first, LINE_BITS)),
    loop(
      'line',
      store(1, TABLE.codeLines, line, 1),
      set(line, add(line, 1)),
      branchIf(not(above(line, shiftRight(last, LINE_BITS))), 'line'),
    ),
  ];
}

/** (address, eip, mode): the slot of a translation of the code there. Without one, the code gets warmer. */
export function findTranslation(): number[] {
  const [address, eip, mode, bucket, record, length, at] = VARIABLES;
  const field = (offset: number): Expression => load(4, offset, record);
  // With paging, the next page in memory need not be the next one of the program.
  const leavesPage = and(
    unequal(and(mode, MODE.paging), 0),
    above(add(and(address, PAGE_BYTES - 1), length), PAGE_BYTES),
  );
  return functionBody(
    4,
    set(bucket, findBucket(eip, load(4, 0, address))),
    set(record, load(4, TABLE.buckets, bucket)),
    block(
      'searched',
      loop(
        'search',
        branchIf(not(record), 'searched'),
        block(
          'different',
          set(length, field(RECORD.length)),
          branchIf(or(or(xor(field(RECORD.eip), eip), xor(field(RECORD.mode), mode)), leavesPage), 'different'),
          compareBytes(record, address, length, at, 'different'),
          branchIf(equal(field(RECORD.slot), SLOT.notReady), 'searched'),
          watchBytes(address, length, at),
          leave(field(RECORD.slot)),
        ),
        set(record, field(RECORD.next)),
        branch('search'),
      ),
    ),
    increase(TABLE.heat, bucket),
    when(
      above(load(4, TABLE.heat, bucket), load(4, TABLE.threshold)),
      call(FUNCTION.codegen_finalize, address, eip, mode, record, 0),
    ),
    value(SLOT.notReady),
  );
}

/** (unused, physical page): ends the bindings that rest on a page. They start in it or in the one before. */
export function forgetPage(): number[] {
  const page = local(1);
  return functionBody(
    0,
    set(page, add(page, shiftRight(load(4, ADDRESS.ramStart), PAGE_BITS))),
    when(
      load(1, TABLE.codePages, page),
      store(1, TABLE.codePages, page, 0),
      fill(add(TABLE.codeLines, shiftLeft(page, PAGE_BITS - LINE_BITS)), 0, PAGE_BYTES >> LINE_BITS),
      increase(TABLE.versions, shiftLeft(page, 2)),
      increase(TABLE.versions - 4, shiftLeft(page, 2)),
    ),
  );
}

/** The fence stands at the segment's limit. Without paging, it also stands where plain memory ends. */
function setFence(segment: number, mode: Local, last: Local, end: Local): Code {
  const base = load(4, baseWord(segment));
  const { start, size } = VIDEO_MEMORY;
  return [
    set(last, choose(expandsDown(segment), 0, limitOf(segment))),
    when(
      not(and(mode, MODE.paging)),
      set(end, choose(below(base, start + size), start, load(4, ADDRESS.ramSize))),
      set(end, choose(below(base, end), subtract(subtract(end, base), 1), 0)),
      set(last, smaller(last, end)),
      store(4, originWord(segment), 0, add(base, load(4, ADDRESS.ramStart))),
    ),
    store(4, fenceWord(segment), 0, choose(below(last, 3), 0, subtract(last, 2))),
  ];
}

const bindingOf = (address: Value): Expression =>
  multiply(and(xor(address, shiftRight(address, 14)), BINDINGS - 1), BINDING.size);
const isUser = equal(load(1, ADDRESS.ring), 3);
const eipOf = (linear: Value): Expression => subtract(linear, load(4, baseWord(SEGMENT.cs)));

/** (address, mode): the slot for the code at the instruction pointer, which lies there. It is given `findTranslation`. */
export function bindTranslation(find: number): number[] {
  const [address, mode, eip, slot] = VARIABLES;
  const bind = (offset: number, to: Value): Code => store(4, TABLE.bindings + offset, bindingOf(address), to);
  return functionBody(
    2,
    set(eip, eipOf(load(4, ADDRESS.instructionPointer))),
    set(slot, call(find, address, eip, mode)),
    when(
      unequal(slot, SLOT.notReady),
      bind(BINDING.place, or(address, mode)),
      bind(BINDING.eip, eip),
      bind(BINDING.version, versionOf(address)),
      bind(BINDING.slot, slot),
    ),
    slot,
  );
}

/** Runs until the counter reaches zero or the processor halts. It is given `interpreterLoop` and `bindTranslation`. */
export function mainLoop(interpret: number, bind: number): number[] {
  const [mode, bits, until, linear, entry, address, binding, slot] = VARIABLES;
  const bound = (offset: number): Expression => load(4, TABLE.bindings + offset, binding);
  const isNull = (segment: number): Expression => load(1, ADDRESS.segmentIsNull + segment);

  // Translations change none of this.
  const checkMode = [
    branchIf(not(and(load(1, ADDRESS.codeIs32Bit), load(1, ADDRESS.stackIs32Bit))), 'interpret'),
    branchIf(or(or(isNull(SEGMENT.ds), isNull(SEGMENT.es)), not(load(4, TABLE.threshold))), 'interpret'),
    set(mode, or(choose(isUser, MODE.user, 0), choose(less(load(4, ADDRESS.control), 0), MODE.paging, 0))),
    set(bits, choose(isUser, readBits(true), readBits(false))),
    when(
      hasLimits,
      set(linear, load(4, ADDRESS.instructionPointer)),
      branchIf(or(above(eipOf(linear), limitOf(SEGMENT.cs)), not(load(1, ADDRESS.protectedMode))), 'interpret'),
      set(mode, or(mode, MODE.limits)),
      FOR_DATA.map((segment) => setFence(segment, mode, address, entry)),
      OTHERWISE,
      when(not(anyOf(...FOR_DATA.map((segment) => load(4, baseWord(segment))))), set(mode, or(mode, MODE.flat))),
    ),
  ];
  // A fetch that faults counts as an instruction, as it does in the interpreter.
  const fillTlb = [
    when(and(entry, TLB.valid), set(until, UNTIL.next), branch('interpret')),
    store(4, ADDRESS.instructionStart, 0, linear),
    increase(ADDRESS.counter, 0),
    when(call(FUNCTION.do_page_walk, linear, 0, isUser, 0, 1), increase(ADDRESS.counter, 0, -1)),
    branch('run'),
  ];
  // Nothing but the slot is needed after the call, so the host keeps the usual way in its registers.
  const findSlot = [
    set(linear, load(4, ADDRESS.instructionPointer)),
    set(entry, tlbEntry(linear)),
    when(unequal(and(entry, bits), TLB.valid), fillTlb),
    set(address, xor(and(entry, -PAGE_BYTES), linear)),
    set(binding, bindingOf(address)),
    when(
      anyOf(
        xor(bound(BINDING.place), or(address, mode)),
        xor(bound(BINDING.eip), eipOf(linear)),
        xor(bound(BINDING.version), versionOf(address)),
      ),
      set(slot, call(bind, address, mode)),
      OTHERWISE,
      set(slot, bound(BINDING.slot)),
    ),
  ];
  return functionBody(
    8,
    loop(
      'run',
      when(not(mayRun), leave()),
      set(until, UNTIL.jump),
      block(
        'interpret',
        checkMode,
        loop(
          'translated',
          findSlot,
          when(
            not(greater(slot, SLOT.interpreted)),
            set(until, choose(equal(slot, SLOT.notReady), UNTIL.jump, UNTIL.next)),
            branch('interpret'),
          ),
          set(until, callSlot(TYPE.toInteger, slot)),
          when(equal(until, EXIT.jumped), branchIf(timeIsLeft, 'translated'), leave()),
        ),
        when(equal(until, EXIT.iret), call(FUNCTION.iret, 0), branch('run')),
        when(and(until, EXIT.int), call(FUNCTION.call_interrupt_vector, and(until, 0xff), 1, 0, 0), branch('run')),
        when(not(timeIsLeft), leave()),
      ),
      call(interpret, until),
      branch('run'),
    ),
  );
}
