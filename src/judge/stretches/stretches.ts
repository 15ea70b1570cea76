// Judges a workload: each stretch between two changes, once the scheduler has had time to settle.
import { SIGKILL, UNKNOWN_SIGNAL } from '../../observe/signals.ts';
import { TICKS_PER_SECOND, type Timeline, type Window } from '../../observe/timeline.ts';
import { type Check, failedIf, undecided } from '../checks/check.ts';
import { wastedTicks } from '../checks/never-idles.ts';
import { conclude, concludePhases } from '../conclude.ts';
import { MAX_SECONDS } from '../duration.ts';
import { assignGroups } from '../membership.ts';
import { listed } from '../numbers.ts';
import { judgePhase, sharesCheck } from '../phases.ts';
import { type Tally, tally, ticksIn } from '../tally.ts';
import type { Finding, PhaseJudgement, Result } from '../verdict.ts';
import { type Fault, firstStarved, savedUp } from './across.ts';
import { firstRefusedJoin, wrongAnswers } from './answers.ts';
import { excuse, unseenChance } from './chance.ts';
import { cutIntoStretches, type Stretch } from './cuts.ts';
import { checksFor, isForWholeRun } from './expected.ts';
import type { WorkloadPlan } from './plan.ts';
import { paceOf } from './round.ts';
import { type Spells, splitIntoSpells } from './spells.ts';

const LEAST_ROUNDS = 3;
/** A stretch of fewer ticks is only a part of some change. */
const LEAST_TICKS = 2 * TICKS_PER_SECOND;

interface Judged {
  readonly stretch: Window;
  readonly judgement: PhaseJudgement;
  readonly shown: Tally;
}

/** Children bear the name of the process that was started. A kill that the workload asked for is no crash. */
function spellsOf(plan: WorkloadPlan, timeline: Timeline): Spells {
  const names = new Map(plan.commands.map((id, index) => [id, plan.names[index]]));
  const processes = timeline.processes.map((process) => {
    if (!names.has(process.id)) names.set(process.id, names.get(process.parent));
    return { ...process, name: names.get(process.id) ?? process.name };
  });
  const kills = plan.events.find((event) => event.kills)?.tick ?? Infinity;
  const events = timeline.events.map((event) => {
    const killed = event.kind === 'exit' && (event.status === SIGKILL || event.status === UNKNOWN_SIGNAL);
    return killed && event.tick >= kills ? { ...event, status: 0 } : event;
  });
  const byBirth = assignGroups(timeline, plan.groups, plan.commands, plan.until);
  return splitIntoSpells({ ...timeline, processes, events }, byBirth, plan.join);
}

function titleOf({ from, until }: Window, plan: WorkloadPlan): string {
  const second = (tick: number): number => Math.round((tick - plan.from) / TICKS_PER_SECOND);
  return `From ${second(from)} s to ${second(until)} s`;
}

function judgeOne(plan: WorkloadPlan, spells: Spells, stretch: Window, settled: number, checks: Check[]): Judged {
  const { from, until } = stretch;
  const phase = { from, settled, until, checks, uneven: plan.uneven, printed: plan.printed };
  const commands = plan.commands.flatMap((id) => spells.lastSpellOf.get(id) ?? []);
  const [judgement, shown] = judgePhase({ ...plan, commands, notes: [] }, phase, spells.timeline, spells.groupOf);
  return { stretch, judgement: { ...judgement, title: titleOf(stretch, plan) }, shown };
}

function judgeSettled(plan: WorkloadPlan, spells: Spells, stretch: Stretch, settled: number): Judged {
  const within = (tolerance: number): Judged =>
    judgeOne({ ...plan, tolerance }, spells, stretch, settled, checksFor(stretch));
  const one = within(plan.tolerance);
  const chance = one.judgement.outcome === 'fail' ? unseenChance(one.shown, stretch) : 0;
  if (chance === 0) return one;
  const checks = excuse(one.judgement.checks, within(plan.tolerance + chance).judgement.checks);
  return { ...one, judgement: { ...one.judgement, checks } };
}

