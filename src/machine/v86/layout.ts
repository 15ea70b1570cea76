// What the pinned v86.wasm keeps where. changes.ts refuses any other, so these numbers can be relied on.

export const ADDRESS = {
  /** Eight words: eax, ecx, edx, ebx, esp, ebp, esi, edi. */
  registers: 64,
  /** Arithmetic flags are worked out on demand from the last operation. This is the number of its top bit. */
  lastTopBit: 96,
  /** Which flags follow from that operation, and `SUBTRACTED`. The others are in `flags`. */
  lazyFlags: 100,
  lastOperand: 104,
  lastResult: 112,
  flags: 120,
  /** A byte per segment, as in its descriptor. */
  segmentAccess: 512,
  /** A linear address, not an offset. */
  instructionPointer: 556,
  /** Where the current instruction began, for a fault to return to. */
  instructionStart: 560,
  /** The limits and linear addresses of the two descriptor tables. */
  interruptTableLimit: 564,
  interruptTable: 568,
  globalTableLimit: 572,
  globalTable: 576,
  /** Words: cr0 to cr4. */
  control: 580,
  ring: 612,
  halted: 616,
  /** The linear page that code was last fetched from, and that address xor the physical one. */
  fetchPage: 620,
  fetchTranslation: 624,
  /** Goes up by one for each instruction. We set it below zero, and the processor stops at zero. */
  counter: 664,
  /** 16 bits per segment. */
  selectors: 668,
  /** A byte per segment. */
  segmentIsNull: 724,
  /** A word per segment. */
  segmentBases: 736,
  segmentLimits: 768,
  protectedMode: 800,
  codeIs32Bit: 804,
  stackIs32Bit: 808,
  ramSize: 812,
  tssIs32Bit: 1128,
  /** How many pages the TLB holds, and then their numbers. */
  tlbCount: 4243744,
  tlbPages: 4243748,
  /** A word per linear page: its address xor its address in v86's memory, and the bits of `TLB`. */
  tlb: 4283748,
  /** Holds the address of the guest's memory. */
  ramStart: 8478052,
} as const;

/** Where we let v86's heap end, with room for the guest's memory. Our own tables follow. */
export const HEAP_END = 80 << 20;

export const FUNCTION = {
  /** Imports that only v86's own compiler calls. It never runs, so they serve our calls to the host. */
  jit_clear_func: 18,
  codegen_finalize: 19,
  malloc: 1521,
  /** (error code): a general protection fault, or a stack fault, at the start of the current instruction. */
  trigger_gp: 1591,
  trigger_ss: 3359,
  /** (address, for writing, as a user, from compiled code, with side effects): the TLB entry, or 0 after a fault. */
  do_page_walk: 1624,
  /** (unused, physical page): called before a write to a page whose TLB entry has `hasCode`. */
  jit_dirty_page_ctx: 1826,
  /** Empties the TLB but for global pages, just after cr3 has been loaded. */
  clear_tlb: 2150,
  /** (second byte, plus 256 with 32-bit operands): executes an instruction that starts with 0F. */
  interpret0f: 2393,
  /** (where to put two words: whether it faulted, and the byte) */
  read_imm8: 2394,
  read_imm16: 2405,
  read_imm32s: 2406,
  /** (first byte, plus 256 in 32-bit code): executes the rest of one instruction. */
  interpret: 2417,
  /** (vector, whether an instruction asked for it, whether it has an error code, that code) */
  call_interrupt_vector: 2519,
  /** (whether it is the 16-bit form) */
  iret: 2521,
  get_eflags: 2512,
  update_eflags: 3369,
  /** Takes an interrupt that is waiting, if the flags allow. */
  handle_irqs: 3365,
} as const;
export const IMPORTED_FUNCTIONS = 21;

/** Signatures, by their parameters and result. */
export const TYPE = {
  none: 9,
  toInteger: 8,
  one: 5,
  oneToInteger: 7,
  twoToInteger: 3,
  threeToInteger: 2,
  fourToInteger: 13,
} as const;

export const REGISTER = { eax: 0, ecx: 1, edx: 2, ebx: 3, esp: 4, ebp: 5, esi: 6, edi: 7 } as const;
export const SEGMENT = { es: 0, cs: 1, ss: 2, ds: 3, fs: 4, gs: 5, task: 6, local: 7 } as const;
export const FLAG = {
  carry: 1,
  parity: 4,
  adjust: 0x10,
  zero: 0x40,
  sign: 0x80,
  trap: 0x100,
  interrupts: 0x200,
  direction: 0x400,
  overflow: 0x800,
  nestedTask: 0x4000,
  resume: 0x10000,
  virtual8086: 0x20000,
} as const;
export const SUBTRACTED = 1 << 31;
export const TLB = { valid: 1, readOnly: 2, notForUsers: 4, device: 8, global: 16, hasCode: 32 } as const;
/** Physical addresses within the guest's memory that lead to a device instead. */
export const VIDEO_MEMORY = { start: 0xa0000, size: 0x20000 } as const;
export const PAGE_BYTES = 4096;
export const PAGE_BITS = 12;

/** Offsets in the state of an interrupt controller. */
export const PIC = { firstVector: 1, inService: 2, requests: 3 } as const;

/** v86's memory, which never grows. */
export class State {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly words: Uint32Array;

  constructor(memory: WebAssembly.Memory) {
    this.memory = memory;
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
  }

  byte(address: number): number {
    return this.bytes[address] ?? 0;
  }

  /** The word at an aligned address, or the one `index` words further on. */
  word(address: number, index = 0): number {
    return this.words[(address >>> 2) + index] ?? 0;
  }

  setWord(address: number, value: number): void {
    this.words[address >>> 2] = value;
  }
}
