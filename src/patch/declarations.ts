// The names that a C file declares.
import type { Block, CFile } from './c-file.ts';
import { firstStatement, startsDeclaration } from './statements.ts';
import { isName, type Token } from './tokens.ts';

export interface Declaration {
  readonly name: Token;
  /** A `prototype` (or an `extern`) only mentions what is defined elsewhere. */
  readonly kind: 'macro' | 'function' | 'variable' | 'type' | 'constant' | 'tag' | 'field' | 'local' | 'prototype';
  /** Whether the linker sees it. */
  readonly isPublic?: boolean;
  /** Whether a macro has parameters. */
  readonly takesArguments?: boolean;
  /** A field's struct. */
  readonly owner?: string;
}

const TAG_WORDS = ['struct', 'union', 'enum'];
const PRIVATE_WORDS = ['static', 'PRIVATE', 'FORWARD'];

/** The runs of outer tokens between separators. */
function split(file: CFile, indices: readonly number[], separator: string): number[][] {
  const runs: number[][] = [[]];
  for (const index of indices) {
    if (file.token(index).text === separator) runs.push([]);
    else runs.at(-1)?.push(index);
  }
  return runs.filter((run) => run.length > 0);
}

function inside(file: CFile, open: number): number[] {
  return file.outerTokens(open + 1, file.closer(open));
}

/** The index of the name in one declarator, such as `int *a[2] = ...`, `(*b)(void)` or `_PROTOTYPE(int c, (void))`. */
function declaredName(file: CFile, run: readonly number[]): number | undefined {
  const stop = run.find((index) => ['(', '[', '=', ':'].includes(file.token(index).text));
  if (stop !== undefined && file.token(stop).text === '(') {
    const wraps = file.token(stop - 1).text === '_PROTOTYPE' || file.token(stop + 1).text === '*';
    if (wraps) return declaredName(file, split(file, inside(file, stop), ',')[0] ?? []);
  }
  const last = run.findLast((index) => stop === undefined || index < stop);
  if (last === undefined || !isName(file.token(last).text)) return undefined;
  return TAG_WORDS.includes(file.token(last - 1).text) ? undefined : last;
}

function declaredNames(file: CFile, statement: readonly number[]): number[] {
  return split(file, statement, ',').flatMap((run) => declaredName(file, run) ?? []);
}

function namesIn(file: CFile, indices: readonly number[]): Token[] {
  return split(file, indices, ';').flatMap((statement) => declaredNames(file, statement).map((at) => file.token(at)));
}

/** The tag, and the fields or constants, of the struct, union or enum whose brace is at `open`. */
function members(file: CFile, open: number): Declaration[] {
  const previous = file.token(open - 1);
  const hasTag = TAG_WORDS.includes(file.token(open - 2).text);
  const word = hasTag ? file.token(open - 2).text : previous.text;
  if (!TAG_WORDS.includes(word)) return [];
  const owner = hasTag ? previous.text : file.where(previous.start);
  const kind = word === 'enum' ? 'constant' : 'field';
  const names = namesIn(file, inside(file, open)).map((name): Declaration => ({ name, kind, owner }));
  return hasTag ? [{ name: previous, kind: 'tag' }, ...names] : names;
}

function fileLevel(file: CFile, statement: readonly number[]): Declaration[] {
  const words = statement.map((index) => file.token(index).text);
  const isPublic = !words.some((word) => PRIVATE_WORDS.includes(word));
  const names = declaredNames(file, statement).map((index): Declaration => {
    const name = file.token(index);
    if (words.includes('typedef')) return { name, kind: 'type' };
    const next = file.token(index + 1).text;
    const isFunction = next === '(' || (next === ',' && words.includes('_PROTOTYPE'));
    return isFunction || words.includes('extern') ? { name, kind: 'prototype' } : { name, kind: 'variable', isPublic };
  });
  return [...names, ...statement.filter((at) => file.token(at).text === '{').flatMap((at) => members(file, at))];
}

/** A function itself, its parameters and the variables at the top of its body. */
function functionNames(file: CFile, body: Block, header: readonly number[]): Declaration[] {
  const isPublic = !header.some((index) => PRIVATE_WORDS.includes(file.token(index).text));
  const parameters = namesIn(file, inside(file, file.tokens.indexOf(body.name) + 1));
  const variables = namesIn(file, file.outerTokens(body.open + 1, firstStatement(file, body)));
  const locals = [...parameters, ...variables].map((name): Declaration => ({ name, kind: 'local' }));
  return [{ name: body.name, kind: 'function', isPublic }, ...locals];
}

/** A function's parameters, and what it declares at any depth. */
export function localNames(file: CFile, body: Block): string[] {
  const names = file.tokens.slice(file.tokens.indexOf(body.name), body.open);
  for (let index = body.open + 1; index < body.close; index++) {
    const startsStatement =
      [';', '{', '}'].includes(file.token(index - 1).text) || file.token(index - 2).text === 'for';
    if (!startsStatement || !startsDeclaration(file, index)) continue;
    const [statement = []] = split(file, file.outerTokens(index, body.close), ';');
    names.push(...fileLevel(file, statement).map(({ name }) => name));
    // The parameters of a prototype or of a pointer to a function are no uses either.
    const lists = statement.filter((at) => file.token(at).text === '(');
    const assigns = statement.find((at) => file.token(at).text === '=') ?? body.close;
    for (const at of lists.filter((open) => open < assigns)) names.push(...file.tokens.slice(at, file.closer(at)));
  }
  return names.map(({ text }) => text);
}

export function declarationsOf(file: CFile): Declaration[] {
  const declarations: Declaration[] = file.macros.map(({ name, takesArguments }) => ({
    name,
    kind: 'macro',
    takesArguments,
  }));
  let from = 0;
  for (const body of file.blocks.filter(({ kind }) => kind === 'function')) {
    const statements = split(file, file.outerTokens(from, file.tokens.indexOf(body.name) + 1), ';');
    declarations.push(...functionNames(file, body, statements.pop() ?? []));
    declarations.push(...statements.flatMap((statement) => fileLevel(file, statement)));
    from = body.close + 1;
  }
  const rest = split(file, file.outerTokens(from, file.tokens.length), ';');
  return [...declarations, ...rest.flatMap((statement) => fileLevel(file, statement))];
}
