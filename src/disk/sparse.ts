// Copies of disk images. Most of one is zeros, and memory that is never written costs the host nothing.

const PIECE_BYTES = 1 << 16;

function isBlank(piece: Uint8Array): boolean {
  if (piece.byteOffset % 4 !== 0 || piece.length % 4 !== 0) return false;
  const words = new Int32Array(piece.buffer, piece.byteOffset, piece.length / 4);
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) return false;
  return true;
}

/** `size` may be more than the image's. */
export function sparseCopy(image: Uint8Array, size = image.length): Uint8Array {
  const copy = new Uint8Array(size);
  for (let at = 0; at < image.length; at += PIECE_BYTES) {
    const piece = image.subarray(at, at + PIECE_BYTES);
    if (!isBlank(piece)) copy.set(piece, at);
  }
  return copy;
}
