// What the patch command does to a set of sources, whether they came from a folder or a disk image.
import { inspectTree } from './inspect.ts';
import { loadPatches, withScheduler } from './load.ts';
import { unifiedDiff } from './show.ts';
import { patchStockTree } from './stock.ts';
import type { PatchResult, SourceTree } from './types.ts';

export interface OwnPatches {
  /** Patch files or folders. They go on top of the scheduler patch, unless they are a copy of it. */
  readonly patches?: readonly string[] | undefined;
}

export interface PatchReport extends PatchResult {
  /** Such as "2.0.3", if the sources say. */
  readonly version: string | undefined;
  /** The changes as a unified diff, in the files' own encoding. */
  readonly diff: Uint8Array;
}

/** `prefix` is what the diff's paths start with. */
export function patchSources(tree: SourceTree, name: string, { patches = [] }: OwnPatches, prefix = ''): PatchReport {
  const result = patchStockTree(tree, withScheduler(patches.flatMap((path) => loadPatches(path))), name);
  return { ...result, version: inspectTree(tree).version, diff: unifiedDiff(tree, result.tree, prefix) };
}
