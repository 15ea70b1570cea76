// From an address in stock's code to a place in the user's sources, as closely as the files on the disk can tell.
import { CFile } from '../../../patch/c-file.ts';
import { describeOrigin, originAt, splitLines } from '../../../patch/text.ts';
import type { GuestDisk } from '../../guest-disk.ts';
import type { Call } from '../types.ts';
import { readOrigins, type SourceOrigin } from './origins.ts';
import { type Routine, STAB } from './program.ts';

const MOST_RANGES = 3;

/** Such as `a.patch:4-5, a.patch:9`. */
function ranges(origins: readonly SourceOrigin[]): string {
  const found: { first: SourceOrigin; last: number }[] = [];
  for (const origin of origins) {
    const open = found.at(-1);
    if (open?.first.file === origin.file && origin.line - open.last <= 2 && origin.line > open.last)
      open.last = origin.line;
    else found.push({ first: origin, last: origin.line });
  }
  const texts = found.map(({ first, last }) => describeOrigin(first) + (last > first.line ? `-${last}` : ''));
  return [...texts.slice(0, MOST_RANGES), ...(texts.length > MOST_RANGES ? ['...'] : [])].join(', ');
}

export function readCFile(disk: GuestDisk, path: string): CFile | undefined {
  if (disk.stat(path)?.kind !== 'file') return undefined;
  return new CFile(splitLines(new TextDecoder('latin1').decode(disk.readFile(path)), path));
}

export class Places {
  readonly #files = new Map<string, CFile | undefined>();
  readonly #originOf: ReturnType<typeof readOrigins>;

  constructor(private readonly disk: GuestDisk) {
    this.#originOf = readOrigins(disk);
  }

  /** `callee` is the function that was called from this address. */
  callAt({ name, address: start, unit }: Routine, address: number, callee: string | undefined): Call {
    if (!unit) return { name };
    const exactly = (line: number): Call => ({ name, place: describeOrigin(this.#originOf(unit.source, line)) });
    const noted = unit.stabs.findLast(({ stab, value }) => stab === STAB.line && value >= start && value <= address);
    if (noted) return exactly(noted.line);

    if (!this.#files.has(unit.source)) this.#files.set(unit.source, readCFile(this.disk, unit.source));
    const file = this.#files.get(unit.source);
    const body = file?.blocks.find((block) => block.kind === 'function' && block.name.text === name);
    if (!file || !body) return { name };
    const lineOf = ({ start: offset }: { start: number }): number => originAt(file.lines, offset).line;
    const tokens = file.tokens.slice(body.open + 1, body.close);
    const [call, another] = tokens.filter(({ text }) => text === callee);
    if (call && !another) return exactly(lineOf(call));

    const own = [...new Set(tokens.map(lineOf))]
      .map((line) => this.#originOf(unit.source, line))
      .filter(({ isNew }) => isNew);
    const head = this.#originOf(unit.source, lineOf(body.name));
    const changed = own.length > 0 && !head.isNew ? `, changed at ${ranges(own)}` : '';
    return { name, place: `after ${describeOrigin(head)}${changed}`, rough: true };
  }
}
