// Finds names that patches bring and that the tree already uses in a way that the compiler or linker would refuse.
import { posix } from 'node:path';
import { CFile } from './c-file.ts';
import { type Declaration, declarationsOf } from './declarations.ts';
import { originAt } from './text.ts';
import type { Token } from './tokens.ts';
import type { Workspace } from './workspace.ts';

/** The programs that make up the system. Each is linked from the C files in its folder. */
const PROGRAM_FILE = /^src\/(kernel|mm|fs)\/[^/]+\.c$/;
const DEFINITIONS = ['function', 'variable', 'type', 'constant'];

/** A declaration, or a mere `use`, of a name. */
interface Mention extends Omit<Declaration, 'kind'> {
  readonly kind: Declaration['kind'] | 'use';
  readonly file: CFile;
  readonly isCalled: boolean;
}

/** One file's mentions: those that patches wrote, and the others by name. */
interface Mentions {
  readonly added: Mention[];
  readonly old: Map<string, Mention[]>;
}

function mentionsIn(workspace: Workspace, path: string): Mentions {
  const file = workspace.parse(path);
  const isAdded = (name: Token): boolean =>
    workspace.changed.has(path) && originAt(file.lines, name.start).file !== path;
  const declared = new Map(declarationsOf(file).map((declaration) => [declaration.name, declaration]));
  const all = [...file.macros.map(({ name }) => name), ...file.tokens].map((name, index): Mention => {
    const isCalled = index >= file.macros.length && file.token(index - file.macros.length + 1).text === '(';
    return { ...(declared.get(name) ?? { name, kind: 'use' }), file, isCalled };
  });
  const old = new Map<string, Mention[]>();
  for (const mention of all.filter(({ name }) => !isAdded(name))) {
    const sameName = old.get(mention.name.text) ?? [];
    sameName.push(mention);
    old.set(mention.name.text, sameName);
  }
  const before = workspace.changed.has(path) ? declarationsOf(new CFile(workspace.original(path))) : [];
  // A patch that rewrites the line of an old declaration brings no new name.
  const isRewrite = ({ name, kind }: Mention): boolean =>
    before.filter((other) => other.name.text === name.text && other.kind === kind).length >
    (old.get(name.text) ?? []).filter((other) => other.kind === kind).length;
  return { added: all.filter((mention) => isAdded(mention.name) && !isRewrite(mention) && !isCareful(mention)), old };
}

/** A macro that follows an #undef of its name, or stands alone in a conditional, expects to meet an older one. */
function isCareful({ kind, name, file }: Mention): boolean {
  if (kind !== 'macro') return false;
  const undefines = file.directives.some((item) => item.name === 'undef' && item.args[0]?.text === name.text);
  const alone = new RegExp(`#\\s*ifndef\\s+${name.text}\\b.*\\s*#\\s*define\\s+${name.text}\\b.*\\s*#\\s*endif`);
  return undefines || alone.test(file.text);
}

/** The files that the compiler reads for one C file, each after those that it includes. */
function unitOf(workspace: Workspace, path: string, seen = new Set<string>()): string[] {
  if (seen.has(path)) return [];
  seen.add(path);
  const included = workspace.parse(path).directives.flatMap(({ name, args }) => {
    const [, quote, header = ''] = /^(["<])(.+)[">]$/.exec(args.map(({ text }) => text).join('')) ?? [];
    if (name !== 'include' || !quote) return [];
    const folders = quote === '"' ? [posix.dirname(path), 'include'] : ['include'];
    return folders.map((folder) => posix.join(folder, header)).find((candidate) => workspace.has(candidate)) ?? [];
  });
  return [...included.flatMap((header) => unitOf(workspace, header, seen)), path];
}

function expands(macro: Mention, mention: Mention): boolean {
  return macro.kind === 'macro' && (mention.kind === 'macro' || !macro.takesArguments || mention.isCalled);
}

/** Whether two mentions of one name cannot both stand in what the compiler reads for one C file. */
function clashInUnit(added: Mention, old: Mention, oldComesFirst: boolean): boolean {
  if (expands(added, old) || (oldComesFirst && expands(old, added))) return true;
  if (added.kind === 'field') return old.kind === 'field' && old.owner === added.owner;
  if (added.kind === 'tag') return old.kind === 'tag';
  return [...DEFINITIONS, 'prototype'].includes(added.kind) && DEFINITIONS.includes(old.kind);
}

function describe({ kind, owner }: Mention): string {
  if (kind === 'field') return `a field of struct ${owner}`;
  return (
    { use: 'a name', local: 'a local variable', tag: 'a struct', prototype: 'declared' }[kind as string] ?? `a ${kind}`
  );
}

/** One line for each clashing name. */
export function findClashes(workspace: Workspace): string[] {
  const sources = workspace.paths().filter((path) => PROGRAM_FILE.test(path));
  const units = sources.map((path) => unitOf(workspace, path));
  const mentions = new Map([...new Set(units.flat())].map((path) => [path, mentionsIn(workspace, path)]));
  const addedIn = (path: string): Mention[] => mentions.get(path)?.added ?? [];
  const oldIn = (path: string, { name }: Mention): Mention[] => mentions.get(path)?.old.get(name.text) ?? [];
  const brought = new Set(
    [...mentions.keys()]
      .flatMap(addedIn)
      .filter(({ kind }) => kind !== 'use' && kind !== 'prototype')
      .map(({ name }) => name.text),
  );

  const clashes = new Map<string, string>();
  const report = (added: Mention, old: Mention | undefined): void => {
    if (!old || clashes.has(added.name.text)) return;
    const [oldPlace, newPlace] = [old, added].map(({ file, name }) => file.where(name.start));
    clashes.set(added.name.text, `${added.name.text} is already ${describe(old)} at ${oldPlace} (see ${newPlace})`);
  };
  for (const unit of units) {
    const folder = posix.dirname(unit.at(-1) ?? '');
    const program = [...new Set(units.filter((other) => posix.dirname(other.at(-1) ?? '') === folder).flat())];
    unit.forEach((path, position) => {
      for (const added of addedIn(path).filter(({ name }) => brought.has(name.text))) {
        const inUnit = unit.flatMap((other, at) =>
          oldIn(other, added).filter((old) => clashInUnit(added, old, at <= position)),
        );
        const linked = added.isPublic ? program.flatMap((other) => oldIn(other, added)) : [];
        report(added, inUnit[0] ?? linked.find((old) => old.isPublic));
      }
    });
  }
  return [...clashes.values()];
}
