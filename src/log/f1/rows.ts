// Tells what each line of a paste is, and reads those that are rows of an F1 dump.
import { InputError } from '../../errors.ts';
import {
  fits,
  headingOf,
  isStockColumn,
  type Layout,
  layoutFrom,
  likeliestLayouts,
  sizePlaces,
  type Word,
  wordsOf,
} from './columns.ts';

export interface Row {
  /** The same for a process in every dump. */
  readonly key: string;
  readonly pid: number;
  /** A task or a server. */
  readonly system: boolean;
  /** Treat it as text. */
  readonly command: string;
  /** The command and what stands around it. */
  readonly lastWords: readonly string[];
  /** User and system time since it began. */
  readonly ticks: number;
  /** Undefined if the dump does not show the flags. */
  readonly ready: boolean | undefined;
  /** The added columns by their headings, in lower case. Those without one are numbered from 1. */
  readonly columns: ReadonlyMap<string, string>;
}

export type Line = { readonly number: number } & (
  | { readonly kind: 'heading' | 'more' }
  | { readonly kind: 'row'; readonly row: Row }
  | { readonly kind: 'damaged'; readonly text: string }
);

/** Longer lines are no part of a dump, and would only make the patterns slow. */
export const LONGEST_LINE = 400;
const SCREEN_WIDTH = 80;
/** The cursor goes back to the start of this line, so typing may have overwritten some of it. */
const MORE = /[-–—]more[-–—]|ore--\s*$/;
/** Some of a row's sizes, or its first three fields at their widths. */
const PART_OF_ROW = /\d\s+\d+K(\s|$)|\dK\s+\d+K(\s|$)|^[ (\d-]{4}[\d)] [ \da-f]{4}[\da-f] [ \da-f]{5}[\da-f]( |$)/;

interface Candidate {
  readonly number: number;
  readonly text: string;
  readonly words: readonly Word[];
}

