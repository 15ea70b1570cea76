// Judges a run of the user's own commands, phase by phase.
import { InputError } from '../errors.ts';
import { TICKS_PER_SECOND, type Timeline, type Window } from '../observe/timeline.ts';
import { callNotes } from './checks/calls.ts';
import type { Check } from './checks/check.ts';
import { crashes } from './checks/endings.ts';
import { concludePhases } from './conclude.ts';
import { fairnessChecks, judgeWindow } from './judge.ts';
import { assignGroups, type GroupRule } from './membership.ts';
import { listed } from './numbers.ts';
import { roundsSeen } from './rounds.ts';
import { type ProcessTally, type Roster, spinners, type Tally, tally, ticksIn } from './tally.ts';
import type { PhaseJudgement, Plan, Result } from './verdict.ts';

export interface Expectation {
  readonly checks: readonly Check[];
  /** Groups whose members need not get even time, though the group has a share. */
  readonly uneven: readonly string[];
}

export interface PhasePlan extends Window, Expectation {
  /** The tick by which the commands had forked, started their programs and made their calls. */
  readonly settled: number;
  /** What the console showed. It is kept only for a check that needs it. */
  readonly printed?: string | undefined;
}

export interface ExperimentPlan extends Plan {
  readonly kind: 'experiment';
  readonly groups: readonly GroupRule[];
  /** The id of each started command's process. */
  readonly commands: readonly number[];
  readonly phases: readonly PhasePlan[];
  readonly strict?: boolean | undefined;
}

/** The end of a process that has run for less than this does not change what the others are due. */
const SHORT_JOB_TICKS = TICKS_PER_SECOND / 2;
/** With this many rounds the first is left out, since it may run on counters from before. */
const SPARE_ROUNDS = 5;
const CRASHES_SHOWN = 8;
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

/** Until the first member ends that no later one replaces, and then cut to whole rounds if it has any. */
export function steadyTally(whole: Tally): Tally {
  const { timeline, roster, window } = whole;
  const youngest = new Map(whole.processes.map(({ group, id }) => [group, id]));
  const forks = timeline.events.filter(({ kind, tick }) => kind === 'fork' && tick >= window.from);
  const newcomers = new Set(forks.map(({ process }) => process));
  const replaced = ({ id, group }: ProcessTally): boolean =>
    youngest.get(group) !== id && newcomers.has(youngest.get(group) ?? 0);
  const jobs = new Set(
    whole.processes.filter((one) => one.ticks >= SHORT_JOB_TICKS && !replaced(one)).map(({ id }) => id),
  );
  const firstEnd = timeline.events.find(({ kind, process }) => kind === 'exit' && jobs.has(process))?.tick ?? Infinity;
  const together = firstEnd < window.until ? tally(timeline, roster, { ...window, until: firstEnd }) : whole;
  const cuts = roundsSeen(together, spinners(together.processes));
  const [from, until] = [cuts[cuts.length > SPARE_ROUNDS ? 1 : 0], cuts.at(-1)];
  return from === undefined || until === undefined ? together : tally(timeline, roster, { from, until });
}

export function impliedChecks({ checks, uneven }: Expectation, steady: Tally): Check[] {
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
    { kind: 'no-crash' },
  ];
}

/** A child that is missing may be still to come, as long as somebody is left to fork it. */
function absences(
  { groups }: PlanOfPhases,
  { events }: Timeline,
  groupOf: Roster['groupOf'],
  until: number,
): Map<string, string> {
  const present = new Set(groupOf.values());
  const ends = events.filter(({ kind, process, tick }) => kind === 'exit' && tick < until && groupOf.has(process));
  const running = ends.length < groupOf.size;
  const cause = running
    ? 'had not been forked yet when the phase ended. Give it more seconds (--seconds)'
    : 'was never forked';
  return new Map(
    groups.flatMap(({ name, selectors }) => {
      const [child] = present.has(name) ? [] : selectors.flatMap((one) => (one.by === 'child' ? one.numbers : []));
      return child ? [[name, `No process was in ${name}: child ${child} ${cause}.`] as const] : [];
    }),
  );
}

const workLonger = (): string => 'The programs ended too soon to tell. Give them longer work.';

type PlanOfPhases = Omit<ExperimentPlan, 'kind' | 'phases'>;

export function judgePhase(
  plan: PlanOfPhases,
  phase: PhasePlan,
  timeline: Timeline,
  groupOf: Roster['groupOf'] = assignGroups(timeline, plan.groups, plan.commands, phase.until),
): [PhaseJudgement, Tally] {
  const { tolerance, strict, commands } = plan;
  const roster: Roster = {
    groupNames: plan.groups.map(({ name }) => name),
    groupOf,
    absences: absences(plan, timeline, groupOf, phase.until),
  };
  const whole = tally(timeline, roster, { from: phase.settled, until: phase.until });
  const steady = steadyTally(whole);
  // Programs that end are shown from start to finish, unless the figures are those that a ratio is judged by.
  const ends = ticksIn(steady.window) === 0 || whole.processes.some(({ ended, busy }) => busy && ended !== undefined);
  const judgesShares = phase.checks.some(({ kind }) => kind === 'shares' || kind === 'process-shares');
  const shown = ends && !judgesShares ? tally(timeline, roster, phase) : steady;

  const { checks, printed, from: began } = phase;
  const evidence = { steady, whole, roundStarts: [], tolerance: tolerance / 100, strict, began, commands, printed };
  // Watching for longer is no use once the programs have ended.
  const over = whole.processes.every(({ ended }) => ended !== undefined);
  const judgement = judgeWindow(evidence, {
    checks,
    implied: impliedChecks(phase, steady),
    tolerance,
    observed: true,
    shown,
    cure: over ? workLonger : undefined,
  });
  const crashNotes = crashes(evidence).flatMap(({ text, grave }) => (grave && checks.length > 0 ? [] : text));
  const notes = [...plan.notes, ...judgement.notes, ...callNotes(shown, checks), ...crashNotes.slice(0, CRASHES_SHOWN)];
  return [{ ...judgement, notes, ...(over && { neededSeconds: null }) }, shown];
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
