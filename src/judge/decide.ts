// Decides one check, at the ordinary or the strict level.
import { checkAttendance, checkNoStrays } from './checks/attendance.ts';
import { checkRefused } from './checks/calls.ts';
import type { Check, CheckOf, Evidence } from './checks/check.ts';
import { checkNoCrash, checkOutput, checkStatus } from './checks/endings.ts';
import { checkEven } from './checks/even.ts';
import { checkFinishOrder } from './checks/finish-order.ts';
import { checkFirstTurns } from './checks/first-turns.ts';
import { checkLongestWait } from './checks/longest-wait.ts';
import { checkNeverIdles } from './checks/never-idles.ts';
import { checkNobodyStarves } from './checks/nobody-starves.ts';
import { checkOnlyWhenIdle } from './checks/only-when-idle.ts';
import { checkOrder } from './checks/order.ts';
import { checkPriority } from './checks/priority.ts';
import { checkProcessShares } from './checks/process-shares.ts';
import { checkShares } from './checks/shares.ts';
import { checkTurns } from './checks/turns.ts';
import { checkWakeDelay } from './checks/wake-delay.ts';
import { inInstructions, sleepersWork, spilledByCalls } from './instructions.ts';
import type { Tally } from './tally.ts';
import type { Finding } from './verdict.ts';

const CHECKS: { readonly [Kind in Check['kind']]: (check: CheckOf<Kind>, evidence: Evidence) => Finding } = {
  shares: checkShares,
  'process-shares': checkProcessShares,
  turns: checkTurns,
  'first-turns': checkFirstTurns,
  order: checkOrder,
  even: checkEven,
  'nobody-starves': checkNobodyStarves,
  priority: checkPriority,
  'only-when-idle': checkOnlyWhenIdle,
  'finish-order': checkFinishOrder,
  'longest-wait': checkLongestWait,
  'wake-delay': checkWakeDelay,
  refused: checkRefused,
  output: checkOutput,
  status: checkStatus,
  'no-crash': checkNoCrash,
  'never-idles': checkNeverIdles,
  'no-strays': checkNoStrays,
  attendance: checkAttendance,
};

/** The checks that compare amounts of time. */
const ABOUT_AMOUNTS: readonly Check['kind'][] = ['shares', 'process-shares', 'even'];
const BEST_FIRST = ['pass', 'inconclusive', 'fail'];

export interface Decision {
  readonly finding: Finding;
  /** What it was decided on. */
  readonly evidence: Evidence;
}

/** The first of the best. */
function best(one: Decision, other: Decision): Decision {
  return BEST_FIRST.indexOf(other.finding.outcome) < BEST_FIRST.indexOf(one.finding.outcome) ? other : one;
}

/** Strictly, instructions count. Otherwise ticks do, and instructions may stand in where ticks are only a sample. */
export function decide(check: Check, evidence: Evidence, observed: boolean): Decision {
  const on = (given: Evidence): Decision => {
    const run = CHECKS[check.kind] as (check: Check, on: Evidence) => Finding;
    return { finding: run(check, given), evidence: given };
  };
  if (!observed || !ABOUT_AMOUNTS.includes(check.kind)) return on(evidence);
  if (evidence.strict) return on(inInstructions(evidence));
  const byTicks = on(evidence);
  const sampled = (): boolean => sleepersWork(evidence.steady) || spilledByCalls(evidence.steady) > 0;
  return byTicks.finding.outcome !== 'pass' && sampled() ? best(byTicks, on(inInstructions(evidence))) : byTicks;
}

/**
 * A group with sleepers that always has a ready member is owed its share only at the strict level.
 * At the ordinary one it is still compared, unless that would count against the scheduler.
 */
export function decideShares(check: CheckOf<'shares'>, evidence: Evidence, observed: boolean): Decision {
  const { steady, strict } = evidence;
  if (steady.groups.every(({ judged, alwaysReady }) => judged === alwaysReady))
    return decide(check, evidence, observed);
  const all: Tally = { ...steady, groups: steady.groups.map((group) => ({ ...group, judged: group.alwaysReady })) };
  const withSleepers = decide(check, { ...evidence, steady: all }, observed);
  if (strict || withSleepers.finding.outcome === 'pass') return withSleepers;
  const without = decide(check, evidence, observed);
  return withSleepers.finding.outcome === 'fail' ? without : best(withSleepers, without);
}
