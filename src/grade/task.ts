// Builds one submission and makes its runs. This is all that is done in a submission's own process.

import { basename, dirname, sep } from 'node:path';
import { BuildError, InputError } from '../errors.ts';
import { boot } from '../exercise/boot.ts';
import { judge } from '../experiment/judge.ts';
import { openDisk } from '../guest/open.ts';
import { isAddedCall } from '../observe/protocol.ts';
import type { SolutionFiles } from '../solution/files.ts';
import { stress } from '../stress/stress.ts';
import { addedCalls } from '../workload/join.ts';
import type { Bench, Calls } from './bench.ts';
import { causeIn } from './grades.ts';
import { callsText, needsJoin } from './joins.ts';
import { minnowBench } from './minnow-bench.ts';
import type { Limits, Remarks, RunFiles } from './records.ts';
import type { Trial } from './rubric.ts';
import { failedRun, judgedRun, NOT_RUN } from './run-files.ts';
import { COURSE_DISK, type Course, stockBench } from './stock-bench.ts';

export interface Task {
  readonly submission: SolutionFiles;
  /** Without it the system is Minnow. */
  readonly course: Course | undefined;
  readonly trials: readonly Trial[];
  readonly limits: Limits;
  readonly segmentLimits: boolean;
}

/**
 * `built` comes once, then a `run` for each trial in turn. `step` starts the time limit anew, within a long trial.
 * `stopped` may come at any time, and is the last.
 */
export type Progress =
  | { readonly kind: 'built'; readonly remarks: Remarks }
  | { readonly kind: 'step' }
  | { readonly kind: 'run'; readonly files: RunFiles }
  | { readonly kind: 'stopped'; readonly by: keyof Limits };

/** A lottery needs a window a hundred times as long as the usual one, and must not lose its points to the time limit. */
const GUEST_SECONDS_PER_STEP = 500;
const MISMATCH = "The test does not fit the submission's calls, so its scheduler was not judged.";

/** The submission is built, but the teacher's test cannot call it. */
class Mismatch extends InputError {}

/** Results go to students, and must be the same wherever the teacher's programs lie. */
function withoutFolders(error: unknown, { experiment }: Trial): unknown {
  if (!(error instanceof Error && experiment)) return error;
  const folders = experiment.programs.map((path) => dirname(path) + sep).sort((a, b) => b.length - a.length);
  for (const folder of folders) error.message = error.message.replaceAll(folder, '');
  return error;
}

/** A disk for the trial. It says so where the cause may be that the student named a call differently. */
async function diskFor(bench: Bench, { experiment }: Trial, { calls = {} }: Remarks): Promise<Uint8Array> {
  const adds = `the submission adds ${callsText(calls)}`;
  const disk = await bench(experiment?.programs ?? []).catch((error: unknown) => {
    if (!(error instanceof BuildError && experiment?.programs.length)) throw error;
    throw new Mismatch(`the test program does not compile; ${adds}: ${causeIn(error.message)}\n\n${error.message}`);
  });
  const call = experiment?.join?.call ?? '';
  if (!experiment || !needsJoin(experiment) || typeof call === 'number' || addedCalls(openDisk(disk)).has(call))
    return disk;
  const lack = call ? `there is no call ${call}` : 'no call is named';
  throw new Mismatch(`${lack} by which a process enters a group; ${adds}. A join.yaml can name the right one`);
}

async function runTrial(
  bench: Bench,
  trial: Trial,
  { course, segmentLimits }: Task,
  remarks: Remarks,
  onStep: () => void,
): Promise<RunFiles> {
  let log: Uint8Array | undefined;
  let step = 0;
  const options = {
    name: course ? COURSE_DISK : 'Minnow',
    password: course?.password,
    provenance: course && { sha256: course.sha256 },
    segmentLimits,
    onProgress: (guestSeconds: number) => {
      const before = step;
      step = Math.floor(guestSeconds / GUEST_SECONDS_PER_STEP);
      if (step !== before) onStep();
    },
    onLog: (bytes: Uint8Array) => {
      log = bytes;
    },
  };
  try {
    const disk = await diskFor(bench, trial, remarks);
    if (trial.command === 'boot') return judgedRun(await boot(disk, { ...trial.scenario, ...options }), remarks, log);
    if (trial.command === 'judge') return judgedRun(await judge(disk, trial.experiment, options), remarks, log);
    // Each core has a submission of its own.
    const search = { experiment: trial.experiment, jobs: 1, programPath: basename, onProgress: onStep };
    const result = await stress(disk, { ...options, ...search });
    return judgedRun(result, { ...remarks, experiment: result.fault?.file }, log);
  } catch (error) {
    const doubts = [...(remarks.doubts ?? []), ...(error instanceof Mismatch ? [MISMATCH] : [])];
    return failedRun(withoutFolders(error, trial), { ...remarks, doubts }, log);
  }
}

export async function runTask(task: Task, tell: (progress: Progress) => void): Promise<void> {
  const { submission, course, trials } = task;
  const remarks = { notes: [] as string[], doubts: [] as string[], calls: {} };
  const options = {
    needsOurCalls: trials.some((trial) => !trial.experiment),
    onNote: (text: string) => void remarks.notes.push(text),
    onDoubts: (doubts: readonly string[]) => void remarks.doubts.push(...doubts),
    onCalls: (calls: Calls) => {
      remarks.calls = Object.fromEntries(Object.entries(calls).filter(([, number]) => isAddedCall(number)));
    },
  };
  let run: (trial: Trial) => Promise<RunFiles>;
  try {
    const bench = await (course ? stockBench(submission, course, options) : minnowBench(submission, options));
    run = (trial) => runTrial(bench, trial, task, remarks, () => tell({ kind: 'step' }));
  } catch (error) {
    if (error instanceof InputError) remarks.doubts.push(NOT_RUN);
    const files = failedRun(error, remarks);
    run = async () => files;
  }
  tell({ kind: 'built', remarks });
  for (const trial of trials) tell({ kind: 'run', files: await run(trial) });
}
