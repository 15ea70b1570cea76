// Puts pasted rows together into whole dumps. One dump may take several pages, and pasted screens overlap.
import { InputError } from '../../errors.ts';
import { listed } from '../../judge/numbers.ts';
import type { Line, Row } from './rows.ts';

type RowLine = Extract<Line, { kind: 'row' }>;

/** What one press of F1 printed, or as much of it as was pasted. */
interface Page {
  readonly line: number;
  readonly rows: Map<string, Row>;
  more: boolean;
}

export interface Dump {
  /** Where it begins in the paste. */
  readonly line: number;
  readonly rows: readonly Row[];
  /** The keys of each page's rows. The pages were printed at different times. */
  readonly pages: readonly ReadonlySet<string>[];
  /** Whether its last page is there. */
  readonly whole: boolean;
}

/** Tasks, servers and init come first in a dump, in that order. */
function rank({ system, pid }: Row): number {
  return system ? 0 : Math.min(pid, 2);
}

/** A page whose heading has scrolled off shows by its rows, or by the gap before them. */
function beginsPage(row: Row, number: number, before: readonly RowLine[]): boolean {
  const [earlier, last] = [before.at(-2), before.at(-1)];
  if (!last || rank(row) < rank(last.row)) return true;
  // Some pastes have an empty line after every line.
  return number - last.number > (earlier ? last.number - earlier.number : 2);
}

function pagesOf(lines: readonly Line[]): Page[] {
  const pages: Page[] = [];
  let open: Page | undefined;
  let before: RowLine[] = [];
  for (const line of lines) {
    if (line.kind === 'more' && open) open.more = true;
    if (line.kind === 'more' || line.kind === 'heading') open = undefined;
    if (line.kind !== 'row') continue;
    if (!open || open.rows.has(line.row.key) || beginsPage(line.row, line.number, before)) {
      before = [];
      open = { line: line.number, rows: new Map(), more: false };
      pages.push(open);
    }
    open.rows.set(line.row.key, line.row);
    before.push(line);
  }
  return pages;
}

/** A screen still shows the end of the one before it. Such a page says nothing new, though it may be the first to say "more". */
function withoutRepeats(pages: readonly Page[]): Page[] {
  const kept: Page[] = [];
  for (const page of pages) {
    const last = kept.at(-1);
    const repeats = last && [...page.rows.values()].every(({ key, ticks }) => last.rows.get(key)?.ticks === ticks);
    if (repeats) last.more ||= page.more;
    else kept.push(page);
  }
  return kept;
}

function sharesRows(page: Page, others: readonly Page[]): boolean {
  return others.some(({ rows }) => [...page.rows.keys()].some((key) => rows.has(key)));
}

function dumpOf(pages: readonly Page[]): Dump {
  return {
    line: pages[0]?.line ?? 0,
    rows: pages.flatMap(({ rows }) => [...rows.values()]),
    pages: pages.map(({ rows }) => new Set(rows.keys())),
    whole: pages.some(({ more }) => !more),
  };
}

/** In the order of the paste. They are gathered from its end, because it may begin in the middle of one. */
export function readDumps(lines: readonly Line[]): Dump[] {
  const pages = withoutRepeats(pagesOf(lines));
  const dumps: Page[][] = [];
  let later: Page[] = [];
  for (const [index, page] of [...pages.entries()].reverse()) {
    const hasStart = [...(later[0]?.rows.values() ?? [])].some(({ system }) => system);
    const hasEnd = later.some(({ more }) => !more);
    // F1 goes round, so a last page and the first page after it make a dump too, if that is all there is.
    const endsEarlierDump = !page.more && (hasEnd ? hasStart : index > 0);
    if (later.length === 0 || endsEarlierDump || sharesRows(page, later)) {
      later = [];
      dumps.push(later);
    }
    later.unshift(page);
  }
  return dumps.reverse().map(dumpOf);
}

/** The dumps up to the latest whole one, and notes on what cannot be used. A row that it needs must be whole too. */
export function usableDumps(lines: readonly Line[]): { dumps: Dump[]; notes: string[] } {
  const all = readDumps(lines);
  const dumps = all.filter(({ whole }) => whole);
  const damaged = lines.filter((line) => line.kind === 'damaged');
  const [latest, cutOff] = [dumps.at(-1), all.filter(({ whole }) => !whole)];
  const start = lines.findLast(({ kind, number }) => kind === 'heading' && number < (latest?.line ?? Infinity));
  const from =
    start && !dumps.some(({ line }) => line > start.number && line < (latest?.line ?? 0)) ? start.number : latest?.line;
  const fatal = damaged.find(({ number }) => number > (from ?? 0));
  if (fatal) throw new InputError(`line ${fatal.number} is a damaged or cut-off row of an F1 dump: ${fatal.text}`);
  if (all.length === 0) throw new InputError('the F1 dump has a heading but no rows');
  if (!latest) throw new InputError('the F1 dump is cut off at "--more--"; press F1 again and paste that page too');
  const numbers = listed(damaged.map(({ number }) => number));
  return {
    dumps,
    notes: [
      ...(latest.rows.some((row) => rank(row) < 2)
        ? []
        : [`The dump lacks its first rows, above line ${latest.line}.`]),
      ...(damaged.length > 0 ? [`A damaged or cut-off row is left out, at line ${numbers}.`] : []),
      ...cutOff.map(({ line }) => `The dump from line ${line} is left out: it lacks its page after "--more--".`),
    ],
  };
}
