// Finds out which word of a row of an F1 dump is what, though students add columns anywhere.

export interface Word {
  readonly text: string;
  /** With the blanks before it. */
  readonly width: number;
}

/** The words' names, in order, as far as the last that every row has. An added column without a heading is ''. */
export type Layout = readonly string[];

const WORD = /\(\s*-?\d+\s*\)|\[[^\s\]]*\]|[^\s(]+(?=\(\s*-?\d+\s*\))|\S+/g;
const ID = /^(\(\s*-?\d+\s*\)|-?\d{1,10})$/;
const HEX = /^[0-9a-f]+$/i;
const TICKS = /^\d{1,10}$/;
export const SIZE = /^\d+K$/i;
/** What MINIX 2 prints before the sizes, and how wide. */
const FRONT = [
  { name: 'pid', pattern: ID, widths: [5, 6] },
  { name: 'pc', pattern: HEX, widths: [6] },
  { name: 'sp', pattern: HEX, widths: [7] },
  { name: 'flag', pattern: HEX, widths: [3] },
  { name: 'user', pattern: TICKS, widths: [8] },
  { name: 'sys', pattern: TICKS, widths: [8] },
];
const SIZES = ['text', 'data', 'size'];
const PATTERNS = new Map([
  ...FRONT.map(({ name, pattern }) => [name, pattern] as const),
  ...SIZES.map((name) => [name, SIZE] as const),
]);
/** More words than this before the sizes are no row. */
const MOST_FRONT_WORDS = 14;

export function isStockColumn(name: string): boolean {
  return PATTERNS.has(name) || name === 'recv' || name === 'command';
}

export function wordsOf(line: string): Word[] {
  let end = 0;
  return [...line.matchAll(WORD)].map(({ 0: text, index }) => {
    const width = index + text.length - end;
    end += width;
    return { text, width };
  });
}

/** A heading's names without their dashes. A word processor may have made long dashes of them. */
export function headingOf(line: string): string[] | undefined {
  const names = wordsOf(line.toLowerCase().replace(/[-–—]+/g, ' ')).map(({ text }) => text);
  const [pid, user, sys] = ['pid', 'user', 'sys'].map((name) => names.indexOf(name));
  if (pid === -1 || user === -1 || sys === -1 || !/[-–—]pid\b/i.test(line)) return undefined;
  return wordsOf(line.toLowerCase()).map(({ text }) => text.replace(/^[-–—]+|[-–—]+$/g, ''));
}

export function fits(words: readonly Word[], layout: Layout): boolean {
  return (
    words.length >= layout.length && layout.every((name, at) => PATTERNS.get(name)?.test(words[at]?.text ?? '') ?? true)
  );
}

/** `recv` is blank in most rows, so words can be counted from the left only up to it. */
export function layoutFrom(heading: readonly string[]): Layout {
  const end = heading.findIndex((name) => name === 'recv' || name === 'command');
  return end < 0 ? heading.slice(0, heading.findLastIndex((name) => PATTERNS.has(name)) + 1) : heading.slice(0, end);
}

/** Where a row's three sizes are, if it has them. Rows for which this is the same have the same layout. */
export function sizePlaces(words: readonly Word[]): number[] | undefined {
  const places = [...words.keys()].filter((at) => SIZE.test(words[at]?.text ?? '')).slice(0, SIZES.length);
  const [first = 0] = places;
  return places.length === SIZES.length && first >= FRONT.length && first <= MOST_FRONT_WORDS ? places : undefined;
}

function* choices(count: number, from: number, below: number): Generator<number[]> {
  if (count === 0) yield [];
  for (let first = from; count > 0 && first + count <= below; first++) {
    for (const rest of choices(count - 1, first + 1, below)) yield [first, ...rest];
  }
}

/**
 * For rows that no heading describes: the layouts under which most fields have their usual width.
 * The first keeps the fields furthest to the right. If there are several, the rows do not tell.
 */
export function likeliestLayouts(rows: readonly (readonly Word[])[], sizes: readonly number[]): Layout[] {
  const scores = FRONT.map(({ pattern, widths }) =>
    Array.from({ length: sizes[0] ?? 0 }, (_, at) => {
      const words = rows.map((row) => row[at] as Word);
      if (!words.every(({ text }) => pattern.test(text))) return -Infinity;
      return words.filter(({ text, width }) => widths.includes(width) || text.startsWith('(')).length;
    }),
  );
  const ranked = [...choices(FRONT.length, 0, sizes[0] ?? 0)].map((places) => ({
    places,
    score: places.reduce((total, at, field) => total + (scores[field]?.[at] ?? 0), 0),
  }));
  const best = Math.max(0, ...ranked.map(({ score }) => score));
  return ranked
    .filter(({ score }) => score === best)
    .reverse()
    .map(({ places }) =>
      Array.from(
        { length: (sizes.at(-1) ?? 0) + 1 },
        (_, at) => FRONT[places.indexOf(at)]?.name ?? SIZES[sizes.indexOf(at)] ?? '',
      ),
    );
}
