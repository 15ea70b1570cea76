// Finds names that patches bring and that the tree already uses in a way that the compiler or linker would refuse.
import { CFile } from './c-file.ts';
import { type Declaration, declarationsOf } from './declarations.ts';
import { additionsTo, PROGRAM_FOLDERS, sourcesOf, unitOf } from './units.ts';
import type { Workspace } from './workspace.ts';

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
  readonly old: (name: string) => Mention[];
}

function mentionsIn(workspace: Workspace, path: string): Mentions {
  const file = workspace.parse(path);
  const isAdded = additionsTo(workspace, path);
  const declared = new Map(declarationsOf(file).map((declaration) => [declaration.name, declaration]));
  const names = [...file.macros.map(({ name }) => name), ...file.tokens];
  const mentionAt = (index: number): Mention => {
    const name = names[index] as Mention['name'];
    const isCalled = index >= file.macros.length && file.token(index - file.macros.length + 1).text === '(';
    return { ...(declared.get(name) ?? { name, kind: 'use' }), file, isCalled };
  };
  // Few of the old names are ever asked for, so only their places are kept.
  const added: Mention[] = [];
  const places = new Map<string, number[]>();
  names.forEach((name, index) => {
    if (isAdded(name)) added.push(mentionAt(index));
    else if (!places.get(name.text)?.push(index)) places.set(name.text, [index]);
  });
  const asked = new Map<string, Mention[]>();
  const old = (name: string): Mention[] => {
    const mentions = asked.get(name) ?? places.get(name)?.map(mentionAt) ?? [];
    asked.set(name, mentions);
    return mentions;
  };
  const before = workspace.changed.has(path) ? declarationsOf(new CFile(workspace.original(path))) : [];
  // A patch that rewrites the line of an old declaration brings no new name.
  const isRewrite = ({ name, kind }: Mention): boolean =>
    kind !== 'use' &&
    before.filter((other) => other.name.text === name.text && other.kind === kind).length >
      old(name.text).filter((other) => other.kind === kind).length;
  return { added: added.filter((mention) => !isRewrite(mention) && !isCareful(mention)), old };
}

/** A file that no patch has touched is gone through only if it has a name that is asked for. */
function mentionsWhenAsked(workspace: Workspace, path: string): Mentions {
  const { text } = workspace.parse(path);
  let all: Mentions | undefined;
  const old = (name: string): Mention[] => {
    if (!all && !text.includes(name)) return [];
    all ??= mentionsIn(workspace, path);
    return all.old(name);
  };
  return { added: [], old };
}

/** A macro that follows an #undef of its name, or stands alone in a conditional, expects to meet an older one. */
function isCareful({ kind, name, file }: Mention): boolean {
  if (kind !== 'macro') return false;
  const undefines = file.directives.some((item) => item.name === 'undef' && item.args[0]?.text === name.text);
  const alone = new RegExp(`#\\s*ifndef\\s+${name.text}\\b.*\\s*#\\s*define\\s+${name.text}\\b.*\\s*#\\s*endif`);
  return undefines || alone.test(file.text);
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

const KIND_NAMES: Partial<Record<Mention['kind'], string>> = {
  use: 'used',
  prototype: 'declared',
  local: 'a local variable',
  tag: 'a struct',
};

function describe(added: Mention, old: Mention): string {
  const what = old.kind === 'field' ? `a field of struct ${old.owner}` : (KIND_NAMES[old.kind] ?? `a ${old.kind}`);
  const [oldPlace, newPlace] = [old, added].map(({ file, name }) => file.where(name.start));
  return `${added.name.text} is already ${what} at ${oldPlace} (see ${newPlace})`;
}

function definedNames(mentions: readonly Mention[]): Set<string> {
  return new Set(mentions.filter(({ kind }) => kind !== 'use' && kind !== 'prototype').map(({ name }) => name.text));
}

/** The clashes in one program, given what the compiler reads for each of its C files. */
function programClashes(units: readonly (readonly Mentions[])[]): [added: Mention, old: Mention][] {
  const files = [...new Set(units.flat())];
  const brought = definedNames(files.flatMap(({ added }) => added));
  return units.flatMap((unit) =>
    unit.flatMap((file, position) =>
      file.added
        .filter(({ name }) => brought.has(name.text))
        .flatMap((added): [Mention, Mention][] => {
          const sameName = ({ old }: Mentions): Mention[] => old(added.name.text);
          const compiled = unit.flatMap((other, at) =>
            sameName(other).filter((old) => clashInUnit(added, old, at <= position)),
          );
          const linked = added.isPublic ? files.flatMap(sameName).filter((old) => old.isPublic) : [];
          return [...compiled, ...linked].map((old) => [added, old]);
        }),
    ),
  );
}

/** One line for each clashing name. */
export function findClashes(workspace: Workspace): string[] {
  const known = new Map<string, Mentions>();
  const mentionsOf = (path: string): Mentions => {
    const mentions = known.get(path) ?? (workspace.changed.has(path) ? mentionsIn : mentionsWhenAsked)(workspace, path);
    known.set(path, mentions);
    return mentions;
  };
  const clashes = new Map<string, string>();
  for (const folder of PROGRAM_FOLDERS) {
    const sources = sourcesOf(workspace, folder);
    for (const [added, old] of programClashes(sources.map((path) => unitOf(workspace, path).map(mentionsOf)))) {
      if (!clashes.has(added.name.text)) clashes.set(added.name.text, describe(added, old));
    }
  }
  return [...clashes.values()];
}
