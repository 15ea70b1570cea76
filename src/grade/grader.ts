// Grades one submission at a time: finds the runs that are still to be made, has them made, and keeps them.
import { readdirSync } from 'node:fs';
import { digest } from '../build/cache.ts';
import { exercisePatches } from '../build/exercise.ts';
import { baseSources } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import { packagePath, readInput } from '../host.ts';
import { schedulerPatches } from '../patch/load.ts';
import type { Join } from '../workload/join.ts';
import { type Grade, type GradedRun, hasPassed, labelOf, summed } from './grades.ts';
import { runIsolated } from './isolate.ts';
import { offeredLines } from './joins.ts';
import { prepareMinnow } from './minnow-bench.ts';
import { findRun, type Limits, type RunFiles, type RunRecord, runPath, saveRun } from './records.ts';
import { repeatSteps, type Setting } from './repeat.ts';
import { itemWith, joinedExperiments, type Rubric, type RubricItem } from './rubric.ts';
import { failedRun, NOT_RUN } from './run-files.ts';
import type { Submission } from './submissions.ts';
import { readWork, type Work } from './work.ts';

export interface GraderOptions extends Setting {
  readonly rubric: Rubric;
  /** The teacher's, which go before the students' own. */
  readonly joins: ReadonlyMap<Submission, Join>;
  readonly out: string;
  readonly merge: readonly string[];
  readonly limits: Limits;
  readonly onProgress: (text: string) => void;
}

interface Made {
  readonly records: readonly RunRecord[];
  /** False if none of them had to be made. */
  readonly isNew: boolean;
}

const KEY_LENGTH = 24;

/** Any change to minix-sched may change a verdict, whether or not its version number does. */
function ownDigest(): string {
  const scripts = readdirSync(packagePath('dist')).filter((name) => name.endsWith('.js'));
  return digest(
    ...scripts.sort().map((name) => readInput(packagePath('dist', name))),
    ...baseSources().values(),
    ...[...schedulerPatches(), ...exercisePatches()].map(({ bytes }) => bytes),
  );
}

function marksOn({ doubts = [], stoppedBy, retry, outcome }: RunRecord): string[] {
  if (stoppedBy) return [...doubts, 'A limit ended a run. With a higher one it is made again.'];
  if (outcome === 'inconclusive') return [...doubts, 'A run could not tell whether the scheduler is right.'];
  return retry ? [...doubts, 'A run broke off, perhaps through no fault of the submission. Grade again.'] : doubts;
}

/** A search that came to no verdict has shown no fault, and costs nothing. */
function scoreOf({ trial, points }: RubricItem, { outcome }: RunRecord): number {
  if (trial.command === 'stress') return outcome === 'fail' ? 0 - points : 0;
  return outcome === 'pass' ? points : 0;
}

export class Grader {
  readonly #options: GraderOptions;
  readonly #setting: string;
  /** By their keys, so that identical submissions wait for the same runs. */
  readonly #made = new Map<string, Promise<Made>>();
  #prepared: Promise<void> | undefined;

  constructor(options: GraderOptions) {
    const { course, segmentLimits } = options;
    this.#options = options;
    // A wrong password fails every run, so another one must get new ones.
    const system = [course?.sha256, course?.rebuild, course?.password, segmentLimits];
    this.#setting = digest(ownDigest(), JSON.stringify(system));
  }

  async grade(submission: Submission, feedback: string): Promise<{ grade: Grade; isNew: boolean }> {
    const { name, id, platform, late } = submission;
    const { rubric, joins } = this.#options;
    const joined = joinedExperiments(rubric);
    const work = readWork(submission, joins.has(submission) ? [] : joined);
    const join = joins.get(submission) ?? work.join;
    const make = (items: readonly RubricItem[]): Promise<{ runs: GradedRun[]; isNew: boolean }> =>
      this.#runs(
        work,
        items.map((item) => itemWith(item, join)),
      );

    const { runs, isNew } = await make(rubric.runs);
    const passed = (item: string): boolean => runs.some((run) => run.name === item && run.outcome === 'pass');
    const stress = await make(rubric.stress.filter(({ after }) => after.every(passed)));
    const all = [...runs, ...stress.runs];

    const { calls = {} } = runs.find((run) => run.calls) ?? {};
    const unjoined = join || Object.keys(calls).length === 0 ? [] : joined;
    const missed = runs.find((run) => !hasPassed(run) && unjoined.some((one) => one.name === run.name));
    const experiment = unjoined.find((one) => one.name === missed?.name);
    const offeredJoin = experiment && offeredLines(labelOf({ submission: name, id }), calls, experiment);

    const marks = new Set([...work.marks, ...all.flatMap(marksOn)]);
    if (stress.runs.some(({ outcome }) => outcome === 'error'))
      marks.add('Stress came to no verdict, and cost no points.');
    if (missed?.outcome === 'fail' && !missed.grouped)
      marks.add("It failed with the experiment's join, which may not fit its call.");
    const student = { submission: name, id, platform, late, feedback };
    return {
      grade: { ...student, ...summed(all), runs, stress: stress.runs, marks: [...marks], offeredJoin },
      isNew: isNew || stress.isNew,
    };
  }

  async #runs(work: Work, items: readonly RubricItem[]): Promise<{ runs: GradedRun[]; isNew: boolean }> {
    const keys = items.map(({ key }) => digest(this.#setting, work.hash, key).slice(0, KEY_LENGTH));
    const making = this.#made.get(keys.join()) ?? this.#make(work.content, items, keys);
    this.#made.set(keys.join(), making);
    const { records, isNew } = await making;
    const runs = items.flatMap((item, index) => {
      const [record, key = ''] = [records[index], keys[index]];
      if (!record) return [];
      const repeat = repeatSteps(item, record, this.#options);
      return { ...record, name: item.name, score: scoreOf(item, record), report: runPath(key, 'html'), repeat };
    });
    return { runs, isNew };
  }

  async #make(submission: Work['content'], items: readonly RubricItem[], keys: readonly string[]): Promise<Made> {
    const { out, merge, course, limits, segmentLimits, onProgress } = this.#options;
    const records = keys.map((key) => findRun(out, merge, key, limits));
    const missing = items.flatMap(({ trial }, index) => (records[index] ? [] : { trial, index }));
    const keep = (at: number, files: RunFiles): void => {
      const index = missing[at]?.index ?? 0;
      saveRun(out, keys[index] ?? '', files);
      records[index] = files.record;
    };
    if (submission instanceof InputError) {
      for (const at of missing.keys()) keep(at, failedRun(submission, { doubts: [NOT_RUN] }));
    } else if (missing.length > 0) {
      if (!course) this.#prepared ??= prepareMinnow(onProgress);
      await this.#prepared;
      await runIsolated({ submission, course, limits, segmentLimits, trials: missing.map(({ trial }) => trial) }, keep);
    }
    return { records: records.filter((record) => record !== undefined), isNew: missing.length > 0 };
  }
}
