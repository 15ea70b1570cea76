/** The inode map or the zone map. Bits 1 to `last` stand for something; the others are left as they are. */
export class Bitmap {
  /** No bit below this one is clear. */
  private searchFrom = 1;
  private clearBits = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly last: number,
  ) {
    for (let bit = 1; bit <= last; bit++) if (!this.has(bit)) this.clearBits++;
  }

  get free(): number {
    return this.clearBits;
  }

  has(bit: number): boolean {
    return ((this.bytes[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
  }

  /** Sets the lowest clear bit and returns it. The caller has checked `free`. */
  take(): number {
    while (this.has(this.searchFrom)) this.searchFrom++;
    if (this.searchFrom > this.last) throw new RangeError('the map has no clear bit');
    this.flip(this.searchFrom);
    this.clearBits--;
    return this.searchFrom;
  }

  release(bit: number): void {
    if (!this.has(bit)) return;
    this.flip(bit);
    this.clearBits++;
    this.searchFrom = Math.min(this.searchFrom, bit);
  }

  private flip(bit: number): void {
    this.bytes[bit >> 3] = (this.bytes[bit >> 3] ?? 0) ^ (1 << (bit & 7));
  }
}
