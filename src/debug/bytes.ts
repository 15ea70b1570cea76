// The little-endian numbers and texts that ELF and DWARF are made of.

export type Bytes = readonly number[];

export const half = (value: number): Bytes => [value & 0xff, (value >> 8) & 0xff];
export const word = (value: number): Bytes => [...half(value), ...half(value >> 16)];
export const text = (value: string): Bytes => [...new TextEncoder().encode(value), 0];
/** With its length in front. */
export const counted = (bytes: Bytes): Bytes => word(bytes.length).concat(bytes);

/** LEB128: seven bits to a byte, and the top bit says that more follow. */
export function unsigned(value: number): Bytes {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}
