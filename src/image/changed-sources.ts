// A stock disk's sources with the user's changes, and the way back from each of their lines to where it was written.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import type { Compiled, SourceLine } from '../guest/stock/compiler-output.ts';
import { inspectTree } from '../patch/inspect.ts';
import type { SourceTree } from '../patch/types.ts';
import { changeSources, type PatchReport, type SourceChanges } from '../solution/sources.ts';
import { decodeText } from '../text/decode.ts';

export interface ChangedSources extends Pick<PatchReport, 'tree' | 'origins' | 'solution'> {
  readonly original: SourceTree;
  /** The files that are new or different, sorted. */
  readonly changed: readonly string[];
}

/** Sources that the patch command has been over already are taken as they are. */
export function changedSources(original: SourceTree, name: string, changes: SourceChanges): ChangedSources {
  const groups = changes.groups !== false && !inspectTree(original).patched;
  const report = changeSources(original, name, { ...changes, groups });
  const deleted = [...original.keys()].find((path) => !report.tree.has(path));
  if (deleted) throw new InputError(`a patch deletes ${deleted}, which is possible only in a source folder`);
  const differs = ([path, bytes]: [string, Uint8Array]): boolean => {
    const old = original.get(path);
    return old !== bytes && (!old || Buffer.compare(old, bytes) !== 0);
  };
  const changed = [...report.tree].filter(differs).map(([path]) => path);
  return { ...report, original, changed: changed.sort() };
}

export function asCompiled({ tree, origins, changed }: ChangedSources): Compiled {
  const linesOf = (path: string): (SourceLine & { isOwn: boolean })[] =>
    decodeText(tree.get(path) ?? new Uint8Array())
      .split('\n')
      .map((text, index) => {
        const { file, line } = origins.get(path)?.[index] ?? { file: path, line: index + 1 };
        const isOwn = file !== path;
        return { file: isOwn ? file : `/usr/${path}`, line, text, isOwn };
      });
  // The compiler says "table.c", and the kernel, MM and FS each have one.
  const pathOf = (file: string, directory: string): string | undefined => {
    const inDirectory = posix.resolve('/usr/src', directory, file).slice('/usr/'.length);
    if (tree.has(inDirectory)) return inDirectory;
    const ending = posix.resolve('/', file);
    const [only, other] = changed.filter((path) => `/usr/${path}`.endsWith(ending));
    return other === undefined ? only : undefined;
  };
  return {
    lineAt(file, line, directory) {
      const path = pathOf(file, directory);
      return path === undefined ? undefined : linesOf(path)[line - 1];
    },
    ownLines: () => changed.flatMap(linesOf).filter(({ isOwn }) => isOwn),
  };
}
