// Refills the TLB when cr3 is loaded, with the pages that the address space used in its last turn.
//
// A real processor may do the same. The entries come from the page tables as they are now, and only where that sets no
// accessed or dirty bit, so a guest that empties the TLB when it must cannot tell.
import {
  add,
  and,
  anyOf,
  below,
  block,
  branch,
  branchIf,
  type Code,
  choose,
  type Expression,
  equal,
  functionBody,
  leave,
  load,
  loop,
  multiply,
  not,
  OTHERWISE,
  or,
  set,
  shiftLeft,
  shiftRight,
  store,
  unequal,
  VARIABLES,
  type Value,
  value,
  when,
  xor,
} from '../../wasm/code.ts';
import { ADDRESS, PAGE_BITS, PAGE_BYTES, TLB, VIDEO_MEMORY } from '../layout.ts';
import { SPACE, SPACES, TABLE } from './tables.ts';

const ENTRY = { present: 1, writable: 2, user: 4, accessed: 0x20, dirty: 0x40, large: 0x80, global: 0x100 } as const;
const CR4 = { largePages: 0x10, wideEntries: 0x20 } as const;
const MOST_PAGES = (SPACE.size - SPACE.pages) / 4;
/** A space starts afresh this often, so that it loses the pages that it no longer uses. */
const TURNS_REMEMBERED = 128;
const LARGE_PAGE_BYTES = 1 << 22;

const [index, count, page, kept, space, remembered, entry, rights, frame] = VARIABLES;
const control = (number: number): Expression => load(4, ADDRESS.control + 4 * number);
const inTlb = load(4, ADDRESS.tlb, shiftLeft(page, 2));
const setTlb = (to: Value): Code => store(4, ADDRESS.tlb, shiftLeft(page, 2), to);
const keep = [store(4, ADDRESS.tlbPages, shiftLeft(kept, 2), page), set(kept, add(kept, 1))];
const lacks = (word: Value, bits: number): Expression => unequal(and(word, bits), bits);

/** `body` may branch to 'page' to go on with the next. */
function eachPage(total: Value, list: number, start: Value, ...body: Code[]): Code {
  const next = set(page, load(4, list, add(start, shiftLeft(index, 2))));
  return [
    set(index, 0),
    set(count, total),
    loop('pages', when(below(index, count), next, block('page', body), set(index, add(index, 1)), branch('pages'))),
  ];
}

const skipUnlessInRam = branchIf(
  or(not(below(frame, load(4, ADDRESS.ramSize))), equal(and(frame, -VIDEO_MEMORY.size), VIDEO_MEMORY.start)),
  'page',
);

function readEntry(table: Value, number: Value): Code {
  return [
    set(frame, and(table, -PAGE_BYTES)),
    skipUnlessInRam,
    set(entry, load(4, 0, add(add(load(4, ADDRESS.ramStart), frame), shiftLeft(number, 2)))),
    branchIf(lacks(entry, ENTRY.present | ENTRY.accessed), 'page'),
  ];
}

function refill(): Code {
  const linear = shiftLeft(page, PAGE_BITS);
  const bits = anyOf(
    TLB.valid | TLB.hasCode,
    choose(or(lacks(rights, ENTRY.writable), lacks(entry, ENTRY.dirty)), TLB.readOnly, 0),
    choose(and(rights, ENTRY.user), 0, TLB.notForUsers),
  );
  return [
    branchIf(inTlb, 'page'),
    readEntry(control(3), shiftRight(page, 10)),
    set(rights, entry),
    when(
      or(lacks(entry, ENTRY.large), lacks(control(4), CR4.largePages)),
      readEntry(entry, and(page, 0x3ff)),
      set(rights, and(rights, entry)),
      set(frame, and(entry, -PAGE_BYTES)),
      OTHERWISE,
      set(frame, or(and(entry, -LARGE_PAGE_BYTES), and(linear, LARGE_PAGE_BYTES - 1))),
    ),
    skipUnlessInRam,
    branchIf(and(entry, ENTRY.global), 'page'),
    setTlb(or(xor(add(load(4, ADDRESS.ramStart), frame), linear), bits)),
    keep,
  ];
}

/** Does the work of `clear_tlb` and returns 1, or returns 0 for any but plain paging with a TLB that is not full. */
export function switchAddressSpace(): number[] {
  const PAGING = 1 << 31;
  const NEARLY_FULL = 5000;
  const field = (offset: number): Expression => load(4, TABLE.spaces + offset, space);
  const setField = (offset: number, to: Value): Code => store(4, TABLE.spaces + offset, space, to);
  const remember = when(
    and(below(remembered, MOST_PAGES), and(inTlb, TLB.valid)),
    store(4, TABLE.spaces + SPACE.pages, add(space, shiftLeft(remembered, 2)), page),
    set(remembered, add(remembered, 1)),
  );
  const total = load(4, ADDRESS.tlbCount);
  return functionBody(
    VARIABLES.length,
    when(anyOf(lacks(control(0), PAGING), and(control(4), CR4.wideEntries), below(NEARLY_FULL, total)), leave(0)),
    store(4, ADDRESS.fetchPage, 0, -1),
    set(space, load(4, TABLE.space)),
    eachPage(total, ADDRESS.tlbPages, 0, when(and(inTlb, TLB.global), keep, OTHERWISE, remember, setTlb(0))),
    setField(SPACE.count, remembered),

    // Two spaces that share a place only fetch some pages in vain.
    set(space, multiply(and(shiftRight(control(3), PAGE_BITS), SPACES - 1), SPACE.size)),
    store(4, TABLE.space, 0, space),
    setField(SPACE.turns, and(add(field(SPACE.turns), 1), TURNS_REMEMBERED - 1)),
    when(field(SPACE.turns), eachPage(field(SPACE.count), TABLE.spaces + SPACE.pages, space, refill())),
    store(4, ADDRESS.tlbCount, 0, kept),
    value(1),
  );
}
