// The tree that gets compiled: Minnow and the guest programs, with patches applied.
import { basename } from 'node:path';
import { packagePath, readFolder } from '../host.ts';
import { applyPatches } from '../patch/apply.ts';
import { loadPatches, schedulerPatches, withScheduler } from '../patch/load.ts';
import type { PatchFile, PatchResult, SourceTree } from '../patch/types.ts';
import { exercisePatches, refuseLoneExercise } from './exercise.ts';

export const PROGRAMS_FOLDER = 'programs';

export interface PatchChoice {
  /** The user's own patch files or folders. A copy of the scheduler patch takes the built-in one's place. */
  readonly patches?: readonly string[];
  /** False leaves the built-in scheduler patch out. */
  readonly groups?: boolean;
}

/** Patches may also be given as their contents. */
export interface SourceChoice extends Omit<PatchChoice, 'patches'> {
  readonly patches?: readonly (string | PatchFile)[];
}

const ourFiles = new WeakSet<Uint8Array>();

/** Whether this module made a file from the package's own text. The builder trusts no other. */
export function isOurs(file: Uint8Array): boolean {
  return ourFiles.has(file);
}

export function baseSources(): SourceTree {
  const tree = readFolder(packagePath('images/minnow'));
  for (const [path, bytes] of readFolder(packagePath('images/programs'))) tree.set(`${PROGRAMS_FOLDER}/${path}`, bytes);
  for (const bytes of tree.values()) ourFiles.add(bytes);
  return tree;
}

const isHeader = ({ name }: PatchFile): boolean => name.endsWith('.h.patch');

/** A header goes into many files. While its copy is unedited, they need not be compiled again under the copy's name. */
function originalHeader(patch: PatchFile, builtIn: readonly PatchFile[]): PatchFile | undefined {
  return builtIn.find(
    ({ name, bytes }) =>
      isHeader(patch) && basename(name) === basename(patch.name) && Buffer.compare(bytes, patch.bytes) === 0,
  );
}

export function patchedSources({ patches = [], groups = true }: SourceChoice = {}): PatchResult {
  const builtIn = [...schedulerPatches(), ...(patches.length > 0 ? exercisePatches().filter(isHeader) : [])];
  const own = patches.flatMap((patch) => (typeof patch === 'string' ? loadPatches(patch) : patch));
  const chosen = (groups ? withScheduler(own) : own).map((patch) => originalHeader(patch, builtIn) ?? patch);
  refuseLoneExercise(chosen);
  const result = applyPatches(baseSources(), chosen, { lineDirectives: true });
  const isBuiltIn = (patch: PatchFile): boolean =>
    builtIn.some(({ name, bytes }) => name === patch.name && Buffer.compare(bytes, patch.bytes) === 0);
  const users = new Set(chosen.filter((patch) => !isBuiltIn(patch)).map(({ name }) => name));
  const touched = new Set(result.changes.filter(({ origin }) => users.has(origin.file)).map(({ path }) => path));
  for (const { path } of result.changes) {
    const bytes = result.tree.get(path);
    if (bytes && !touched.has(path)) ourFiles.add(bytes);
  }
  return result;
}
