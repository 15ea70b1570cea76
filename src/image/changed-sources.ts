// A stock disk's sources with the user's changes.
import { InputError } from '../errors.ts';
import { inspectTree } from '../patch/inspect.ts';
import type { SourceTree } from '../patch/types.ts';
import { changeSources, type PatchReport, type SourceChanges } from '../solution/sources.ts';

export interface ChangedSources extends Pick<PatchReport, 'tree' | 'origins' | 'solution'> {
  readonly original: SourceTree;
  /** The files that are new or different, sorted. */
  readonly changed: readonly string[];
  /** The solution's path, if the user gave one. */
  readonly given?: string | undefined;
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
  const given = typeof changes.solution === 'string' ? changes.solution : undefined;
  return { ...report, original, changed: changed.sort(), given };
}
