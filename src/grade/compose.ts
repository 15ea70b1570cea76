// Decides what a submission of patches is built on: nothing, or the blank exercise. Never our solution.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { exercisePatches } from '../build/exercise.ts';
import { baseSources } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import { patchWorkspace, replacesScheduler } from '../patch/apply.ts';
import { isEditedCopy, schedulerPatches } from '../patch/load.ts';
import { findMissingNames } from '../patch/missing.ts';
import { patchLines } from '../patch/parse.ts';
import { joinLines } from '../patch/text.ts';
import type { PatchFile } from '../patch/types.ts';
import { Workspace } from '../patch/workspace.ts';
import type { SolutionFiles } from '../solution/files.ts';
import { choosePatches } from '../solution/patches.ts';
import type { BenchOptions } from './bench.ts';

/** The SHA-256 of proc.c.patch as `init` handed it out in earlier releases. */
const RELEASED_SOLUTIONS = [
  'bef7743d48dff25b946a37143cab81b8575844a60cb45c4e1447dffc09b2f0ae',
  '25b8b35535e91dfd22f41e69c8f482fc951d160c2f81178372b8e14c96ebd4d5',
];

const textOf = (patch: PatchFile): string => joinLines(patchLines(patch));

/** Under these names the blanks are compiled as a user's files, in which a helper may go unused. */
export function blankExercise(): PatchFile[] {
  return exercisePatches().map(({ name, bytes }) => ({ name: name.replace(/^exercise\//, 'blank-exercise/'), bytes }));
}

function publicNames(patch: PatchFile): string[] {
  return textOf(patch).match(/(?<=^PUBLIC [\w ]+[ *])\w+(?= ?[([=;])/gm) ?? [];
}

/** A student may rewrite every line of a file of the exercise, but it must still define what the others call. */
function isVersionOf(patch: PatchFile, blank: PatchFile): boolean {
  if (posix.basename(patch.name) !== posix.basename(blank.name)) return false;
  const defined = publicNames(blank);
  return isEditedCopy(patch, blank) || publicNames(patch).some((name) => defined.includes(name));
}

/** Whether the patches apply to these and find every name that they use. */
function fits(patches: readonly PatchFile[]): boolean {
  try {
    const workspace = new Workspace(baseSources());
    patchWorkspace(workspace, patches);
    return findMissingNames(workspace).length === 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A whole copy of the exercise adds the calls, and enters their handlers too. */
function standsAlone(own: readonly PatchFile[]): boolean {
  return replacesScheduler(own) && own.some((patch) => /\bcall_vec\b|^\+\+\+ .*table\.c/m.test(textOf(patch)));
}

function isOurSolution(patch: PatchFile): boolean {
  const ours = schedulerPatches().find(({ name }) => name.endsWith('/proc.c.patch'));
  const hash = createHash('sha256').update(textOf(patch)).digest('hex');
  return (ours !== undefined && textOf(ours) === textOf(patch)) || RELEASED_SOLUTIONS.includes(hash);
}

/** All the patches that Minnow is to be built with. */
export function composePatches(submission: SolutionFiles, options: BenchOptions): PatchFile[] {
  const { needsOurCalls, onNote, onDoubts } = options;
  const { patches: own, doubts } = choosePatches(submission);
  onDoubts(doubts);
  const copied = own.find(isOurSolution);
  if (copied) onNote(`${copied.name} is the solution that "minix-sched init" hands out, unchanged.`);
  if (standsAlone(own)) return own;

  const unused = new Set(own);
  const exercise = blankExercise().map((blank) => {
    const version = [...unused].find((patch) => isVersionOf(patch, blank));
    return version && unused.delete(version) ? version : blank;
  });
  const onExercise = [...exercise, ...unused];
  if (!needsOurCalls && (fits(own) || !fits(onExercise))) return own;
  onNote('The files that it lacks were taken from the blank exercise ("minix-sched init --exercise").');
  return onExercise;
}
