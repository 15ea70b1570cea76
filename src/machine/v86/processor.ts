// Reads registers and memory from outside, without the side effects of the processor's own accesses.
import type { LimitFault, Processor } from '../types.ts';
import { ADDRESS, PAGE_BITS, PAGE_BYTES, REGISTER, SEGMENT, type State, TLB } from './layout.ts';
import { FAULT, TABLE } from './translator/tables.ts';

const PAGING = 1 << 31;
const PRESENT = 1;
const LARGE_PAGE = 0x80;
const TSS_ESP0 = 4;
const TSS_SS0 = 8;
const JUMP_TO_ITSELF = [0xeb, 0xfe];

/** Where the guest's memory lies in v86's. */
export interface Ram {
  readonly start: number;
  readonly size: number;
}

export class ProcessorView implements Processor {
  readonly #state: State;
  readonly #ram: Ram;
  readonly #clock: () => number;

  constructor(state: State, ram: Ram, clock: () => number) {
    this.#state = state;
    this.#ram = ram;
    this.#clock = clock;
  }

  get clock(): number {
    return this.#clock();
  }

  get ring(): number {
    return this.#state.byte(ADDRESS.ring);
  }

  get realMode(): boolean {
    return this.#state.byte(ADDRESS.protectedMode) === 0;
  }

  get kernelStack(): number {
    return this.#tssWord(TSS_ESP0);
  }

  get kernelStackBase(): number {
    const selector = this.#tssWord(TSS_SS0) & 0xfff8;
    if (selector === 0) return 0;
    const descriptor = this.#state.word(ADDRESS.globalTable) + selector;
    const [low, high] = [this.#linearWord(descriptor) ?? 0, this.#linearWord(descriptor + 4) ?? 0];
    return ((low >>> 16) | ((high & 0xff) << 16) | (high & 0xff000000)) >>> 0;
  }

  get eax(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.eax);
  }

  get ebx(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.ebx);
  }

  get ecx(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.ecx);
  }

  get edx(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.edx);
  }

  get esp(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.esp);
  }

  get ebp(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.ebp);
  }

  get esi(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.esi);
  }

  get edi(): number {
    return this.#state.word(ADDRESS.registers, REGISTER.edi);
  }

  get eip(): number {
    return (this.#state.word(ADDRESS.instructionPointer) - this.codeBase) >>> 0;
  }

  get codeBase(): number {
    return this.#state.word(ADDRESS.segmentBases, SEGMENT.cs);
  }

  get dataBase(): number {
    return this.#state.word(ADDRESS.segmentBases, SEGMENT.ds);
  }

  get limitFault(): LimitFault | undefined {
    const field = (offset: number): number => this.#state.word(TABLE.fault + offset);
    if (field(FAULT.size) === 0) return undefined;
    return {
      segment: Object.keys(SEGMENT)[field(FAULT.segment)] as LimitFault['segment'],
      offset: field(FAULT.offset),
      size: field(FAULT.size),
      writing: field(FAULT.writing) !== 0,
      limit: this.#state.word(ADDRESS.segmentLimits, field(FAULT.segment)),
    };
  }

  /** The next instruction is `jmp .`, so only an interrupt can lead anywhere else. */
  get jumpsToItself(): boolean {
    const linear = this.#state.word(ADDRESS.instructionPointer);
    const byte = (at: number): number => ((this.#linearWord(at & ~3) ?? 0) >>> (8 * (at & 3))) & 0xff;
    return byte(linear) === JUMP_TO_ITSELF[0] && byte(linear + 1) === JUMP_TO_ITSELF[1];
  }

  readWord(offset: number): number | undefined {
    return this.#inDataSegment(offset, 4) ? this.#linearWord((this.dataBase + offset) | 0) : undefined;
  }

  readBytes(offset: number, length: number): Uint8Array | undefined {
    return this.#inDataSegment(offset, length) ? this.#linearBytes((this.dataBase + offset) >>> 0, length) : undefined;
  }

  readPhysical(address: number, length: number): Uint8Array {
    const { start, size } = this.#ram;
    return this.#state.bytes.subarray(start, start + size).slice(address, address + length);
  }

  #tssWord(offset: number): number {
    const tss = this.#state.word(ADDRESS.segmentBases, SEGMENT.task) | 0;
    return tss === 0 ? 0 : (this.#linearWord((tss + offset) | 0) ?? 0);
  }

  #inDataSegment(offset: number, length: number): boolean {
    if (this.#state.byte(ADDRESS.segmentIsNull + SEGMENT.ds) !== 0 || offset < 0) return false;
    return this.realMode || offset + length - 1 <= this.#state.word(ADDRESS.segmentLimits, SEGMENT.ds);
  }

  /** Listeners read words at every system call, and the TLB nearly always knows where they are. */
  #linearWord(linear: number): number | undefined {
    const entry = this.#state.word(ADDRESS.tlb, linear >>> PAGE_BITS);
    const isPlain = (linear & 3) === 0 && (entry & (TLB.valid | TLB.device)) === TLB.valid;
    if (isPlain) return this.#state.word((entry & -PAGE_BYTES) ^ linear);
    const bytes = this.#linearBytes(linear >>> 0, 4);
    return bytes && new DataView(bytes.buffer).getUint32(0, true);
  }

  #linearBytes(linear: number, length: number): Uint8Array | undefined {
    if (length > this.#ram.size) return undefined;
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const physical = this.#translate((linear + done) >>> 0);
      if (physical === undefined) return undefined;
      const from = this.#ram.start + physical;
      const count = Math.min(length - done, PAGE_BYTES - (physical % PAGE_BYTES));
      bytes.set(this.#state.bytes.subarray(from, from + count), done);
      done += count;
    }
    return bytes;
  }

  #translate(linear: number): number | undefined {
    let physical = linear;
    if (this.#state.word(ADDRESS.control) & PAGING) {
      const table = this.#pageEntry(this.#state.word(ADDRESS.control, 3), linear >>> 22);
      const large = (table & LARGE_PAGE) !== 0;
      const page = large ? table : this.#pageEntry(table, (linear >>> 12) & 0x3ff);
      if (!(table & page & PRESENT)) return undefined;
      const size = large ? PAGE_BYTES * 1024 : PAGE_BYTES;
      physical = ((page & -size) | (linear & (size - 1))) >>> 0;
    }
    return physical < this.#ram.size ? physical : undefined;
  }

  #pageEntry(table: number, index: number): number {
    const address = (table & -PAGE_BYTES) >>> 0;
    return address < this.#ram.size ? this.#state.word(this.#ram.start + address, index) : 0;
  }
}
