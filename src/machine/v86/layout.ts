// Where v86 keeps the processor's state in its WebAssembly memory.

export const ADDRESS = {
  /** Eight words: eax, ecx, edx, ebx, esp, ebp, esi, edi. */
  registers: 64,
  flags: 120,
  /** A linear address, not an offset. */
  instructionPointer: 556,
  /** Words: cr0 to cr4. */
  control: 580,
  ring: 612,
  halted: 616,
  instructions: 664,
  /** A byte per segment. */
  segmentIsNull: 724,
  /** A word per segment. */
  segmentBases: 736,
  segmentLimits: 768,
  protectedMode: 800,
} as const;

export const REGISTER = { eax: 0, ecx: 1, edx: 2, ebx: 3, esp: 4, ebp: 5, esi: 6, edi: 7 } as const;
export const SEGMENT = { es: 0, cs: 1, ss: 2, ds: 3, fs: 4, gs: 5, task: 6, local: 7 } as const;

/** Offsets in the state of an interrupt controller. */
export const PIC = { firstVector: 1, inService: 2, requests: 3 } as const;

/** v86's memory. Growing it empties every view, so views are renewed when they are found empty. */
export class State {
  readonly #memory: WebAssembly.Memory;
  #bytes = new Uint8Array(0);
  #words = new Uint32Array(0);

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
  }

  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.#memory.buffer);
    return this.#bytes;
  }

  get words(): Uint32Array {
    if (this.#words.length === 0) this.#words = new Uint32Array(this.#memory.buffer);
    return this.#words;
  }

  byte(address: number): number {
    return this.bytes[address] ?? 0;
  }

  /** The word at an aligned address, or the one `index` words further on. */
  word(address: number, index = 0): number {
    return this.words[(address >>> 2) + index] ?? 0;
  }
}
