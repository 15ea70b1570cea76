// Decides which #if branches an i386 build compiles, as far as that follows from the processor alone.
import { evaluate, type Value } from './expression.ts';
import { type Directive, isDirective, type Span, type Token } from './tokens.ts';

/** One branch of a conditional, from its directive to the next one. */
export interface Branch {
  readonly start: number;
  end: number;
  readonly compiled: 'yes' | 'no' | 'maybe';
  /** Its own condition holds, as that of `#else` does, so it is compiled unless an earlier branch is. */
  readonly isLastResort: boolean;
}

/** From `#if` to just after the line of its `#endif`. */
export interface Conditional extends Span {
  readonly branches: readonly Branch[];
}

export interface Preprocessed {
  /** The code that may be compiled. Its braces pair up even where two branches each open the same block. */
  readonly tokens: Token[];
  /** The directives that may be obeyed, other than the conditional ones. */
  readonly directives: Directive[];
  /** Outer ones come first. An include guard is not among them. */
  readonly conditionals: Conditional[];
  /** Where the `#endif` of the include guard starts. */
  readonly guardEnd: number | undefined;
}

/** Only equality between the processor and machine names matters, not their values. */
const I386 = new Map(
  Object.entries({
    ...{ CHIP: 1, INTEL: 1, M68000: 2, SPARC: 3 },
    ...{ MACHINE: 1, IBM_PC: 1, ATARI: 2, AMIGA: 3, MACINTOSH: 4, SUN_4: 5 },
    _WORD_SIZE: 4,
  }),
);

export function opensConditional({ name }: Directive): boolean {
  return name === 'if' || name === 'ifdef' || name === 'ifndef';
}

export function endsBranch({ name }: Directive): boolean {
  return name === 'elif' || name === 'else' || name === 'endif';
}

function condition({ name, args }: Directive): Value {
  if (name === 'else') return 1;
  if (name === 'if' || name === 'elif') return evaluate(args, (macro) => I386.get(macro));
  return I386.has(args[0]?.text ?? '') ? Number(name === 'ifdef') : undefined;
}

function nextBranch(directive: Directive, earlier: readonly Branch[]): Branch {
  const value = condition(directive);
  let compiled: Branch['compiled'] = 'maybe';
  if (value === 0 || earlier.some((branch) => branch.compiled === 'yes')) compiled = 'no';
  else if (value !== undefined && earlier.every((branch) => branch.compiled === 'no')) compiled = 'yes';
  return { start: directive.start, end: Number.POSITIVE_INFINITY, compiled, isLastResort: Boolean(value) };
}

export function braceStep({ text }: Token): number {
  return Number(text === '{') - Number(text === '}');
}

function isGuard(items: readonly (Token | Directive)[], { start, end, branches }: Conditional): boolean {
  const [test, define] = items;
  if (!test || !define || !isDirective(test) || !isDirective(define)) return false;
  const wrapsAll = test.start === start && items.at(-1)?.end === end && branches.length === 1;
  const macro = define.name === 'define' ? define.args[0]?.text : undefined;
  return wrapsAll && test.args.some((token) => token.text === macro);
}

interface OpenConditional {
  readonly conditional: { start: number; end: number; branches: Branch[] };
  /** How many tokens were kept before the current branch. */
  firstToken: number;
  /** Whether an earlier branch opened or closed a block by itself. */
  unbalanced: boolean;
}

export function preprocess(items: readonly (Token | Directive)[]): Preprocessed {
  const tokens: Token[] = [];
  const directives: Directive[] = [];
  const conditionals: Conditional[] = [];
  const open: OpenConditional[] = [];
  let skipping = false;

  const endBranch = (current: OpenConditional, directive: Directive): void => {
    const { conditional } = current;
    const branch = conditional.branches.at(-1);
    if (branch) branch.end = directive.start;
    if (tokens.slice(current.firstToken).reduce((depth, token) => depth + braceStep(token), 0) !== 0) {
      if (current.unbalanced) tokens.length = current.firstToken;
      current.unbalanced = true;
    }
    current.firstToken = tokens.length;
    if (directive.name === 'endif') {
      conditional.end = directive.end;
      open.pop();
    } else conditional.branches.push(nextBranch(directive, conditional.branches));
  };

  for (const item of items) {
    if (!isDirective(item)) {
      if (!skipping) tokens.push(item);
      continue;
    }
    const current = open.at(-1);
    if (opensConditional(item)) {
      const conditional = { start: item.start, end: Number.POSITIVE_INFINITY, branches: [nextBranch(item, [])] };
      conditionals.push(conditional);
      open.push({ conditional, firstToken: tokens.length, unbalanced: false });
    } else if (current && endsBranch(item)) endBranch(current, item);
    else if (!skipping) directives.push(item);
    skipping = open.some(({ conditional }) => conditional.branches.at(-1)?.compiled === 'no');
  }
  const guard = conditionals[0] && isGuard(items, conditionals[0]) ? conditionals.shift() : undefined;
  return { tokens, directives, conditionals, guardEnd: guard?.branches[0]?.end };
}