function judgeEach(
  plan: WorkloadPlan,
  spells: Spells,
  stretches: readonly Stretch[],
  pace: number,
): { judged: Judged[]; brief: Stretch[]; savings: Fault[] } {
  const found = { judged: [] as Judged[], brief: [] as Stretch[], savings: [] as Fault[] };
  const roster = { groupNames: plan.groups.map(({ name }) => name), groupOf: spells.groupOf };
  const isSteady = plan.events.every(({ tick }) => tick < plan.from + LEAST_TICKS);
  // By then the rounds that began before the latest change are over.
  let oldRoundsEnd = plan.from;
  for (const [index, stretch] of stretches.entries()) {
    oldRoundsEnd = Math.max(oldRoundsEnd, stretch.from + pace * (stretches[index - 1]?.round.ticks ?? 0));
    if (ticksIn(stretch) < LEAST_TICKS) continue;
    const [round, checks] = [pace * stretch.round.ticks, checksFor(stretch)];
    const settled = Math.ceil(oldRoundsEnd + round);
    const isLong = stretch.until - settled >= LEAST_ROUNDS * round;
    // With nothing before it, a stretch is like any experiment's phase: its checks say if it was too short.
    const isAll = isSteady && ticksIn(stretch) > ticksIn(plan) / 2;
    if (isLong) found.judged.push(judgeSettled(plan, spells, stretch, settled));
    else if (isAll) found.judged.push(judgeSettled(plan, spells, stretch, stretch.from + LEAST_TICKS / 2));
    else if (checks.length > 0) found.brief.push(stretch);
    if (!checks.some(({ kind }) => kind === 'shares')) continue;
    const longestRound = Math.max(round, oldRoundsEnd - stretch.from);
    found.savings.push(...savedUp(tally(spells.timeline, roster, stretch), checks, longestRound, plan.tolerance / 100));
  }
  return found;
}

/** A stretch that had nothing to compare raises no doubt, if another one had something. */
function findingsOf({ judgement }: Judged, all: readonly Judged[]): readonly Finding[] {
  const isDecided = ({ implied, outcome }: Finding): boolean => !implied && outcome !== 'inconclusive';
  if (!all.some((one) => one.judgement.checks.some(isDecided))) return judgement.checks;
  return judgement.checks.filter(({ outcome, longer }) => outcome !== 'inconclusive' || longer);
}

/** Only a stretch after the last event gets longer with the run. */
function concludeStretch(one: Judged, findings: readonly Finding[], plan: WorkloadPlan): PhaseJudgement {
  const apart = (seconds: number): string =>
    seconds + (ticksIn(plan) - ticksIn(one.stretch)) / TICKS_PER_SECOND > MAX_SECONDS
      ? 'Too short to tell, and no run is long enough: use fewer events, or allow more with --tolerance.'
      : `Too short to tell: leave about ${seconds} s before the next event.`;
  if (plan.events.some(({ tick }) => tick >= one.stretch.until)) {
    return { ...one.judgement, ...conclude(findings, one.stretch, apart), neededSeconds: null };
  }
  const ofRun = (longer: number): number => 1 + ((longer - 1) * ticksIn(one.stretch)) / ticksIn(plan);
  const scaled = findings.map((finding) => (finding.longer ? { ...finding, longer: ofRun(finding.longer) } : finding));
  return { ...one.judgement, ...conclude(scaled, plan) };
}

