// Searches for a workload that breaks a scheduler, and gives the verdict on the search.
import { availableParallelism } from 'node:os';
import { GuestError, InputError } from '../errors.ts';
import { defineExperiment } from '../experiment/define.ts';
import { withChecksum } from '../experiment/engine.ts';
import { judge } from '../experiment/judge.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import { failedIf, passed, undecided } from '../judge/checks/check.ts';
import { concludePhases } from '../judge/conclude.ts';
import { judgeWindow } from '../judge/judge.ts';
import { counted, listed, sum } from '../judge/numbers.ts';
import { provenanceOf } from '../judge/provenance.ts';
import { checkTolerance } from '../judge/ratios.ts';
import { tally } from '../judge/tally.ts';
import type { Finding, Judgement, Result } from '../judge/verdict.ts';
import { NOTHING_SEEN, type RunOptions } from '../log/plans.ts';
import { everyProcess } from '../workload/workload.ts';
import { usualRuns } from './generate.ts';
import { Lanes } from './lanes.ts';
import { Search, type Tried } from './search.ts';
import { experimentFile, storyOf } from './story.ts';
import { type SubjectOptions, subjectOf } from './subject.ts';

export interface StressOptions extends SubjectOptions, Omit<RunOptions, 'onProgress' | 'tolerance'> {
  /** The first workload's. Each further one takes the next number. */
  readonly seed?: number | undefined;
  readonly runs?: number | undefined;
  /** By default one for each core. */
  readonly jobs?: number | undefined;
  readonly onProgress?: (text: string) => void;
  /** How the file is to name one of the experiment's programs. */
  readonly programPath?: (path: string) => string;
}

export interface StressResult extends Result {
  /** `file` is the text of an experiment that repeats it. */
  readonly fault?: { readonly story: string; readonly file: string };
}

const MOST = { seed: 2 ** 30, runs: 100_000, jobs: 64 };
/** Each further thread must first warm up, so more than this many do not pay. */
const USUAL_JOBS = 8;

function checkWhole(name: keyof typeof MOST, value: number, least: number): void {
  if (Number.isInteger(value) && value >= least && value <= MOST[name]) return;
  throw new InputError(`--${name} takes a whole number from ${least} to ${MOST[name]}, not ${value}`);
}

/** A verdict without figures. */
function verdictOf(finding: Finding, notes: readonly string[], options: RunOptions, tolerance: number): Judgement {
  const nothing = tally(NOTHING_SEEN, { groupNames: [], groupOf: new Map() }, { from: 0, until: 0 });
  const evidence = { steady: nothing, whole: nothing, roundStarts: [], tolerance: tolerance / 100 };
  const phase = judgeWindow(evidence, { checks: [], findings: [finding], tolerance, observed: true });
  return concludePhases([{ ...phase, notes }], provenanceOf(options.provenance));
}

function triedNotes(all: readonly Tried[]): string[] {
  const tried = all.filter(({ trial }) => trial.outcome !== 'no room');
  const workloads = tried.flatMap(({ spec }) => defineExperiment(spec).workload ?? []);
  const figures = [
    counted(sum(workloads.map((workload) => everyProcess(workload).length)), 'process', 'processes'),
    counted(sum(workloads.map(({ events }) => events.length)), 'event'),
    `${sum(tried.map(({ spec }) => spec.seconds ?? 0))} guest seconds`,
  ];
  const confirmed = counted(sum(tried.map(({ trial }) => trial.confirmed)), 'stretch', 'stretches');
  const doubted = tried.filter(({ trial }) => trial.outcome === 'fail' || trial.outcome === 'doubt').length;
  return [
    `Tried ${counted(tried.length, 'workload')}, with ${listed(figures)} in all:\n` +
      [...new Set(tried.map(({ theme }) => `  ${theme}`))].join('\n'),
    `The expectations were seen to hold in ${confirmed}; the others had nothing to compare, or could not tell.`,
    ...(doubted > 0
      ? [`${counted(doubted, 'alarm')} did not come back in a longer run, as is usual with a lottery.`]
      : []),
    ...(all.length > tried.length
      ? [`The guest had no room for ${counted(all.length - tried.length, 'workload')}.`]
      : []),
  ];
}

/** Runs it once more, for its log and its figures. */
async function repeat(image: Uint8Array, spec: ExperimentSpec, options: RunOptions): Promise<[Result, story: string]> {
  const experiment = defineExperiment(spec);
  try {
    const { verdict, observation } = await judge(image, experiment, options);
    return [{ verdict, observation }, storyOf(experiment, { verdict, observation })];
  } catch (error) {
    if (!(error instanceof GuestError)) throw error;
    const [cause = ''] = error.message.split('\n');
    const finding = failedIf('the guest neither panics nor hangs', [cause]);
    return [{ verdict: verdictOf(finding, [error.message], options, spec.tolerance ?? 0) }, storyOf(experiment, cause)];
  }
}

/** The log that `onLog` gets is that of the failing workload, or else of the plainest. */
export async function stress(image: Uint8Array, given: StressOptions = {}): Promise<StressResult> {
  const { onProgress = () => {}, tolerance, programPath = (path) => path, ...rest } = given;
  checkTolerance(tolerance);
  const subject = subjectOf(given);
  const { seed = 1, runs = usualRuns(subject), jobs = Math.min(availableParallelism(), USUAL_JOBS) } = given;
  checkWhole('seed', seed, 0);
  checkWhole('runs', runs, 1);
  checkWhole('jobs', jobs, 1);
  const options = withChecksum(rest, image);
  const { name, password, segmentLimits, provenance } = options;

  const lanes = new Lanes(image, { name, password, segmentLimits, provenance }, jobs);
  const seeds = Array.from({ length: runs }, (_, index) => seed + index);
  const { tried, plain, fault } = await new Search(subject, lanes, onProgress).run(seeds).finally(() => lanes.close());
  const search = { level: subject.spec.strict ? 'strict' : 'ordinary', seed, runs: tried.length } as const;
  if (!fault) {
    if (options.onLog) await judge(image, defineExperiment(plain), options);
    const claim = `no workload breaks the ${search.level} level`;
    const ran = tried.some(({ trial }) => trial.outcome !== 'no room');
    const finding = ran ? passed(claim) : undecided(claim, 'No workload could be run.');
    return { verdict: { ...verdictOf(finding, triedNotes(tried), options, plain.tolerance ?? 0), stress: search } };
  }
  const [result, story] = await repeat(image, fault.spec, options);
  const programs = fault.spec.programs && [fault.spec.programs].flat().map(programPath);
  return {
    ...result,
    verdict: {
      ...result.verdict,
      failures: [story, ...result.verdict.failures],
      stress: { ...search, fault: { seed: fault.seed, story } },
    },
    fault: { story, file: experimentFile({ ...fault.spec, programs }, story) },
  };
}
