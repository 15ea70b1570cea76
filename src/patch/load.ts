// Reads patch files from the host.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../errors.ts';
import { fileError, packagePath, readInput } from '../host.ts';
import { PATCH_ENDING, replacesScheduler } from './apply.ts';
import { isHeading, patchLines } from './parse.ts';
import { joinLines } from './text.ts';
import type { PatchFile } from './types.ts';

/** Hidden files include version control's, editors' locks and the `._` twins that macOS makes. */
function visibleFiles(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => (entry.isDirectory() ? visibleFiles(folder, `${prefix}${entry.name}/`) : prefix + entry.name));
}

function loadFolder(folder: string, nameOf: (relative: string) => string): PatchFile[] {
  const patches = visibleFiles(folder)
    .filter((relative) => PATCH_ENDING.test(relative) || /\.[ch]$/.test(relative))
    .sort()
    .map((relative) => ({ name: nameOf(relative), bytes: readInput(join(folder, relative)) }))
    .filter((patch) => PATCH_ENDING.test(patch.name) || patchLines(patch).some(isHeading));
  if (patches.length === 0) throw new InputError(`${folder} holds no patches; their names end in .patch or .diff`);
  return patches;
}

/** One patch file, or those in a folder and below it in the order of their paths. */
export function loadPatches(path: string): PatchFile[] {
  try {
    if (statSync(path).isDirectory()) return loadFolder(path, (relative) => join(path, relative));
    return [{ name: path, bytes: readInput(path) }];
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The built-in scheduler patch. */
export function schedulerPatches(): PatchFile[] {
  return loadFolder(packagePath('patches'), (relative) => `patches/${relative}`);
}

/** On top of its original, a copy would define everything twice. It has the same name and most of the same lines. */
export function isEditedCopy(patch: PatchFile, original: PatchFile): boolean {
  if (basename(patch.name) !== basename(original.name)) return false;
  const linesOf = (file: PatchFile): string[] => patchLines(file).flatMap(({ text }) => text.trim() || []);
  const [lines, originalLines] = [new Set(linesOf(patch)), linesOf(original)];
  return originalLines.filter((line) => lines.has(line)).length > originalLines.length / 2;
}

/** In 0.1.0 this one file held all that is now in it and in src/policies. */
function holdsAllPolicies(patch: PatchFile): boolean {
  const text = joinLines(patchLines(patch));
  return (
    basename(patch.name) === 'proc.c.patch' &&
    /^PUBLIC int group_policy\b/m.test(text) &&
    !text.includes('smooth_start')
  );
}

/** The user's patches on top of the built-in scheduler patch. Copies of it, or of its files, take their place. */
export function withScheduler(own: readonly PatchFile[]): PatchFile[] {
  if (replacesScheduler(own)) return [...own];
  const policies = own.find(holdsAllPolicies);
  const scheduler = schedulerPatches().flatMap((file) => {
    if (policies && file.name.includes('/policies/')) return [];
    if (policies && file.name.endsWith('/proc.c.patch')) return policies;
    return own.find((patch) => isEditedCopy(patch, file)) ?? file;
  });
  return [...scheduler, ...own.filter((patch) => !scheduler.includes(patch))];
}
