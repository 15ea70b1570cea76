// From a log to a verdict. Nothing else goes in, so a run and a later look at its log cannot disagree.
import { InputError } from '../errors.ts';
import { type ExperimentPlan, judgePhases } from '../judge/phases.ts';
import { checkTolerance } from '../judge/ratios.ts';
import type { WorkloadPlan } from '../judge/stretches/plan.ts';
import { judgeStretches } from '../judge/stretches/stretches.ts';
import type { Result } from '../judge/verdict.ts';
import { logLines } from '../log/decode.ts';
import { judgeDumps } from '../log/f1/judge.ts';
import { readLog } from '../log/log.ts';
import type { FailedPlan } from '../log/plans.ts';
import { EXERCISE_RATIO, GROUPS } from './groups.ts';
import { lastRun } from './log-reader.ts';
import { type ExercisePlan, judgeObservedRun } from './observed-run.ts';
import { judgeUnobservedRun } from './unobserved-run.ts';
import { type Criteria, checkCriteria, type Measurement, type Verdict } from './verdict.ts';

export type { Measurement };

export interface ReviewOptions {
  /** One part for each group, in their order. By default what the run was asked for, or 5:2:1. */
  readonly expect?: readonly number[];
  /** In percent. By default the run's own, or 2. */
  readonly tolerance?: number;
  /** For F1 dumps: `pick` is a command's name, `@pid 41,42` or `@column HEADING=VALUE`. */
  readonly groups?: readonly { readonly name: string; readonly pick: string }[];
}

/** The exercise puts a process in the group that its command starts with. */
const BY_COMMAND = { groups: GROUPS.map((name) => ({ name, pick: name })), expect: EXERCISE_RATIO };

function threeParts(options: ReviewOptions): Criteria {
  checkCriteria(options);
  return options as Criteria;
}

function judgeLog(lines: readonly string[], options: ReviewOptions): Result | undefined {
  const seen = readLog<ExercisePlan | ExperimentPlan | WorkloadPlan | FailedPlan>(lines);
  if (!seen) {
    const run = lastRun(lines);
    return run && judgeUnobservedRun(run, lines, threeParts(options));
  }
  const { plan, timeline, guestLines } = seen;
  if (plan.kind === 'exercise') return judgeObservedRun(plan, timeline, guestLines, threeParts(options));
  if (plan.kind === 'workload') return judgeStretches(plan, timeline, options);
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
  const dumped = judgeDumps(lines, { ...options, fallback: BY_COMMAND });
  if (dumped) return dumped;
  throw new InputError('the log holds neither the output of schedstat nor an F1 dump');
}

/** `review` with the exercise's types. Any other log keeps its own groups. */
export function verify(log: string | Uint8Array, criteria: Criteria = {}): Measurement {
  const { expect, tolerance } = threeParts(criteria);
  const { verdict, ...rest } = review(log, { expect, tolerance });
  return { spans: [], processes: [], ...rest, verdict: verdict as Verdict };
}
