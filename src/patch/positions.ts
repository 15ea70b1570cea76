// Turns "before this token" into an offset where whole lines can go: outside comments and unrelated conditionals.
import { type Block, type CFile, PlaceError } from './c-file.ts';
import type { Conditional } from './conditionals.ts';
import type { Edit, Line } from './text.ts';
import type { Span } from './tokens.ts';

export function contains({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end;
}

export function insertAt(offset: number, lines: readonly Line[]): Edit {
  return { start: offset, end: offset, insert: lines };
}

function lineStart(file: CFile, offset: number): number {
  return offset === 0 ? 0 : file.text.lastIndexOf('\n', offset - 1) + 1;
}

/** The start of the line if only blanks lead up to `offset`; otherwise the line has to be split there. */
export function before(file: CFile, offset: number): number {
  const start = lineStart(file, offset);
  return file.text.slice(start, offset).trim() === '' ? start : offset;
}

/** The start of the next line if only blanks and comments follow `offset`; otherwise `offset`. */
export function after(file: CFile, offset: number): number {
  const rest = /(?:[ \t\r]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*)*\n/y;
  rest.lastIndex = offset;
  return rest.test(file.text) ? rest.lastIndex : offset;
}

/** Like `before`, but a comment that opens the paragraph stays with the code that it describes. */
function beforeParagraph(file: CFile, offset: number): number {
  const comment = file.comments.findLast(({ end }) => end <= offset);
  if (comment && /^[ \t\r]*\n[ \t]*$/.test(file.text.slice(comment.end, offset))) {
    const start = before(file, comment.start);
    if (/\n[ \t\r]*\n$/.test(file.text.slice(0, start))) return start;
  }
  return before(file, offset);
}

/** The conditionals around `offset` that begin after `from`, outermost first. */
export function conditionalsAround(file: CFile, offset: number, from = -1): Conditional[] {
  return file.conditionals.filter((conditional) => conditional.start > from && contains(conditional, offset));
}

/**
 * Where lines go so that they run just before a token of a block, in every build. A conditional that the token
 * opens is stepped out of. In the middle of one, only a branch that every i386 build compiles will do.
 */
export function beforeToken(file: CFile, block: Block, index: number): number {
  const { start } = file.token(index);
  for (const conditional of conditionalsAround(file, start, file.token(block.open).start)) {
    if (file.token(index - 1).start < conditional.start) return beforeParagraph(file, conditional.start);
    if (conditional.branches.find((branch) => contains(branch, start))?.compiled !== 'yes') {
      throw new PlaceError(`the place depends on the conditional at ${file.where(conditional.start)}`);
    }
  }
  return index === block.close ? before(file, start) : beforeParagraph(file, start);
}
