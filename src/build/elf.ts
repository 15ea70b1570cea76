// Reads the linker's output: 32-bit little-endian ELF. It runs in the browser too.

const PT_LOAD = 1;
const PF_W = 2;
const SYMBOL_BYTES = 16;

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly memorySize: number;
  readonly writable: boolean;
}

export interface ElfSymbol {
  readonly name: string;
  readonly value: number;
  readonly size: number;
}

/** The text from `start` up to the next zero byte. */
export function textAt(bytes: Uint8Array, start: number): string {
  const end = bytes.indexOf(0, start);
  return new TextDecoder().decode(bytes.subarray(start, end < 0 ? undefined : end));
}

export class Elf {
  readonly #view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get entry(): number {
    return this.#word(24);
  }

  segments(): Segment[] {
    return this.#headers(28, 42, 44)
      .filter((at) => this.#word(at) === PT_LOAD && this.#word(at + 20) > 0)
      .map((at) => ({
        address: this.#word(at + 8),
        bytes: this.bytes.subarray(this.#word(at + 4)).subarray(0, this.#word(at + 16)),
        memorySize: this.#word(at + 20),
        writable: (this.#word(at + 24) & PF_W) !== 0,
      }));
  }

  /** Empty if there is no such section. */
  section(name: string): Uint8Array {
    const headers = this.#headers(32, 46, 48);
    const contents = (at: number | undefined): Uint8Array =>
      at === undefined ? new Uint8Array() : this.bytes.subarray(this.#word(at + 16)).subarray(0, this.#word(at + 20));
    const names = contents(headers[this.#view.getUint16(50, true)]);
    return contents(headers.find((at) => textAt(names, this.#word(at)) === name));
  }

  symbols(): ElfSymbol[] {
    const [table, names] = [this.section('.symtab'), this.section('.strtab')];
    return Array.from({ length: Math.floor(table.length / SYMBOL_BYTES) }, (_, index) => {
      const at = table.byteOffset - this.bytes.byteOffset + index * SYMBOL_BYTES;
      return { name: textAt(names, this.#word(at)), value: this.#word(at + 4), size: this.#word(at + 8) };
    });
  }

  #word(at: number): number {
    return this.#view.getUint32(at, true);
  }

  /** Where the program or section headers lie. The table's place, entry size and count are at these offsets. */
  #headers(placeAt: number, sizeAt: number, countAt: number): number[] {
    const size = this.#view.getUint16(sizeAt, true);
    return Array.from(
      { length: this.#view.getUint16(countAt, true) },
      (_, index) => this.#word(placeAt) + index * size,
    );
  }
}
