// Translates the code that the dispatcher finds hot, and files it by content. A program that is started again, at
// whatever address, finds its translations waiting.
import { moduleOf } from '../../wasm/file.ts';
import { PAGE_BYTES, type State } from '../layout.ts';
import { goesUnnoticed } from './dispatcher.ts';
import { pack, type Translation, unpack } from './pack.ts';
import { LONGEST_REGION, translateRegion } from './region.ts';
import type { IsTaken } from './stretches.ts';
import { bucketOf, MODE, RECORD, SLOT, TABLE } from './tables.ts';

/** Translating a region takes about as long as interpreting it this many times. */
export const HOT_RUNS = 400;
/** Each module costs the host time and memory, so translations wait for others to join them. */
const LARGEST_BATCH = 64;
const SLOTS_AT_ONCE = 1024;
/** Fewer new translations than this cost less to make again than a pack costs to save. */
const WORTH_SAVING = 8;
/** Code is filed by its first word. */
const FIRST_WORD_BYTES = 4;

/** A machine that starts from the same pack as an earlier one gets the code that the host has optimised since. */
const compiled = new WeakMap<Uint8Array, WebAssembly.Module>();

export class Translator {
  readonly #state: State;
  readonly #table: WebAssembly.Table;
  readonly #threshold: number;
  readonly #firstSlot: number;
  #nextSlot: number;
  #nextRecord: number = TABLE.records;
  #waiting: { record: number; body: Uint8Array }[] = [];
  #filed: Translation[] = [];
  #made = 0;

  /** Code is translated once it has run `threshold` times, or never if that is 0. `earlier` is from `packed`. */
  constructor(state: State, table: WebAssembly.Table, threshold: number, earlier?: Uint8Array) {
    this.#state = state;
    this.#table = table;
    this.#threshold = threshold;
    this.#firstSlot = this.#nextSlot = table.length;
    state.setWord(TABLE.threshold, threshold);
    if (!earlier) return;
    for (const translation of unpack(earlier)) this.#file(translation);
    compiled.set(earlier, this.#install(compiled.get(earlier)));
  }

  /** Undefined if there is little more than it started with. */
  packed(room: number): Uint8Array | undefined {
    return this.#made < WORTH_SAVING ? undefined : pack(this.#filed, room);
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
    const view = new DataView(state.bytes.buffer, address);
    const heatAt = (offset: number): number => TABLE.heat + bucketOf(eip + offset, view.getInt32(offset, true));
    const isTaken: IsTaken = ({ at }, target) => goesUnnoticed(target - at) || state.word(heatAt(target)) > 0;
    const bytes = new DataView(state.bytes.buffer, address, room);
    const { length, labels, body } = translateRegion(bytes, eip, mode, isTaken);

    // What this region holds needs no translation of its own, unless it is entered from elsewhere.
    for (const label of labels) state.setWord(heatAt(label), 1);
    state.setWord(heatAt(0), body ? Math.max(1, this.#threshold >> 1) : 1);

    const code = state.bytes.slice(address, address + Math.max(length, FIRST_WORD_BYTES));
    this.#file({ eip, mode, code, length, body: new Uint8Array(body ?? []) });
    this.#made++;
  }

  #file(translation: Translation): void {
    const { eip, mode, code, length, body } = translation;
    const state = this.#state;
    const record = this.#nextRecord;
    this.#nextRecord += RECORD.bytes + 4 * Math.ceil(code.length / 4);
    state.bytes.set(code, record + RECORD.bytes);
    const bucket = TABLE.buckets + bucketOf(eip, state.word(record + RECORD.bytes));
    state.setWord(record + RECORD.next, state.word(bucket));
    state.setWord(record + RECORD.eip, eip);
    state.setWord(record + RECORD.mode, mode);
    state.setWord(record + RECORD.slot, body.length > 0 ? SLOT.notReady : SLOT.interpreted);
    state.setWord(record + RECORD.length, length);
    state.setWord(bucket, record);
    if (body.length > 0) this.#waiting.push({ record, body });
    this.#filed.push(translation);
  }

  /** `known` is the module of the translations that wait, if they have been compiled before. */
  #install(known?: WebAssembly.Module): WebAssembly.Module {
    const batch = this.#waiting.splice(0);
    const module = known ?? new WebAssembly.Module(moduleOf(batch.map(({ body }) => body)));
    const { exports } = new WebAssembly.Instance(module, { host: { memory: this.#state.memory } });
    if (this.#nextSlot + batch.length > this.#table.length) this.#table.grow(Math.max(SLOTS_AT_ONCE, batch.length));
    for (const [index, { record }] of batch.entries()) {
      this.#table.set(this.#nextSlot, exports[index]);
      this.#state.setWord(record + RECORD.slot, this.#nextSlot++);
    }
    return module;
  }

  /** Bounds the memory of a machine that runs ever new programs. What is still hot comes back by itself. */
  #forgetAll(): void {
    this.#state.bytes.fill(0, TABLE.bindings, TABLE.records);
    while (this.#nextSlot > this.#firstSlot) this.#table.set(--this.#nextSlot, null);
    this.#nextRecord = TABLE.records;
    this.#waiting = [];
    this.#filed = [];
  }
}
