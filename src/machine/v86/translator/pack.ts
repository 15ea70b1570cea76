// Translations as bytes, so that a later machine can start with them. They fit any guest that has the same code.
import { fingerprint } from '../../fingerprint.ts';
import { ADDRESS } from '../layout.ts';
import { EXIT, MODE, TABLE } from './tables.ts';

export interface Translation {
  readonly eip: number;
  readonly mode: number;
  /** The guest's bytes that it was made from, or the first four if those are fewer. */
  readonly code: Uint8Array;
  /** How many of them it rests on. */
  readonly length: number;
  /** Empty for code that has to be interpreted. */
  readonly body: Uint8Array;
}

/** eip, mode, length, and the sizes of the code and the body that follow. */
const HEAD_BYTES = 20;

/** A pack starts with this word. Translations have these numbers in them, so those of another layout would do harm. */
const LAYOUT = fingerprint(new TextEncoder().encode(`${JSON.stringify([ADDRESS, TABLE, MODE, EXIT])}   `));
const LAYOUT_BYTES = 4;

const sizeOf = ({ code, body }: Translation): number => HEAD_BYTES + code.length + body.length;

/** If they do not all fit in `room` bytes, the first are left out. */
export function pack(translations: readonly Translation[], room: number): Uint8Array {
  let size = translations.reduce((sum, one) => sum + sizeOf(one), LAYOUT_BYTES);
  const kept = translations.filter((one) => {
    if (size <= room) return true;
    size -= sizeOf(one);
    return false;
  });
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, LAYOUT, true);
  let at = LAYOUT_BYTES;
  for (const translation of kept) {
    const { eip, mode, length, code, body } = translation;
    for (const [index, word] of [eip, mode, length, code.length, body.length].entries()) {
      view.setInt32(at + 4 * index, word, true);
    }
    bytes.set(code, at + HEAD_BYTES);
    bytes.set(body, at + HEAD_BYTES + code.length);
    at += sizeOf(translation);
  }
  return bytes;
}

/** A pack of another layout counts as empty. */
export function unpack(bytes: Uint8Array): Translation[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const translations: Translation[] = [];
  if (bytes.length < LAYOUT_BYTES || view.getUint32(0, true) !== LAYOUT) return translations;
  for (let at = LAYOUT_BYTES; at < bytes.length; ) {
    const word = (index: number): number => view.getInt32(at + 4 * index, true);
    const bodyAt = at + HEAD_BYTES + word(3);
    const [code, body] = [bytes.subarray(at + HEAD_BYTES, bodyAt), bytes.subarray(bodyAt, bodyAt + word(4))];
    translations.push({ eip: word(0), mode: word(1), length: word(2), code, body });
    at = bodyAt + body.length;
  }
  return translations;
}
