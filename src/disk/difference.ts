// The difference between two disk images of one size, as the pieces that have to be replaced.

const PIECE_BYTES = 4096;
const OFFSET_BYTES = 4;

/** Each piece of `after` that `before` lacks, behind its offset. */
export function differenceOf(before: Uint8Array, after: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  const old = Buffer.from(before.buffer, before.byteOffset, before.length);
  for (let at = 0; at < after.length; at += PIECE_BYTES) {
    const end = Math.min(at + PIECE_BYTES, after.length);
    if (old.compare(after, at, end, at, end) === 0) continue;
    const offset = Buffer.alloc(OFFSET_BYTES);
    offset.writeUInt32LE(at);
    parts.push(offset, after.subarray(at, end));
  }
  return Buffer.concat(parts);
}

export function applyDifference(image: Uint8Array, difference: Uint8Array): void {
  const view = new DataView(difference.buffer, difference.byteOffset, difference.length);
  for (let at = 0; at < difference.length; at += OFFSET_BYTES + PIECE_BYTES) {
    const start = at + OFFSET_BYTES;
    image.set(difference.subarray(start, start + PIECE_BYTES), view.getUint32(at, true));
  }
}
