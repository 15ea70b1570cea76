// Places among the statements of a function.
import { type Block, type CFile, PlaceError } from './c-file.ts';
import { after, before, beforeToken, conditionalsAround, contains, insertAt } from './positions.ts';
import type { Edit, Line } from './text.ts';
import { isName } from './tokens.ts';

const DECLARATION_WORDS = new Set(
  `auto char const double enum extern float int long register short signed static struct typedef union unsigned void
   volatile _Bool _PROTOTYPE`.split(/\s+/),
);
const JUMPS = new Set(['break', 'continue', 'goto', 'return']);
const STATEMENT_WORDS = new Set([...JUMPS, 'case', 'do', 'else', 'sizeof', 'asm', '__asm__']);

/** Type names are not known here, but `a b` and `a *b` can only start declarations. */
export function startsDeclaration(file: CFile, index: number): boolean {
  const { text } = file.token(index);
  if (DECLARATION_WORDS.has(text)) return true;
  if (!isName(text) || STATEMENT_WORDS.has(text)) return false;
  let next = index + 1;
  if (file.token(next).text === '(') {
    return file.token(next + 1).text === '*' && file.token(file.closer(next) + 1).text === '(';
  }
  while (file.token(next).text === '*') next++;
  return isName(file.token(next).text);
}

/** The index after the `;` that ends the declaration or simple statement at `index`. */
function skipStatement(file: CFile, block: Block, index: number): number {
  const end = file.outerTokens(index, block.close).find((at) => file.token(at).text === ';');
  return end === undefined ? block.close : end + 1;
}

/** False for the body of an `if`, `else` or loop that has no braces. */
function standsAlone(file: CFile, index: number): boolean {
  return [';', '{', '}', ':'].includes(file.token(index - 1).text);
}

/** The index of the first token after the declarations that open a block. */
export function firstStatement(file: CFile, body: Block): number {
  let index = body.open + 1;
  while (index < body.close && startsDeclaration(file, index)) index = skipStatement(file, body, index);
  return index;
}

export function atStart(file: CFile, body: Block): number {
  return beforeToken(file, body, firstStatement(file, body));
}

function lastReturn(file: CFile, body: Block): number | undefined {
  const last = file.tokens.findLastIndex(({ text }, index) => text === 'return' && index < body.close);
  const unconditional = file.outerTokens(body.open + 1, body.close).includes(last) && standsAlone(file, last);
  return unconditional ? last : undefined;
}

/** When each branch of a conditional is just a return, the first one stands for them all. */
function firstAlternative(file: CFile, body: Block, index: number): number {
  const [conditional] = conditionalsAround(file, file.token(index).start, file.token(body.open).start);
  if (!conditional) return index;
  const first = file.tokens.findIndex(({ start }) => contains(conditional, start));
  let at = first;
  while (at < index && file.token(at).text === 'return') at = skipStatement(file, body, at);
  return at === index ? first : index;
}

export function beforeLastReturn(file: CFile, body: Block): number {
  const index = lastReturn(file, body);
  if (index === undefined) {
    throw new PlaceError(`${body.name.text} (${file.where(body.name.start)}) does not end in a return of its own`);
  }
  return beforeToken(file, body, firstAlternative(file, body, index));
}

/** Code after a closing return would never run, so it goes before that. */
export function atEnd(file: CFile, body: Block): number {
  const index = lastReturn(file, body);
  const endsInReturn = index !== undefined && skipStatement(file, body, index) === body.close;
  return endsInReturn ? beforeLastReturn(file, body) : beforeToken(file, body, body.close);
}

export function replaceBody(file: CFile, body: Block, lines: readonly Line[]): Edit {
  const open = file.token(body.open);
  const close = file.token(body.close);
  const [cut] = [...conditionalsAround(file, open.start), ...conditionalsAround(file, close.start)].filter(
    ({ branches }) => !branches.some((branch) => contains(branch, open.start) && contains(branch, close.start)),
  );
  if (cut) throw new PlaceError(`the conditional at ${file.where(cut.start)} holds only one of the body's braces`);
  return { start: after(file, open.end), end: before(file, close.start), insert: lines };
}

function outerSwitches(file: CFile, body: Block): Block[] {
  const switches: Block[] = [];
  for (let index = body.open; index < body.close; index++) {
    if (file.token(index).text !== 'switch') continue;
    const open = file.closer(index + 1) + 1;
    switches.push({ kind: 'switch', name: file.token(index), open, close: file.closer(open) });
    index = file.closer(open);
  }
  return switches;
}

/** New cases go before `default`, or first of all where that might catch a case that falls through. */
export function addCase(file: CFile, body: Block, lines: readonly Line[]): Edit {
  const block = file.only(outerSwitches(file, body), `switch in ${body.name.text}`);
  const outer = file.outerTokens(block.open + 1, block.close);
  const last = outer.find((index) => file.token(index).text === 'default') ?? block.close;
  const jump = outer.findLast((index) => index < last && JUMPS.has(file.token(index).text));
  const isUnconditional = (index: number): boolean =>
    conditionalsAround(file, file.token(index).start, file.token(block.open).start).length === 0;
  const followsJump = jump !== undefined && standsAlone(file, jump) && skipStatement(file, block, jump) === last;
  const isSafe = followsJump && isUnconditional(jump) && isUnconditional(last);
  return insertAt(isSafe ? beforeToken(file, block, last) : atStart(file, block), lines);
}
