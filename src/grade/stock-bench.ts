// A submission of changed files, built by the course's own MINIX. Its makefiles run in the guest and may change any
// file there, so nothing but the kernel is taken from the disk that it was built on.

import { sparseCopy } from '../disk/sparse.ts';
import { BuildError, InputError } from '../errors.ts';
import { openDisk, systemOn } from '../guest/open.ts';
import { installedKernel } from '../guest/stock/kernel-image.ts';
import { writeSources } from '../guest/stock/sources.ts';
import { addFile } from '../guest/transfer.ts';
import { changedSources } from '../image/changed-sources.ts';
import { compileInGuest } from '../image/guest-compiler.ts';
import { loadImage } from '../image/load.ts';
import { addPrograms, nameThePrograms } from '../image/programs.ts';
import { rebuild } from '../image/rebuild.ts';
import { prepareSystem } from '../image/system.ts';
import { CALL_NUMBERS } from '../patch/calls.ts';
import { inspectTree } from '../patch/inspect.ts';
import { checkStockTree } from '../patch/stock.ts';
import { toBytes, toText } from '../patch/text.ts';
import type { SourceTree } from '../patch/types.ts';
import { describeSolution } from '../solution/describe.ts';
import type { SolutionFiles } from '../solution/files.ts';
import { type Bench, type BenchOptions, callNumbers, newCalls } from './bench.ts';

export interface Course {
  /** A file or URL. */
  readonly image: string;
  /** Of the raw image. */
  readonly sha256: string;
  readonly rebuild: string;
  readonly password: string | undefined;
}

/** Results must not depend on where the file lies. */
export const COURSE_DISK = "the course's disk";

/** Every version of our scheduler has this function, and the blank exercise has not. */
function holdsOurSolution(tree: SourceTree): boolean {
  return /\bcounter_sched\s*\(/.test(toText(tree.get('src/kernel/proc.c') ?? new Uint8Array()));
}

/** Refuses, before any student is blamed, a disk that no submission could be graded on. */
export async function prepareCourse(
  given: Pick<Course, 'image' | 'password'> & { sha256: string | undefined; rebuild: string | undefined },
  onProgress: (text: string) => void,
): Promise<Course> {
  const { image, rebuild: command, password } = given;
  const { bytes, sha256 } = await prepareSystem({ image, sha256: given.sha256, onProgress });
  const system = systemOn(openDisk(bytes, image));
  if (!system.selfHosting) throw new InputError(`${image} is a Minnow; leave out --image to grade patches for Minnow`);
  if (!command?.trim()) {
    throw new InputError(
      '--image needs --rebuild, with the command line that builds and installs the kernel in the guest',
    );
  }
  const tree = system.sources();
  checkStockTree(tree, image);
  if (holdsOurSolution(tree)) {
    throw new InputError(
      `${image} has our scheduler in its sources, which every submission would inherit; use the original disk`,
    );
  }
  return { image, sha256, rebuild: command, password };
}

export async function stockBench(submission: SolutionFiles, course: Course, options: BenchOptions): Promise<Bench> {
  const { sha256, rebuild: command, password } = course;
  const untouched = openDisk(await loadImage(course.image), COURSE_DISK);
  const original = systemOn(untouched).sources();
  const sources = changedSources(original, COURSE_DISK, { solution: submission });
  if (sources.solution) options.onNote(describeSolution(sources.solution));
  options.onDoubts(sources.solution?.doubts ?? []);
  if (options.needsOurCalls && !inspectTree(sources.tree).patched) {
    throw new InputError(
      'the submission lacks SETPROCGROUP, SETSCHEDULE or GETSCHEDULE, which the built-in rubric uses; ' +
        'for other calls, grade with --experiment',
    );
  }
  const { disk: built } = await rebuild({ disk: untouched, sha256, sources, command, password });
  const [from, to] = [built, untouched].map((disk) => installedKernel(disk)?.path);
  if (!from || !to) throw new BuildError('there is no kernel where the boot monitor looks');
  const kernel = new Uint8Array(built.readFile(from));
  const calls = newCalls(original, sources.tree);
  options.onCalls(calls);
  const header = `${toText(original.get(CALL_NUMBERS) ?? new Uint8Array())}\n${callNumbers(calls)}`;

  return async (programs) => {
    const disk = openDisk(sparseCopy(untouched.image), COURSE_DISK);
    writeSources(disk, new Map([[CALL_NUMBERS, toBytes(header)]]));
    await addPrograms(disk, nameThePrograms(disk, programs), (paths) => compileInGuest(disk, paths, { password }));
    // Nothing is compiled from here on. The sources only tell `boot` the calls' numbers.
    writeSources(disk, sources.tree);
    addFile(disk, to, kernel);
    return disk.image;
  };
}
