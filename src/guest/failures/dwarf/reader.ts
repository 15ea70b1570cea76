// Reads the numbers and strings that DWARF, the compiler's debugging information, is made of.
import { textAt } from '../../../build/elf.ts';

export class Reader {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new RangeError('the debugging information is cut off');
    return byte;
  }

  /** Unsigned and little-endian. */
  fixed(length: number): number {
    let value = 0;
    for (let index = 0; index < length; index++) value += this.byte() * 256 ** index;
    return value;
  }

  /** LEB128: seven bits a byte, for as long as the eighth is set. */
  unsigned(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    const range = 128 ** (this.at - start);
    return value >= range / 2 ? value - range : value;
  }

  text(): string {
    const text = textAt(this.bytes, this.at);
    while (this.byte() !== 0);
    return text;
  }

  /** Passes over some bytes, and gives a reader of them alone. Its offsets count from the same start. */
  part(length: number): Reader {
    const start = this.at;
    this.at += length;
    return new Reader(this.bytes.subarray(0, this.at), start);
  }

  /** The same for a record that starts with its length. */
  record(): Reader {
    return this.part(this.fixed(4));
  }
}
