// Finds names that patches use and that the tree lacks, as when a student has renamed one. Only what is sure to stop
// the compiler or the linker counts: code that may be skipped, and names that may come from elsewhere, pass.
import type { Block, CFile, Macro } from './c-file.ts';
import { type Declaration, declarationsOf, localNames } from './declarations.ts';
import { conditionalsAround, contains } from './positions.ts';
import { toText } from './text.ts';
import { isName, type Token } from './tokens.ts';
import { additionsTo, includedFile, PROGRAM_FOLDERS, sourcesOf, unitOf } from './units.ts';
import type { Workspace } from './workspace.ts';

const KEYWORDS = new Set(
  `asm auto break case char const continue default do double else enum extern float for goto if inline int long register
   return short signed sizeof static struct switch typedef union unsigned void volatile while`.split(/\s+/),
);
/** What follows these is a tag or a label, which needs no declaration before it. */
const INTRODUCERS = ['struct', 'union', 'enum', 'goto'];
const INNER_KINDS: readonly Declaration['kind'][] = ['field', 'local', 'tag'];

interface Use {
  readonly name: string;
  readonly file: CFile;
  readonly start: number;
  readonly isField: boolean;
  readonly isCalled: boolean;
}

function cached<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as V;
  };
}

const fileLevelOf = cached((file: CFile) => declarationsOf(file).filter(({ kind }) => !INNER_KINDS.includes(kind)));

