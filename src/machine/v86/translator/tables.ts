// The translator's tables, which lie in v86's memory because the dispatcher reads them from WebAssembly.
// Addresses in them are v86's own: a physical address plus the start of the guest's memory.
import { add, and, type Expression, load, multiply, shiftRight, type Value } from '../../wasm/code.ts';
import { ADDRESS, HEAP_END, PAGE_BITS, TLB } from '../layout.ts';

export const LINE_BITS = 6;
export const BUCKET_BITS = 16;
export const BINDINGS = 1 << 14;
export const SPACES = 1024;

/** A translation and the bytes that it was made from. It fits wherever they stand at the same offset. */
export const RECORD = { next: 0, eip: 4, mode: 8, slot: 12, length: 16, bytes: 20 } as const;
/** Says that a record was seen to fit at an address. It holds while the version of that page stays the same. */
export const BINDING = { place: 0, eip: 4, version: 8, slot: 12, size: 16 } as const;
/** The pages that an address space used in its last turn. */
export const SPACE = { turns: 0, count: 4, pages: 8, size: 128 } as const;
/** The access that a segment's limit has just refused. Its size is 0 at any other time. */
export const FAULT = { segment: 0, offset: 4, size: 8, writing: 12 } as const;
/** Beside slots of the function table, which are positive. */
export const SLOT = { interpreted: 0, notReady: -1 } as const;
/** What a translation depends on beside its bytes. These bits are above every address.
 * `flat` means that the segments for data have no limits, and start at 0. */
export const MODE = { user: 1 << 31, paging: 1 << 30, limits: 1 << 29, flat: 1 << 28 } as const;
/**
 * What a translation returns: go on at the instruction pointer, interpret one instruction, or all until time is up;
 * or finish an iret or an int, whose vector is added.
 */
export const EXIT = { jumped: 0, interpretOne: 1, outOfTime: 2, iret: 4, int: 256 } as const;

let free: number = HEAP_END;
function reserve(bytes: number): number {
  free += bytes;
  return free - bytes;
}

export const TABLE = {
  /** Not 0 while the host listens to interrupts. */
  listening: reserve(4),
  /** How often code runs before the host hears of it. 0 leaves everything to v86's own interpreter. */
  threshold: reserve(4),
  /** The offset of the present one in `spaces`. */
  space: reserve(4),
  /** 1 if segments' limits are to be checked. */
  checksLimits: reserve(4),
  /** Room for what `read_imm8` returns. */
  fetched: reserve(16),
  fault: reserve(16),
  /** A word for each of es, cs, ss and ds. Translated code may reach four bytes at any offset below it. */
  fences: reserve(16),
  /** A word for each of them: its start in v86's memory, where there is no paging. */
  origins: reserve(64),
  /** Filled from `accessTable`. */
  accesses: reserve(32 << 10),
  spaces: reserve(SPACES * SPACE.size),
  /** A byte per line of 64 bytes, and one per page: does a binding rest on it? */
  codeLines: reserve(HEAP_END >> LINE_BITS),
  codePages: reserve(HEAP_END >> PAGE_BITS),
  /** A word per page. */
  versions: reserve(4 * (HEAP_END >> PAGE_BITS)),
  bindings: reserve(BINDINGS * BINDING.size),
  /** A word per bucket: how often untranslated code of that bucket ran. */
  heat: reserve(4 << BUCKET_BITS),
  /** A word per bucket: its first record. */
  buckets: reserve(4 << BUCKET_BITS),
  records: reserve(4 << 20),
  end: reserve(0),
} as const;

const HASH = 0x9e3779b1;

/** Code is filed by its offset and its first four bytes. Gives the bucket's offset in `heat` and `buckets`. */
export function bucketOf(eip: number, firstWord: number): number {
  return (Math.imul(Math.imul(firstWord, HASH) + eip, HASH) >>> (32 - BUCKET_BITS)) * 4;
}

/** The same, in WebAssembly. */
export function findBucket(eip: Value, firstWord: Value): Expression {
  return multiply(shiftRight(multiply(add(multiply(firstWord, HASH), eip), HASH), 32 - BUCKET_BITS), 4);
}

export function tlbEntry(linear: Value): Expression {
  return load(4, ADDRESS.tlb, and(shiftRight(linear, PAGE_BITS - 2), ~3));
}

/** Of these bits, an entry for plain memory that may be read has only `valid`. */
export function readBits(user: boolean): number {
  return TLB.valid | TLB.device | (user ? TLB.notForUsers : 0);
}
