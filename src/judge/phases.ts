// Judges a run of the user's own commands, phase by phase.
import { InputError } from '../errors.ts';
import { type AddedCall, TICKS_PER_SECOND, type Timeline, type Window } from '../observe/timeline.ts';
import type { Check } from './checks/check.ts';
import { concludePhases } from './conclude.ts';
import { fairnessChecks, judgeWindow } from './judge.ts';
import { assignGroups, type GroupRule } from './membership.ts';
import { listed } from './numbers.ts';
import { roundsSeen } from './rounds.ts';
import { named, type Roster, type Tally, tally, ticksIn } from './tally.ts';
import type { PhaseJudgement, Plan, Result } from './verdict.ts';

export interface Expectation {
  readonly checks: readonly Check[];
  /** Groups whose members need not get even time, though the group has a share. */
  readonly uneven: readonly string[];
}

export interface PhasePlan extends Window, Expectation {
  /** The tick by which the commands had forked, started their programs and made their calls. */
  readonly settled: number;
}

export interface ExperimentPlan extends Plan {
  readonly kind: 'experiment';
  readonly groups: readonly GroupRule[];
  /** The id of each started command's process. */
  readonly commands: readonly number[];
  readonly phases: readonly PhasePlan[];
}

/** The end of a process that has run for less than this does not change what the others are due. */
const SHORT_JOB_TICKS = TICKS_PER_SECOND / 2;
/** With this many rounds the first is left out, since it may run on counters from before. */
const SPARE_ROUNDS = 5;
const CALLS_SHOWN = 8;
const STRAY_PART = 0.05;

/** An expected ratio, given in the order of the groups. */
export function sharesCheck(groups: readonly { name: string }[], ratio: readonly number[]): Check {
  const names = groups.map(({ name }) => name);
  if (ratio.length !== names.length || names.length < 2) {
    const known = names.length > 0 ? `the groups are ${listed(names)}` : 'no group is named';
    throw new InputError(
      `the expected ratio ${ratio.join(':')} needs one part for each of two groups or more; ${known}`,
    );
  }
  if (!ratio.every((part) => Number.isFinite(part) && part >= 0) || !ratio.some((part) => part > 0)) {
    throw new InputError(`the expected ratio needs numbers of 0 or more, not all 0; got ${ratio.join(':')}`);
  }
  return { kind: 'shares', shares: names.map((name, index) => [name, ratio[index] ?? 0]) };
}

/** Until the first member ends, and then cut to whole rounds if it has any. */
function steadyTally(whole: Tally): Tally {
  const { timeline, roster, window } = whole;
  const jobs = new Set(whole.processes.filter(({ ticks }) => ticks >= SHORT_JOB_TICKS).map(({ id }) => id));
  const firstEnd = timeline.events.find(({ kind, process }) => kind === 'exit' && jobs.has(process))?.tick ?? Infinity;
  const together = firstEnd < window.until ? tally(timeline, roster, { ...window, until: firstEnd }) : whole;
  const busy = together.processes.filter((process) => process.busy);
  const cuts = roundsSeen(together, busy);
  const [from, until] = [cuts[cuts.length > SPARE_ROUNDS ? 1 : 0], cuts.at(-1)];
  return from === undefined || until === undefined ? together : tally(timeline, roster, { from, until });
}

function impliedChecks({ checks, uneven }: Expectation, steady: Tally): Check[] {
  if (checks.length === 0) return [];
  const ownRule = (group: string): boolean =>
    uneven.includes(group) || checks.some((check) => check.kind === 'process-shares' && check.group === group);
  const shares = checks.flatMap((check) => (check.kind === 'shares' ? check.shares : []));
  const fair = shares.filter(([group, share]) => share > 0 && !ownRule(group)).map(([group]) => group);
  const stated = (group: string): boolean => checks.some((check) => check.kind === 'even' && check.group === group);
  const fairness = fair.length > 0 ? fairnessChecks(fair, steady) : [];
  return [
    ...fairness.filter((check) => check.kind !== 'even' || !stated(check.group)),
    ...(shares.length > 0 ? [{ kind: 'no-strays', part: STRAY_PART } as const] : []),
    { kind: 'never-idles' },
  ];
}

/** What a student needs to tell the processes apart by. */
function callNotes({ timeline, roster, window }: Tally): string[] {
  const calls = timeline.events.filter(
    (event): event is AddedCall =>
      event.kind === 'call' && roster.groupOf.has(event.process) && event.tick < window.until,
  );
  return calls.slice(0, CALLS_SHOWN).flatMap(({ process, number, words: [i1, i2, i3] }) => {
    const caller = timeline.processes[process - 1];
    return caller ? [`${named(caller)} made call ${number} with m1_i1=${i1} m1_i2=${i2} m1_i3=${i3}.`] : [];
  });
}

function judgePhase(plan: ExperimentPlan, phase: PhasePlan, timeline: Timeline): [PhaseJudgement, Tally] {
  const { tolerance } = plan;
  const groupOf = assignGroups(timeline, plan.groups, plan.commands, phase.until);
  const roster: Roster = { groupNames: plan.groups.map(({ name }) => name), groupOf };
  const whole = tally(timeline, roster, { from: phase.settled, until: phase.until });
  const steady = steadyTally(whole);
  // Programs that end are shown from start to finish, unless the figures are those that a ratio is judged by.
  const ends = ticksIn(steady.window) === 0 || whole.processes.some(({ ended, busy }) => busy && ended !== undefined);
  const judgesShares = phase.checks.some(({ kind }) => kind === 'shares' || kind === 'process-shares');
  const shown = ends && !judgesShares ? tally(timeline, roster, phase) : steady;

  const judgement = judgeWindow(
    { steady, whole, roundStarts: [], tolerance: tolerance / 100 },
    { checks: phase.checks, implied: impliedChecks(phase, steady), tolerance, observed: true, shown },
  );
  const sorted = shown.groups.every(({ members }) => members.length > 0) && shown.processes.some(({ group }) => group);
  return [{ ...judgement, notes: [...plan.notes, ...judgement.notes, ...(sorted ? [] : callNotes(shown))] }, shown];
}

/** `expect` takes the place of the ratio in every phase. */
export function judgePhases(
  given: ExperimentPlan,
  timeline: Timeline,
  { expect, tolerance = given.tolerance }: { expect?: readonly number[]; tolerance?: number } = {},
): Result {
  const plan = { ...given, tolerance };
  const phases = plan.phases.map((phase) => {
    const others = phase.checks.filter(({ kind }) => kind !== 'shares');
    const checks = expect ? [sharesCheck(plan.groups, expect), ...others] : phase.checks;
    return judgePhase(plan, { ...phase, checks }, timeline);
  });
  const judgements = phases.map(([judgement]) => judgement);
  const windows = phases.map(([, { window, processes }]) => ({ window, ids: processes.map(({ id }) => id) }));
  return { verdict: concludePhases(judgements, plan.provenance), observation: { timeline, phases: windows } };
}
