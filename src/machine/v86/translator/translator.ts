// Translates the code that the dispatcher finds hot, and files it by content. A program that is started again, at
// whatever address, finds its translations waiting.
import { moduleOf } from '../../wasm/file.ts';
import { PAGE_BYTES, type State } from '../layout.ts';
import { LONGEST_REGION, translateRegion } from './region.ts';
import { bucketOf, MODE, RECORD, SLOT, TABLE } from './tables.ts';

/** Translating a region takes about as long as interpreting it this many times. */
export const HOT_RUNS = 400;
/** Each module costs the host time and memory, so translations wait for others to join them. */
const LARGEST_BATCH = 64;
const SLOTS_AT_ONCE = 1024;

export class Translator {
  readonly #state: State;
  readonly #table: WebAssembly.Table;
  readonly #threshold: number;
  readonly #firstSlot: number;
  #nextSlot: number;
  #nextRecord: number = TABLE.records;
  #waiting: { record: number; body: number[] }[] = [];

  /** Code is translated once it has run `threshold` times, or never if that is 0. */
  constructor(state: State, table: WebAssembly.Table, threshold: number) {
    this.#state = state;
    this.#table = table;
    this.#threshold = threshold;
    this.#firstSlot = this.#nextSlot = table.length;
    state.setWord(TABLE.threshold, threshold);
  }

  /** `record` is that of a translation of this code which is still waiting, or 0. */
  onHot(address: number, eip: number, mode: number, record: number): void {
    if (record === 0) this.#translate(address, eip, mode);
    if (record !== 0 || this.#waiting.length === LARGEST_BATCH) this.#install();
  }

  #translate(address: number, eip: number, mode: number): void {
    if (this.#nextRecord + RECORD.bytes + LONGEST_REGION > TABLE.end) this.#forgetAll();
    const state = this.#state;
    const room = Math.min(LONGEST_REGION, mode & MODE.paging ? PAGE_BYTES - (address % PAGE_BYTES) : PAGE_BYTES);
    const { length, labels, body } = translateRegion(new DataView(state.bytes.buffer, address, room), eip, mode);

    const code = new DataView(state.bytes.buffer, address);
    const bucketAt = (offset: number): number => bucketOf(eip + offset, code.getInt32(offset, true));
    // What this region holds needs no translation of its own, unless it is entered from elsewhere.
    for (const label of labels) state.setWord(TABLE.heat + bucketAt(label), 0);
    const bucket = bucketAt(0);
    state.setWord(TABLE.heat + bucket, body ? this.#threshold >> 1 : 0);

    const record = this.#nextRecord;
    this.#nextRecord += RECORD.bytes + 4 * Math.ceil(length / 4);
    state.setWord(record + RECORD.next, state.word(TABLE.buckets + bucket));
    state.setWord(record + RECORD.eip, eip);
    state.setWord(record + RECORD.mode, mode);
    state.setWord(record + RECORD.slot, body ? SLOT.notReady : SLOT.interpreted);
    state.setWord(record + RECORD.length, length);
    state.bytes.copyWithin(record + RECORD.bytes, address, address + length);
    state.setWord(TABLE.buckets + bucket, record);
    if (body) this.#waiting.push({ record, body });
  }

  #install(): void {
    const batch = this.#waiting.splice(0);
    const module = new WebAssembly.Module(moduleOf(batch.map(({ body }) => body)));
    const { exports } = new WebAssembly.Instance(module, { host: { memory: this.#state.memory } });
    if (this.#nextSlot + batch.length > this.#table.length) this.#table.grow(SLOTS_AT_ONCE);
    for (const [index, { record }] of batch.entries()) {
      this.#table.set(this.#nextSlot, exports[index]);
      this.#state.setWord(record + RECORD.slot, this.#nextSlot++);
    }
  }

  /** Bounds the memory of a machine that runs ever new programs. What is still hot comes back by itself. */
  #forgetAll(): void {
    this.#state.bytes.fill(0, TABLE.bindings, TABLE.records);
    while (this.#nextSlot > this.#firstSlot) this.#table.set(--this.#nextSlot, null);
    this.#nextRecord = TABLE.records;
    this.#waiting = [];
  }
}
