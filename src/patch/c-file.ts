// One C file, parsed just far enough to find its functions, structs, tables and macros.
import { type Conditional, preprocess } from './conditionals.ts';
import { evaluate, type Value } from './expression.ts';
import { describeOrigin, joinLines, type Line, originAt } from './text.ts';
import { type Directive, isName, lex, type Token } from './tokens.ts';

/** A place that is missing or ambiguous. The caller adds which patch asked for it, and in which file. */
export class PlaceError extends Error {}

/** Something in braces. `open` and `close` index the file's tokens. */
export interface Block {
  readonly kind: 'function' | 'struct' | 'table' | 'switch';
  readonly name: Token;
  readonly open: number;
  readonly close: number;
}

export interface Macro {
  readonly name: Token;
  readonly value: readonly Token[];
  readonly takesArguments: boolean;
  readonly directive: Directive;
}

/** Each kind of bracket pairs up by itself, so a missing `)` stays the compiler's to report. */
function pairBrackets(tokens: readonly Token[]): { pairs: Map<number, number>; unclosedBrace: number | undefined } {
  const pairs = new Map<number, number>();
  const open: [number[], number[], number[]] = [[], [], []];
  tokens.forEach(({ text }, index) => {
    const kind = text.length === 1 ? '{([})]'.indexOf(text) : -1;
    if (kind < 0) return;
    if (kind < open.length) open[kind]?.push(index);
    else pairs.set(open[kind - open.length]?.pop() ?? -1, index);
  });
  pairs.delete(-1);
  return { pairs, unclosedBrace: open[0][0] };
}

export class CFile {
  readonly lines: readonly Line[];
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  readonly directives: readonly Directive[];
  readonly conditionals: readonly Conditional[];
  readonly guardEnd: number | undefined;
  readonly macros: readonly Macro[];
  /** The functions, structs and tables at file level. */
  readonly blocks: readonly Block[];
  /** The outermost { that has no }. */
  readonly unclosedBrace: Token | undefined;
  readonly #pairs: Map<number, number>;

  constructor(lines: readonly Line[]) {
    this.lines = lines;
    this.text = joinLines(lines);
    const { items, comments } = lex(this.text);
    const { tokens, directives, conditionals, guardEnd } = preprocess(items);
    this.tokens = tokens;
    this.comments = comments;
    this.directives = directives;
    this.conditionals = conditionals;
    this.guardEnd = guardEnd;
    this.macros = directives.flatMap((directive) => {
      const name = directive.args[0];
      if (directive.name !== 'define' || !name || !isName(name.text)) return [];
      return [{ name, value: directive.args.slice(1), takesArguments: this.text[name.end] === '(', directive }];
    });
    const { pairs, unclosedBrace } = pairBrackets(tokens);
    this.#pairs = pairs;
    this.unclosedBrace = tokens[unclosedBrace ?? -1];
    this.blocks = this.#findBlocks();
  }

  /** Past the last token there is an empty one, so that callers can look ahead freely. */
  token(index: number): Token {
    return this.tokens[index] ?? { text: '', start: this.text.length, end: this.text.length };
  }

  /** The index of the bracket that closes the one at `index`; for any other token, `index` itself. */
  closer(index: number): number {
    return this.#pairs.get(index) ?? index;
  }

  /** The indices from `from` up to `to`, without what is inside brackets and without the closing brackets. */
  outerTokens(from: number, to: number): number[] {
    const indices: number[] = [];
    for (let index = from; index < to; index = this.closer(index) + 1) indices.push(index);
    return indices;
  }

  /** The file and line that a position came from, as `file:line`. */
  where(offset: number): string {
    return describeOrigin(originAt(this.lines, offset));
  }

  /** The only one of `found`, or an error that says why there is not exactly one. */
  only<T extends { readonly name: Token }>(found: readonly T[], what: string): T {
    const [first, second] = found;
    if (!first) throw new PlaceError(`there is no ${what}`);
    if (!second) return first;
    const places = found.map(({ name }) => this.where(name.start));
    throw new PlaceError(`there is more than one ${what} (${places.join(', ')}); remove or rename all but one`);
  }

  block(kind: Block['kind'], names: readonly string[]): Block {
    const found = this.blocks.filter((block) => block.kind === kind && names.includes(block.name.text));
    const unclosed = this.unclosedBrace;
    if (unclosed) throw new PlaceError(`the { at ${this.where(unclosed.start)} is never closed`);
    return this.only(found, `${kind} ${names.join(' or ')}`);
  }

  macro(names: readonly string[]): Macro {
    const found = this.macros.filter((macro) => names.includes(macro.name.text));
    return this.only(found, `#define ${names.join(' or ')}`);
  }

  /** A macro's value, if this file defines it once and as a constant. */
  constant(name: string, expanding: readonly string[] = []): Value {
    const [macro, second] = this.macros.filter((candidate) => candidate.name.text === name);
    if (!macro || second || expanding.includes(name)) return undefined;
    return evaluate(macro.value, (inner) => this.constant(inner, [...expanding, name]));
  }

  #findBlocks(): Block[] {
    const blocks: Block[] = [];
    let called: Token | undefined;
    let oldStyle: Token | undefined;
    let statement = 0;
    for (const index of this.outerTokens(0, this.tokens.length)) {
      const { text } = this.token(index);
      const previous = this.token(index - 1);
      if (text === '(' && isName(previous.text)) {
        called = previous;
        if (this.#isOldStyleHeader(index)) oldStyle = previous;
      } else if (text === ';') statement = index + 1;
      if (text !== '{') continue;

      const add = (kind: Block['kind'], name: Token | undefined): void => {
        if (name) blocks.push({ kind, name, open: index, close: this.closer(index) });
      };
      if (previous.text === ')') add('function', called);
      else if (previous.text === ';') add('function', oldStyle);
      else if (previous.text === '=') add('table', this.#arrayName(statement, index));
      else if (this.token(index - 2).text === 'struct') add('struct', previous);
      if (blocks.at(-1)?.kind === 'function' && blocks.at(-1)?.open === index) statement = this.closer(index) + 1;
    }
    return blocks;
  }

  /** `(a, b)` followed by the declarations of a and b. */
  #isOldStyleHeader(open: number): boolean {
    const close = this.closer(open);
    const parameters = this.tokens.slice(open + 1, close);
    const isList = parameters.every(({ text }, index) => (index % 2 ? text === ',' : isName(text)));
    return isList && isName(this.token(close + 1).text);
  }

  #arrayName(from: number, to: number): Token | undefined {
    return this.tokens.slice(from, to).find((_, index) => this.token(from + index + 1).text === '[');
  }
}
