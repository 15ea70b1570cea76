// Initialised arrays: how many entries they have, and adding more.
import { type Block, type CFile, PlaceError } from './c-file.ts';
import { evaluate, type Value } from './expression.ts';
import { beforeToken, conditionalsAround, contains, insertAt } from './positions.ts';
import type { Edit, Line } from './text.ts';
import type { Token } from './tokens.ts';

/** The table's own tokens in two builds: one where every undecided condition holds, and one where none does. */
function builds(file: CFile, table: Block): number[][] {
  const from = file.token(table.open).start;
  const indices = file.outerTokens(table.open + 1, table.close);
  return [true, false].map((holds) =>
    indices.filter((index) => {
      const { start } = file.token(index);
      return conditionalsAround(file, start, from).every(({ branches }) => {
        const possible = branches.filter((branch) => branch.compiled !== 'no');
        const taken = holds ? possible[0] : possible.find((branch) => branch.isLastResort);
        return taken !== undefined && contains(taken, start);
      });
    }),
  );
}

function entryStarts(file: CFile, indices: readonly number[]): number[] {
  return indices.filter((_, at) => at === 0 || file.token(indices[at - 1] ?? 0).text === ',');
}

/** The first token of each entry, in the build where no undecided condition holds. */
export function entriesOf(file: CFile, table: Block): Token[] {
  return entryStarts(file, builds(file, table)[1] ?? []).map((index) => file.token(index));
}

/** Whether entries name their own index, as in `[FORK] = do_fork`. */
export function hasDesignators(file: CFile, table: Block): boolean {
  return entryStarts(file, file.outerTokens(table.open + 1, table.close)).some((at) => file.token(at).text === '[');
}

/** The index that one more entry would get. */
export function nextIndex(file: CFile, table: Block, lookUp: (name: string) => Value): number {
  const [length, otherLength] = builds(file, table).map((indices) =>
    entryStarts(file, indices).reduce((next: Value, at) => {
      const designator = file.token(at).text === '[' ? file.tokens.slice(at + 1, file.closer(at)) : undefined;
      const index = designator ? evaluate(designator, lookUp) : next;
      return index === undefined ? undefined : index + 1;
    }, 0),
  );
  if (length !== undefined && length === otherLength) return length;
  throw new PlaceError(`the length of ${table.name.text} (${file.where(table.name.start)}) depends on other macros`);
}

/** The edits, last in the file first. The entry before the new ones gets a comma if it has none. */
export function appendToTable(file: CFile, table: Block, lines: readonly Line[]): Edit[] {
  const position = beforeToken(file, table, table.close);
  const lastTokens = builds(file, table).map((indices) => file.token(file.closer(indices.at(-1) ?? -1)));
  const unfinished = lastTokens.filter(({ text }) => text !== ',' && text !== '');
  const [first, second] = unfinished;
  if (first && second && first !== second && lines[0]) {
    return [insertAt(position, [{ ...lines[0], text: '\t,' }, ...lines])];
  }
  return [insertAt(position, lines), ...(first ? [{ start: first.end, end: first.end, insert: ',' }] : [])];
}