/** `expect` takes the place of the ratio throughout. */
export function judgeStretches(
  given: WorkloadPlan,
  observed: Timeline,
  { expect, tolerance = given.tolerance }: { expect?: readonly number[]; tolerance?: number } = {},
): Result {
  const plan = { ...given, tolerance };
  const spells = spellsOf(plan, observed);
  const checksAt = (tick: number): Check[] => {
    const shares = plan.events.findLast((event) => event.shares && event.tick <= tick)?.shares;
    const ratio = expect ? sharesCheck(plan.groups, expect) : shares && ({ kind: 'shares', shares } as const);
    const own = plan.checks.filter((check) => !isForWholeRun(check) && !(ratio && check.kind === 'shares'));
    return ratio ? [ratio, ...own] : own;
  };
  const stretches = cutIntoStretches(spells, [plan.from, ...plan.events.map(({ tick }) => tick), plan.until], checksAt);
  const [longest] = stretches.toSorted((a, b) => ticksIn(b) / b.round.ticks - ticksIn(a) / a.round.ticks);
  const turns = longest && judgeOne(plan, spells, longest, longest.from, []).judgement.processes;
  const pace = turns ? paceOf(longest.round, turns) : 1;
  const { judged, brief, savings } = judgeEach(plan, spells, stretches, pace);
  const whole = judgeOne(plan, spells, plan, plan.from, plan.checks.filter(isForWholeRun));
  const shown = judged.length > 0 ? judged : [whole];

  const hasBadCalls = plan.events.some(({ call }) => call?.refused);
  const wasted = wastedTicks({ timeline: observed, window: plan });
  const idling = {
    tick: plan.until,
    message: `The CPU idled for ${wasted} ticks of the run while a process could run.`,
  };
  const idlesInStretch = judged.some((one) => wastedTicks(one.shown) > 0);
  const expects = checksAt(plan.until).length > 0;
  // Causes come before what they lead to.
  const before = Object.entries({
    'good calls are accepted': [...firstRefusedJoin(spells), ...wrongAnswers(plan.events, observed, false)],
    ...(hasBadCalls && { 'bad calls are refused': wrongAnswers(plan.events, observed, true) }),
    'no ready process is lost': firstStarved(spells, stretches, pace),
  });
  const after = Object.entries({
    'nobody saves up time': savings,
    'no time is wasted between stretches': expects && wasted > 0 && !idlesInStretch ? [idling] : [],
  });
  const atEnd = [...whole.judgement.checks];
  if (expects && judged.every(({ judgement }) => judgement.checks.length === 0)) {
    const cause = brief.length > 0 ? 'was long enough to judge' : 'had two processes in groups to compare';
    atEnd.push(undecided('a stretch can be judged', `No stretch ${cause}.`, brief.length > 0 ? 4 : undefined));
  }
  if (plan.missed.length > 0) {
    atEnd.push(undecided('every event takes place', `The run ended before ${listed(plan.missed, 2)}.`));
  }

  const homeOf = ({ tick }: Fault): Judged | undefined =>
    shown.find(({ stretch }) => tick < stretch.until) ?? shown.at(-1);
  const phases = shown.map((one) => {
    const finding = ([name, faults]: [string, Fault[]]): Finding => {
      const messages = faults.flatMap((fault) => (homeOf(fault) === one ? fault.message : []));
      return { ...failedIf(name, messages), implied: name !== 'bad calls are refused' };
    };
    const own = one === whole ? [] : findingsOf(one, judged);
    const findings = [...before.map(finding), ...own, ...after.map(finding), ...(one === shown.at(-1) ? atEnd : [])];
    return concludeStretch(one, findings, plan);
  });
  const verdict = concludePhases(phases, plan.provenance);
  const skipped = judged.length > 0 ? brief.map((stretch) => `${titleOf(stretch, plan)}: too short to judge.`) : [];
  return {
    verdict: { ...verdict, notes: [...plan.notes, ...verdict.notes, ...skipped] },
    observation: {
      timeline: spells.timeline,
      phases: shown.map(({ shown: { window, processes } }) => ({ window, ids: processes.map(({ id }) => id) })),
      whole: { window: { from: plan.from, until: plan.until }, groups: [...spells.groupOf] },
      events: plan.events.map(({ tick, text }) => ({ tick, text })),
    },
  };
}
