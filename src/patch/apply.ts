// Applies patch files to a source tree. Pure: bytes in, bytes out.
import { CFile, PlaceError } from './c-file.ts';
import { Calls, concernsCalls } from './calls.ts';
import { withLineDirectives } from './line-directives.ts';
import { isUnifiedDiff, parseSteps, patchLines } from './parse.ts';
import { ADD_SYSTEM_CALL, type Step } from './places.ts';
import { findTarget } from './targets.ts';
import { errorAt, joinLines, toBytes } from './text.ts';
import type { Change, Origin, PatchFile, PatchResult, SourceTree } from './types.ts';
import { addedLines, applyDiff, parseDiff } from './unified.ts';
import { Workspace } from './workspace.ts';

export interface PatchOptions {
  /** Adds #line directives, so that compiler errors name the patch file and its line. */
  readonly lineDirectives?: boolean;
}

export const PATCH_ENDING = /\.(patch|diff)(\.txt)?$/i;

/** Blames a missing or ambiguous place on the line of the patch that asked for it. */
export function blaming<T>(origin: Origin, action: () => T, prefix = '', suffix = ''): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof PlaceError ? errorAt(origin, prefix + error.message + suffix) : error;
  }
}

function targetOf(workspace: Workspace, { place, target, origin }: Step): string {
  const wanted = target ?? origin.file.replace(PATCH_ENDING, '');
  const find = (): string => {
    const path = place.path ?? findTarget(workspace.paths(), wanted, target !== undefined);
    if (path) return path;
    throw new PlaceError(target ? `there is no file ${target}` : "the patch's name is not that of a source file");
  };
  return blaming(origin, find, '', '; name the file above this line, as in "@@ in src/kernel/proc.c"');
}

function applyStep(workspace: Workspace, calls: Calls, step: Step): Change {
  const { place, heading, origin } = step;
  const path = targetOf(workspace, step);
  const apply = (): Change => ({
    path,
    origin,
    ...place.apply(step, { workspace, calls, path, file: workspace.parse(path) }),
  });
  return blaming(origin, apply, `cannot ${heading} in ${path}: `);
}

export function patchWorkspace(
  workspace: Workspace,
  patches: readonly PatchFile[],
): Pick<PatchResult, 'changes' | 'numbers'> {
  const calls = new Calls(workspace);
  const changes = patches.flatMap((patch) => {
    const lines = patchLines(patch);
    if (!isUnifiedDiff(lines)) return parseSteps(patch.name, lines).map((step) => applyStep(workspace, calls, step));
    const ownName = patch.name.replace(PATCH_ENDING, '');
    return parseDiff(patch.name, lines).map((diff) => blaming(diff.origin, () => applyDiff(workspace, diff, ownName)));
  });
  const lastCallChange = changes.findLast(({ path }) => concernsCalls(path));
  if (lastCallChange) blaming(lastCallChange.origin, () => calls.finish());
  return { changes, numbers: calls.numbers };
}

export function resultOf(workspace: Workspace, tree: SourceTree, options: PatchOptions = {}): Map<string, Uint8Array> {
  const patched = new Map(tree);
  for (const [path, lines] of workspace.changed) {
    const wantsDirectives = options.lineDirectives && /\.[ch]$/.test(path);
    if (lines) patched.set(path, toBytes(joinLines(wantsDirectives ? withLineDirectives(lines, path) : lines)));
    else patched.delete(path);
  }
  return patched;
}

/** Applies the patches in order, each to the text that the earlier ones left. */
export function applyPatches(tree: SourceTree, patches: readonly PatchFile[], options: PatchOptions = {}): PatchResult {
  const workspace = new Workspace(tree);
  const done = patchWorkspace(workspace, patches);
  return { ...done, tree: resultOf(workspace, tree, options) };
}

/** The system calls that patches add, by `@@ add system call` or by a diff of callnr.h. */
export function addedCalls(patches: readonly PatchFile[]): string[] {
  return patches.flatMap((patch) => {
    const lines = patchLines(patch);
    if (!isUnifiedDiff(lines)) {
      return parseSteps(patch.name, lines).flatMap(({ place, names }) => (place === ADD_SYSTEM_CALL ? names : []));
    }
    return parseDiff(patch.name, lines)
      .filter(({ newName }) => (newName ?? patch.name).includes('callnr.h'))
      .flatMap(({ hunks }) => new CFile(hunks.flatMap(addedLines)).macros.map(({ name }) => name.text));
  });
}

/** Whether patches add SETPROCGROUP themselves. Such a set stands in for the built-in scheduler patch. */
export function replacesScheduler(patches: readonly PatchFile[]): boolean {
  return addedCalls(patches).includes('SETPROCGROUP');
}