/** Added columns can make a line wider than the screen, which continues it on the next. */
function unwrapped(lines: readonly string[]): string[] {
  const joined = lines.map((line) => (line.length > LONGEST_LINE ? '' : line));
  const goesOn = (index: number): boolean => {
    const next = joined[index + 1] ?? '';
    const ownLine = /^[#*$]( |$)/.test(next) || MORE.test(next) || PART_OF_ROW.test(next);
    return next.trim() !== '' && next.trim().length <= SCREEN_WIDTH / 2 && !ownLine;
  };
  const wide = joined.some(
    (line, index) => [SCREEN_WIDTH - 1, SCREEN_WIDTH].includes(line.length) && headingOf(line) && goesOn(index),
  );
  for (const [index, line] of joined.entries()) {
    const full = wide && (headingOf(line) || (line.length === SCREEN_WIDTH && PART_OF_ROW.test(line)));
    const lacksCommand = line.length > SCREEN_WIDTH - 10 && /\dK\s*(MM|FS|ANY)?\s*$/.test(line);
    if (!(full || lacksCommand) || !goesOn(index)) continue;
    joined[index] = line.padEnd(SCREEN_WIDTH) + joined[index + 1];
    joined[index + 1] = '';
  }
  return joined;
}

/** Names the words from `recv` on. Where the heading does not fit them, the command is the first that could be one. */
function lastNames(
  words: readonly string[],
  heading: readonly string[],
  ready: boolean | undefined,
): readonly string[] {
  const named = heading.slice(layoutFrom(heading).length);
  const withoutPartner = named.filter((name) => name !== 'recv');
  if (named.includes('command') && words.length === named.length && !ready) return named;
  const partner = !ready && words.length > 1 && /^(S:)?(MM|FS|ANY)$/.test(words[0] ?? '');
  if (named.includes('command') && words.length === withoutPartner.length && !partner) return withoutPartner;
  const command = words.findIndex((word, at) => /[a-z]/i.test(word) && !(at === 0 && partner));
  return words.map((_, at) =>
    at === Math.max(command, Number(partner)) ? 'command' : at === 0 && partner ? 'recv' : '',
  );
}

function rowOf({ words }: Candidate, layout: Layout, heading: readonly string[]): Row | undefined {
  const texts = words.map(({ text }) => text);
  const flag = texts[layout.indexOf('flag')];
  const ready = flag === undefined ? undefined : Number.parseInt(flag, 16) === 0;
  const lastWords = texts.slice(layout.length);
  const names = [...layout, ...lastNames(lastWords, heading, ready)];
  const field = (name: string): string => texts[names.indexOf(name)] ?? '';
  const command = field('command').replace(/.*\/(?=.)/, '');
  const pid = Number(field('pid').replace(/[()\s]/g, ''));
  // Before 2.0.3, tasks and servers show their slots without parentheses, so FS is 1, as init is.
  const system = field('pid').startsWith('(') || pid <= 0 || (pid === 1 && command === 'FS');
  if (!command && !system) return undefined;

  let unnamed = 0;
  const columns = new Map(
    names.flatMap((name, at) => (isStockColumn(name) ? [] : [[name || String(++unnamed), texts[at] ?? ''] as const])),
  );
  const ticks = Number(field('user')) + Number(field('sys'));
  return { key: system ? `(${pid})` : `${pid}`, pid, system, command, lastWords, ticks, ready, columns };
}

/** Rows that the heading does not describe are told by their widths, all those of one shape together. */
function guessedRows(
  candidates: readonly Candidate[],
  heading: readonly string[] | undefined,
): Map<number, Row | undefined> {
  const shapes = new Map<string, Candidate[]>();
  for (const candidate of candidates) {
    const sizes = sizePlaces(candidate.words);
    if (!sizes || likeliestLayouts([candidate.words], sizes).length === 0) continue;
    if (!shapes.has(`${sizes}`)) shapes.set(`${sizes}`, []);
    shapes.get(`${sizes}`)?.push(candidate);
  }
  const rows = new Map<number, Row | undefined>();
  for (const [shape, alike] of shapes) {
    const words = alike.map((candidate) => candidate.words);
    const [layout, ...others] = likeliestLayouts(words, shape.split(',').map(Number));
    const differs = (other: Layout): boolean =>
      ['user', 'sys'].some((name) => other.indexOf(name) !== layout?.indexOf(name));
    // A heading that lacks a name for what stands before a row, such as a line number, still says how the row goes on.
    const headingHolds =
      heading &&
      layout?.slice(layout.indexOf('pid')).every(Boolean) &&
      words.flat().every(({ text, width }) => width <= text.length + 1);
    if (!layout || (others.some(differs) && !headingHolds)) {
      const cure = 'paste a heading that has one word for each column';
      throw new InputError(
        `line ${alike[0]?.number} has added columns, and it is not clear which are the times; ${cure}`,
      );
    }
    for (const candidate of alike) rows.set(candidate.number, rowOf(candidate, layout, heading ?? []));
  }
  return rows;
}

/** The lines that belong to dumps, in order. One kernel has one heading, so it also describes the rows above it. */
export function readLines(pasted: readonly string[]): Line[] {
  const texts = unwrapped(pasted);
  const headings = texts.map((text) => (/pid/i.test(text) ? headingOf(text) : undefined));
  let heading = headings.find(Boolean);
  const lines: Line[] = [];
  const odd: Candidate[] = [];
  for (const [index, text] of texts.entries()) {
    const number = index + 1;
    heading = headings[index] ?? heading;
    if (MORE.test(text)) lines.push({ kind: 'more', number });
    if (headings[index]) lines.push({ kind: 'heading', number });
    if (headings[index] || !(heading || PART_OF_ROW.test(text))) continue;
    const candidate = { number, text, words: wordsOf(text) };
    const layout = heading && layoutFrom(heading);
    const row = heading && layout && fits(candidate.words, layout) && rowOf(candidate, layout, heading);
    if (row) lines.push({ kind: 'row', number, row });
    else if (PART_OF_ROW.test(text)) odd.push(candidate);
  }
  const guessed = guessedRows(odd, heading);
  const others = odd.map(({ number, text }): Line => {
    const row = guessed.get(number);
    return row ? { kind: 'row', number, row } : { kind: 'damaged', number, text: text.trim() };
  });
  return [...lines, ...others].sort((a, b) => a.number - b.number);
}