/** Generously, also every word that ends a declarator outside the functions. */
const namesOf = cached((file: CFile): string[] => {
  const functions = file.blocks.filter(({ kind }) => kind === 'function');
  const isParameter = ({ start }: Token): boolean =>
    functions.some(({ name, open }) => name.start < start && start < file.token(open).start);
  const outer = file.outerTokens(0, file.tokens.length).map((index) => file.token(index));
  const used = new Set(fileLevelExpressions(file).flat());
  const declared = outer.filter(
    (token, at) =>
      /^([;=[,]|__attribute__)$/.test(outer[at + 1]?.text ?? '') && !isParameter(token) && !used.has(token),
  );
  return [...fileLevelOf(file).map(({ name }) => name), ...declared].map(({ text }) => text);
});

function partsOf({ takesArguments, value }: Macro): { parameters: string[]; body: Token[] } {
  const bodyAt = takesArguments ? value.findIndex(({ text }) => text === ')') + 1 : 0;
  return {
    parameters: value
      .slice(0, bodyAt)
      .map(({ text }) => text)
      .filter(isName),
    body: value.slice(bodyAt),
  };
}

/** Whether it only computes with its arguments. Others may quote, drop or declare them. */
function isExpression(macro: Macro): boolean {
  const { parameters, body } = partsOf(macro);
  const words = body.map(({ text }) => text);
  return parameters.every((name) => words.includes(name)) && !words.some((word) => /^(#|\{|;|\.\.\.)$/.test(word));
}

/** Generously, every word inside a struct or union, however deeply nested. */
const fieldsOf = cached((file: CFile): string[] =>
  file.tokens.flatMap(({ text }, index) => {
    const opensMembers = text === '{' && [1, 2].some((back) => /^(struct|union)$/.test(file.token(index - back).text));
    return opensMembers ? file.tokens.slice(index, file.closer(index)).map((token) => token.text) : [];
  }),
);

/** The array sizes and plain initialisers outside the functions. */
function fileLevelExpressions(file: CFile): Token[][] {
  const isInCode = (index: number): boolean =>
    file.blocks.some(({ kind, open, close }) => kind !== 'struct' && open < index && index < close);
  return file.tokens.flatMap(({ text }, index) => {
    if ((text !== '[' && text !== '=') || isInCode(index)) return [];
    let end = text === '[' ? file.closer(index) : index;
    while (text === '=' && !/^[;,{}]?$/.test(file.token(end).text)) end = file.closer(end) + 1;
    return [file.tokens.slice(index, end)];
  });
}

/** One C file with its headers. */
class Unit {
  readonly #names: Set<string>;
  readonly #fields: Set<string>;
  readonly #macros = new Map<string, { macro: Macro; file: CFile }[]>();
  readonly #isAdded: Map<CFile, (token: Token) => boolean>;
  /** The makefile's text, which may define names for the compiler. */
  readonly #flags: string;

  constructor(workspace: Workspace, paths: readonly string[], flags: string) {
    this.#isAdded = new Map(paths.map((path) => [workspace.parse(path), additionsTo(workspace, path)]));
    const files = [...this.#isAdded.keys()];
    this.#names = new Set(files.flatMap(namesOf));
    this.#fields = new Set(files.flatMap(fieldsOf));
    this.#flags = flags;
    // A macro may give a function another name, which the function's declaration then gets too.
    const declared = new Set(
      files.flatMap(fileLevelOf).flatMap(({ kind, name }) => (kind === 'macro' ? [] : name.text)),
    );
    for (const { name, value } of files.flatMap(({ macros }) => macros)) {
      if (value[0] && value.length === 1 && declared.has(name.text)) this.#names.add(value[0].text);
    }
    for (const file of files) {
      for (const macro of file.macros) {
        this.#macros.set(macro.name.text, [...(this.#macros.get(macro.name.text) ?? []), { macro, file }]);
      }
    }
  }

  #mayBePredefined(name: string): boolean {
    return /^_[_A-Z]/.test(name) || this.#flags.includes(`-D${name}`);
  }

  /** Undefined if it depends on the configuration. */
  #isDefined(name: string): boolean | undefined {
    const definitions = this.#macros.get(name);
    if (!definitions) return this.#mayBePredefined(name) ? undefined : false;
    return definitions.some(({ macro, file }) => conditionalsAround(file, macro.name.start).length === 0) || undefined;
  }

  #isSurelyCompiled(file: CFile, offset: number): boolean {
    return file.conditionals
      .filter((conditional) => contains(conditional, offset))
      .every(({ start, branches }) => {
        const at = branches.findIndex((branch) => contains(branch, offset));
        if (branches[at]?.compiled === 'yes') return true;
        const [, negated, name] = /^#\s*if(n?)def\s+(\w+)/.exec(file.text.slice(start, branches[0]?.end)) ?? [];
        const isDefined = name === undefined ? undefined : this.#isDefined(name);
        if (isDefined === undefined) return false;
        return isDefined === !negated ? at === 0 : at === 1 && branches[at]?.isLastResort === true;
      });
  }

  /** The arguments of these are not expressions. */
  #takesWords(name: string): boolean {
    const definitions = this.#macros.get(name) ?? [];
    return name === 'offsetof' || name.startsWith('__') || !definitions.every(({ macro }) => isExpression(macro));
  }

  /** What a macro such as `for_each_process(p)` may declare. */
  #declaredByMacros(file: CFile, { open, close }: Block): string[] {
    return file.tokens.slice(open, close).flatMap(({ text }, at) => {
      const bodies = (this.#macros.get(text) ?? []).filter(({ macro }) => !isExpression(macro));
      const given = bodies.length > 0 ? file.tokens.slice(open + at + 1, file.closer(open + at + 1)) : [];
      return [...given, ...bodies.flatMap(({ macro }) => macro.value)].map((token) => token.text);
    });
  }

  /** The undeclared names among `tokens`, and in the patches' macros that they use. */
  *#undeclared(
    file: CFile,
    tokens: readonly Token[],
    locals: ReadonlySet<string>,
    expanding: readonly string[] = [],
  ): Generator<Use> {
    let skipDepth = 0;
    for (const [index, token] of tokens.entries()) {
      const { text: name, start } = token;
      const [previous = '', next = ''] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
      if (name === '(' && (skipDepth > 0 || this.#takesWords(previous))) skipDepth++;
      else if (name === ')' && skipDepth > 0) skipDepth--;
      if (skipDepth > 0 || !isName(name) || KEYWORDS.has(name) || INTRODUCERS.includes(previous)) continue;
      if (!this.#isAdded.get(file)?.(token) || !this.#isSurelyCompiled(file, start)) continue;

      const isField = ['.', '->'].includes(previous);
      const expands = !isField && !expanding.includes(name) && !this.#takesWords(name);
      for (const { macro, file: header } of (expands && this.#macros.get(name)) || []) {
        const { parameters, body } = partsOf(macro);
        yield* this.#undeclared(header, body, new Set([...locals, ...parameters]), [...expanding, name]);
      }
      const isLabel = next === ':' && [';', '{', '}', ':', ')'].includes(previous);
      const isKnown = isField
        ? this.#fields.has(name) || this.#macros.has(name) || (expanding.length > 0 && locals.has(name))
        : this.#names.has(name) || locals.has(name) || isLabel || this.#mayBePredefined(name);
      if (!isKnown) yield { name, file, start, isField, isCalled: !isField && next === '(' };
    }
  }

  /** Function bodies, initialisers and array sizes are where names are used. */
  *undeclared(): Generator<Use> {
    for (const [file, isAdded] of this.#isAdded) {
      for (const tokens of fileLevelExpressions(file)) yield* this.#undeclared(file, tokens, new Set());
      const holdsAdded = ({ open, close }: Block): boolean => file.tokens.slice(open, close).some(isAdded);
      for (const block of file.blocks.filter((block) => block.kind !== 'struct' && holdsAdded(block))) {
        const locals = new Set(
          block.kind === 'function' ? [...localNames(file, block), ...this.#declaredByMacros(file, block)] : [],
        );
        yield* this.#undeclared(file, file.tokens.slice(block.open, block.close), locals);
      }
    }
  }
}

/** C89 lets a function be called undeclared, so another file of the program or the library may still have it. */
function canBeLinked(workspace: Workspace, folder: string, name: string): boolean {
  const word = new RegExp(`\\b_?${name}\\b`);
  return workspace
    .paths()
    .filter(
      (path) => /\.[chs]$/.test(path) && [`${folder}/`, 'src/lib/', 'include/'].some((top) => path.startsWith(top)),
    )
    .filter((path) => word.test(toText(workspace.bytes(path))))
    .some((path) => {
      if (path.endsWith('.s')) return true;
      const provides = ({ kind, isPublic }: Declaration): boolean =>
        isPublic === true || (kind === 'prototype' && path.startsWith('include/'));
      return fileLevelOf(workspace.parse(path)).some((found) => found.name.text === name && provides(found));
    });
}

function hasEveryHeader(workspace: Workspace, path: string): boolean {
  const file = workspace.parse(path);
  return file.directives
    .filter(({ name, start }) => name === 'include' && conditionalsAround(file, start).length === 0)
    .every((directive) => includedFile(workspace, path, directive));
}

/** One line for each missing name. */
export function findMissingNames(workspace: Workspace): string[] {
  const missing = new Map<string, string>();
  for (const folder of PROGRAM_FOLDERS) {
    const flags = toText(workspace.bytes(`${folder}/Makefile`));
    for (const source of sourcesOf(workspace, folder).filter((path) => workspace.changed.has(path))) {
      const paths = unitOf(workspace, source);
      // A header that is not in the tree may declare anything.
      if (!paths.every((path) => hasEveryHeader(workspace, path))) continue;
      for (const { name, file, start, isField, isCalled } of new Unit(workspace, paths, flags).undeclared()) {
        if (missing.has(name) || (isCalled && canBeLinked(workspace, folder, name))) continue;
        const what = isField ? `no struct has a field ${name}` : `${name} is not declared`;
        missing.set(name, `${file.where(start)}: ${what} in ${source}`);
      }
    }
  }
  return [...missing.values()];
}
