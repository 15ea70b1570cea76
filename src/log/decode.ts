// Turns a log, however it was saved, into plain lines.
import { InputError } from '../errors.ts';

export const MAX_LOG_BYTES = 64 * 1024 * 1024;
const ESC = '\u001b';
/** Colour, cursor and window-title codes. CI logs and `cat -v` spell the escape character out. */
const TERMINAL_CODE = new RegExp(
  `(?:${ESC}|\\^\\[|\u241b)(?:\\[[0-?]*[ -/]*[@-~]|\\][^\u0007${ESC}\n]*\u0007?|[()][0-9A-B]|[=>\\\\])`,
  'g',
);

export function refuseLargeLog(bytes: number): void {
  if (bytes > MAX_LOG_BYTES) throw new InputError(`the log is over the limit of ${MAX_LOG_BYTES / 1024 / 1024} MB`);
}

/** A log is ASCII, so with or without a byte-order mark, UTF-16 shows by its zero bytes. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 4096);
  const mostlyZero = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length > sample.length / 4;
  if (mostlyZero(0) === mostlyZero(1)) return 'utf-8';
  return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

export function logLines(log: string | Uint8Array): string[] {
  refuseLargeLog(log.length);
  const text = typeof log === 'string' ? log : new TextDecoder(encodingOf(log)).decode(log);
  return text
    .replace(TERMINAL_CODE, '')
    .replace(/[\0\ufeff\u200b]/g, '')
    .replaceAll('\u00a0', ' ')
    .split(/\r*\n|\r/);
}
