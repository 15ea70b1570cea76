// Files as lines that remember where they came from. Text holds one character per byte, so any encoding survives.
import { InputError } from '../errors.ts';
import type { Origin } from './types.ts';

export interface Line {
  /** With its line end, which only a file's last line may lack. */
  readonly text: string;
  readonly origin: Origin;
}

/** Replaces the characters from `start` to `end` with whole lines, or with a piece of text inside one line. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly insert: readonly Line[] | string;
  /** Where a line that gets a piece of text is from afterwards, if not from the same place as before. */
  readonly origin?: Origin;
}

export function toText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

export function toBytes(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

export function splitLines(text: string, file: string): Line[] {
  return (text.match(/[^\n]*\n|[^\n]+/g) ?? []).map((line, index) => ({
    text: line,
    origin: { file, line: index + 1 },
  }));
}

export function joinLines(lines: readonly Line[]): string {
  return lines.map((line) => line.text).join('');
}

function withoutLineEnd(text: string): string {
  return text.replace(/\r?\n$/, '');
}

/** The line end that most of the file uses. */
export function lineEndOf(lines: readonly Line[]): string {
  const count = (ending: string): number => lines.filter(({ text }) => text.endsWith(ending)).length;
  return count('\r\n') * 2 > count('\n') ? '\r\n' : '\n';
}

export function withLineEnd(line: Line, lineEnd: string): Line {
  return { ...line, text: withoutLineEnd(line.text) + lineEnd };
}

export function originAt(lines: readonly Line[], offset: number): Origin {
  let end = 0;
  for (const { text, origin } of lines) {
    end += text.length;
    if (offset < end) return origin;
  }
  throw new RangeError(`offset ${offset} is past the last line`);
}

export function describeOrigin({ file, line }: Origin): string {
  return `${file}:${line}`;
}

export function errorAt(origin: Origin, message: string): InputError {
  return new InputError(`${describeOrigin(origin)}: ${message}`);
}

/** The lines between two offsets. Whole lines keep their identity, which is how diffs find them again. */
function sliceLines(lines: readonly Line[], start: number, end = Number.POSITIVE_INFINITY): Line[] {
  const slice: Line[] = [];
  let offset = 0;
  for (const line of lines) {
    const text = line.text.slice(Math.max(start - offset, 0), Math.max(end - offset, 0));
    if (text) slice.push(text.length === line.text.length ? line : { ...line, text });
    offset += line.text.length;
  }
  return slice;
}

export function applyEdit(lines: readonly Line[], { start, end, insert, origin }: Edit): Line[] {
  const before = sliceLines(lines, 0, start);
  const after = sliceLines(lines, end);
  const cut = before.at(-1)?.text.endsWith('\n') === false ? before.pop() : undefined;
  if (typeof insert === 'string') {
    if (!cut) throw new Error('a piece of text must follow something on its line');
    const text = cut.text + insert + (after.shift()?.text ?? '');
    return [...before, { text, origin: origin ?? cut.origin }, ...after];
  }
  const lineEnd = lineEndOf(lines);
  if (cut) before.push({ ...cut, text: cut.text + lineEnd });
  return [...before, ...insert.map((line) => withLineEnd(line, lineEnd)), ...after];
}
