// The tree that gets compiled: Minnow and the guest programs, with patches applied.
import { packagePath, readFolder } from '../host.ts';
import { applyPatches } from '../patch/apply.ts';
import { loadPatches, withScheduler } from '../patch/load.ts';
import type { PatchFile, PatchResult, SourceTree } from '../patch/types.ts';

export const PROGRAMS_FOLDER = 'programs';

export interface PatchChoice {
  /** The user's own patch files or folders. A copy of the scheduler patch takes the built-in one's place. */
  readonly patches?: readonly string[];
  /** False leaves the built-in scheduler patch out. */
  readonly groups?: boolean;
}

export function baseSources(): SourceTree {
  const tree = readFolder(packagePath('images/minnow'));
  for (const [path, bytes] of readFolder(packagePath('images/programs'))) tree.set(`${PROGRAMS_FOLDER}/${path}`, bytes);
  return tree;
}

/** An experiment that replaces a function's body often leaves its helpers uncalled, and that is no mistake. */
function allowUnusedFunctions(path: string, source: Uint8Array): Uint8Array {
  const pragma = `#pragma clang diagnostic ignored "-Wunused-function"\n#line 1 ${JSON.stringify(path)}\n`;
  return Buffer.concat([Buffer.from(pragma), source]);
}

export function patchedSources({ patches = [], groups = true }: PatchChoice = {}): PatchResult {
  const own: PatchFile[] = patches.flatMap((path) => loadPatches(path));
  const result = applyPatches(baseSources(), groups ? withScheduler(own) : own, { lineDirectives: true });
  const ownChanges = result.changes.filter(({ origin }) => own.some(({ name }) => name === origin.file));
  for (const path of new Set(ownChanges.map((change) => change.path))) {
    const source = result.tree.get(path);
    if (source && path.endsWith('.c')) result.tree.set(path, allowUnusedFunctions(path, source));
  }
  return result;
}
