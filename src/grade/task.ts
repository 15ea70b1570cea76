// Builds one submission and makes its runs. This is all that is done in a submission's own process.

import { boot } from '../exercise/boot.ts';
import { judge } from '../experiment/judge.ts';
import type { SolutionFiles } from '../solution/files.ts';
import type { Bench } from './bench.ts';
import { minnowBench } from './minnow-bench.ts';
import type { Limits, RunFiles } from './records.ts';
import type { Trial } from './rubric.ts';
import { failedRun, judgedRun } from './run-files.ts';
import { COURSE_DISK, type Course, stockBench } from './stock-bench.ts';

export interface Task {
  readonly submission: SolutionFiles;
  /** Without it the system is Minnow. */
  readonly course: Course | undefined;
  readonly trials: readonly Trial[];
  readonly limits: Limits;
}

/** `built` comes once, then a `run` for each trial in turn. `stopped` may come at any time, and is the last. */
export type Progress =
  | { readonly kind: 'built'; readonly notes: readonly string[] }
  | { readonly kind: 'run'; readonly files: RunFiles }
  | { readonly kind: 'stopped'; readonly by: keyof Limits };

async function runTrial(bench: Bench, trial: Trial, { course }: Task, notes: string[]): Promise<RunFiles> {
  let log: Uint8Array | undefined;
  const options = {
    name: course ? COURSE_DISK : 'Minnow',
    password: course?.password,
    provenance: course && { sha256: course.sha256 },
    onLog: (bytes: Uint8Array) => {
      log = bytes;
    },
  };
  try {
    const result =
      'scenario' in trial
        ? await boot(await bench([]), { ...trial.scenario, ...options })
        : await judge(await bench(trial.experiment.programs), trial.experiment, options);
    return judgedRun(result, notes);
  } catch (error) {
    return failedRun(error, { notes }, log);
  }
}

export async function runTask(task: Task, tell: (progress: Progress) => void): Promise<void> {
  const { submission, course, trials } = task;
  const notes: string[] = [];
  const options = {
    needsOurCalls: trials.some((trial) => 'scenario' in trial),
    onNote: (text: string) => void notes.push(text),
  };
  let run: (trial: Trial) => Promise<RunFiles>;
  try {
    const bench = await (course ? stockBench(submission, course, options) : minnowBench(submission, options));
    run = (trial) => runTrial(bench, trial, task, notes);
  } catch (error) {
    const files = failedRun(error, { notes });
    run = async () => files;
  }
  tell({ kind: 'built', notes });
  for (const trial of trials) tell({ kind: 'run', files: await run(trial) });
}
