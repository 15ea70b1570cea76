// Copies of disk images. Most of one is zeros, and memory that is never written costs the host nothing.

const PIECE_BYTES = 1 << 16;
const BLANK = new Uint8Array(PIECE_BYTES);

/** `size` may be more than the image's. */
export function sparseCopy(image: Uint8Array, size = image.length): Uint8Array {
  const copy = new Uint8Array(size);
  for (let at = 0; at < image.length; at += PIECE_BYTES) {
    const piece = image.subarray(at, at + PIECE_BYTES);
    if (!isBlank(piece)) copy.set(piece, at);
  }
  return copy;
}

function isBlank(piece: Uint8Array): boolean {
  // Node's comparison is many times faster than a loop, but a browser lacks it.
  if (typeof Buffer === 'undefined') return piece.every((byte) => byte === 0);
  return Buffer.compare(piece, BLANK.subarray(0, piece.length)) === 0;
}
