// A submission of patches, built into Minnow.

import { compileStudentProgram } from '../build/compile-program.ts';
import { baseSources } from '../build/sources.ts';
import { sparseCopy } from '../disk/sparse.ts';
import { openDisk } from '../guest/open.ts';
import { buildImage } from '../image/minnow-image.ts';
import { addPrograms, nameThePrograms } from '../image/programs.ts';
import { applyPatches, replacesScheduler } from '../patch/apply.ts';
import { CALL_NUMBERS } from '../patch/calls.ts';
import type { PatchFile } from '../patch/types.ts';
import type { SolutionFiles } from '../solution/files.ts';
import { type Bench, type BenchOptions, type Calls, callNumbers, newCalls } from './bench.ts';
import { blankExercise, composePatches } from './compose.ts';

/** The headers that the teacher's programs see. */
function trustedHeaders(patches: readonly PatchFile[], calls: Calls): PatchFile[] {
  const numbers = callNumbers(calls);
  const bytes = Buffer.from(`@@ in ${CALL_NUMBERS}\n@@ append to file\n${numbers}`);
  return [...(replacesScheduler(patches) ? blankExercise() : []), ...(numbers ? [{ name: 'calls', bytes }] : [])];
}

export async function minnowBench(submission: SolutionFiles, options: BenchOptions): Promise<Bench> {
  const patches = composePatches(submission, options);
  // Each core has a submission of its own.
  const image = await buildImage({ patches, groups: false, ourTools: true, parallel: 1 });
  const calls = newCalls(baseSources(), applyPatches(baseSources(), patches).tree);
  options.onCalls(calls);
  return async (programs) => {
    const disk = openDisk(sparseCopy(image), 'Minnow');
    await addPrograms(disk, nameThePrograms(disk, programs), (paths) => {
      const headers = { patches: trustedHeaders(patches, calls), groups: false };
      return Promise.all(paths.map((path) => compileStudentProgram(path, headers)));
    });
    return disk.image;
  };
}

/** Builds what all submissions share, once and on all cores. A host that cannot build fails here, and no student does. */
export async function prepareMinnow(onProgress: (text: string) => void): Promise<void> {
  await buildImage({
    patches: blankExercise(),
    groups: false,
    ourTools: true,
    onProgress: (done, known) => onProgress(`Building: ${done} of ${known} steps`),
  });
}
