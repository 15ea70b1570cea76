// Text as editors save it: with or without a byte-order mark, in UTF-8, UTF-16 or Latin-2, with any line ends.

const SAMPLE_BYTES = 256;

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function hasUtf8Mark(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
}

const [LF, CR, CTRL_Z] = [0x0a, 0x0d, 0x1a];

/**
 * The bytes as a compiler should get them: UTF-16 becomes UTF-8, other encodings stay, every line ends in LF, and
 * byte-order marks and the Ctrl-Z of DOS editors are gone.
 */
export function plainBytes(saved: Uint8Array): Uint8Array {
  const encoding = utf16Encoding(saved);
  const bytes = encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(saved)) : saved;
  let start = 0;
  while (hasUtf8Mark(bytes, start)) start += 3;
  const text = bytes.subarray(start, bytes.length - Number(bytes.at(-1) === CTRL_Z));
  if (!text.includes(CR)) return text;

  const plain = new Uint8Array(text.length);
  let length = 0;
  let returns = 0;
  for (const byte of text) {
    if (byte === LF) length -= returns;
    plain[length++] = byte === CR ? LF : byte;
    returns = byte === CR ? returns + 1 : 0;
  }
  return plain.subarray(0, length);
}

/** What is not UTF-8 is read as Latin-2, or as its Windows variant if it has bytes that only that one prints. */
export function decodeText(saved: Uint8Array): string {
  const bytes = plainBytes(saved);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(bytes.some((byte) => byte >> 5 === 4) ? 'windows-1250' : 'iso-8859-2').decode(bytes);
  }
}
