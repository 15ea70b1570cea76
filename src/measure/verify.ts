// From a log to a verdict. Nothing else goes in, so a run and a later look at its log cannot disagree.
import { InputError } from '../errors.ts';
import { failedIf } from './checks/check.ts';
import { conclude } from './conclude.ts';
import { logLines } from './decode.ts';
import { byGroup, EXERCISE_RATIO, GROUPS, type Group, sum, tripleOf } from './exercise/groups.ts';
import { lastRun } from './exercise/log-reader.ts';
import { type ExercisePlan, judgeObservedRun } from './exercise/observed-run.ts';
import { judgeToldRun } from './exercise/told-run.ts';
import {
  type Criteria,
  checkCriteria,
  hearWitness,
  type Measurement,
  shares,
  vacuousNotes,
} from './exercise/verdict.ts';
import { type GroupTimes, readF1Dump } from './f1/dumps.ts';
import { readLog } from './log.ts';
import { type ExperimentPlan, judgePhases } from './phases.ts';
import { type FailedPlan, provenanceOf } from './plans.ts';
import { checkTolerance, DEFAULT_TOLERANCE } from './ratios.ts';
import type { Judgement, Result } from './verdict.ts';

export type { Measurement };

export interface ReviewOptions {
  /** One part for each group, in their order. By default what the run was asked for, or 5:2:1. */
  readonly expect?: readonly number[];
  /** In percent. By default the run's own, or 2. */
  readonly tolerance?: number;
  /** For F1 dumps: `pick` is a command's name, `@pid 41,42` or `@column HEADING=VALUE`. */
  readonly groups?: readonly { readonly name: string; readonly pick: string }[];
}

function judgeDump(dump: Record<Group, GroupTimes>, criteria: Criteria): Result {
  const { expect = EXERCISE_RATIO, tolerance = DEFAULT_TOLERANCE } = criteria;
  const judged = tripleOf((group) => dump[group].processes > 0);
  const ticks = tripleOf((group) => dump[group].ticks);
  if (!judged.includes(true)) throw new InputError('the F1 dump has no command whose name starts with int, cal or io');
  if (sum(ticks) === 0) throw new InputError('in the F1 dump the test programs have not run yet; press F1 again later');
  const { witness, failures } = hearWitness('the summed times', ticks, judged, { expect, tolerance });
  const groupShares = shares(ticks, judged, expect);
  const absent = GROUPS.filter((group) => dump[group].processes === 0);
  const verdict: Judgement = {
    ...conclude([failedIf('the ratio', failures)], 0),
    groupNames: GROUPS,
    observed: false,
    kernel: null,
    instructions: null,
    processes: [],
    phases: [],
    provenance: provenanceOf(),
    expected: expect,
    ...witness,
    tolerance,
    source: 'f1',
    policy: null,
    windowTicks: sum(ticks),
    rounds: null,
    idleTicks: null,
    loops: null,
    groups: byGroup((group, index) => ({
      ...dump[group],
      maxWaitTicks: null,
      maxWakeTicks: null,
      wanted: null,
      judged: judged[index],
      ...groupShares[index],
      load: null,
      instructions: null,
      work: null,
    })),
    notes: [
      'These are the times since each process began, from the latest F1 dump; they settle as the run gets longer.',
      ...absent.map((group) => `The dump has no process in ${group}.`),
      ...vacuousNotes(judged),
    ],
  };
  return { verdict };
}

function threeParts(options: ReviewOptions): Criteria {
  checkCriteria(options);
  return options as Criteria;
}

function judgeLog(lines: readonly string[], options: ReviewOptions): Result | undefined {
  const seen = readLog<ExercisePlan | ExperimentPlan | FailedPlan>(lines);
  if (!seen) {
    const run = lastRun(lines);
    return run && judgeToldRun(run, lines, threeParts(options));
  }
  const { plan, timeline, guestLines } = seen;
  if (plan.kind === 'exercise') return judgeObservedRun(plan, timeline, guestLines, threeParts(options));
  if (plan.kind === 'experiment') return judgePhases(plan, timeline, options);
  throw new InputError(`the run ended in an error, so there is no verdict: ${plan.message}`);
}

/** Judges any log, or pasted F1 dumps. One that cannot be judged throws an InputError that says why. */
export function review(log: string | Uint8Array, options: ReviewOptions = {}): Result {
  checkTolerance(options.tolerance);
  const lines = logLines(log);
  if (!lines.some((line) => line.trim())) throw new InputError('the log is empty');
  const judged = judgeLog(lines, options);
  if (judged && options.groups?.length) throw new InputError('--group is for F1 dumps; a log names its own groups');
  if (judged) return judged;
  const dump = readF1Dump(lines);
  if (dump) return judgeDump(dump, threeParts(options));
  throw new InputError('the log holds neither the output of schedstat nor an F1 dump');
}

/** `review` for the three groups of the exercise, with the types to match. */
export function verify(log: string | Uint8Array, criteria: Criteria = {}): Measurement {
  checkCriteria(criteria);
  const { expect, tolerance } = criteria;
  return { spans: [], processes: [], ...review(log, { expect, tolerance }) } as unknown as Measurement;
}
