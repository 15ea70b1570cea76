// The one judge: runs a list of checks on a window, and gathers the figures beside their findings.
import { checkAttendance, checkNoStrays } from './checks/attendance.ts';
import type { Check, CheckOf, Evidence, Patience } from './checks/check.ts';
import { checkEven } from './checks/even.ts';
import { checkFinishOrder } from './checks/finish-order.ts';
import { checkLongestWait } from './checks/longest-wait.ts';
import { checkNeverIdles } from './checks/never-idles.ts';
import { checkNobodyStarves } from './checks/nobody-starves.ts';
import { checkOnlyWhenIdle } from './checks/only-when-idle.ts';
import { checkPriority } from './checks/priority.ts';
import { checkProcessShares } from './checks/process-shares.ts';
import { checkShares, comparedShares, compareGroups, expectedShares, sleepersWork } from './checks/shares.ts';
import { checkTurns } from './checks/turns.ts';
import { conclude } from './conclude.ts';
import { median, rounded } from './numbers.ts';
import { shareFigures, type Weights, witness } from './ratios.ts';
import { callsPerTick, type Tally, ticksIn, ticksOf } from './tally.ts';
import type { Finding, GroupFigures, PhaseJudgement, ProcessFigures, Witness } from './verdict.ts';

const CHECKS: { readonly [Kind in Check['kind']]: (check: CheckOf<Kind>, evidence: Evidence) => Finding } = {
  shares: checkShares,
  'process-shares': checkProcessShares,
  turns: checkTurns,
  even: checkEven,
  'nobody-starves': checkNobodyStarves,
  priority: checkPriority,
  'only-when-idle': checkOnlyWhenIdle,
  'finish-order': checkFinishOrder,
  'longest-wait': checkLongestWait,
  'never-idles': checkNeverIdles,
  'no-strays': checkNoStrays,
  attendance: checkAttendance,
};

/** System calls in a tick. */
const ALWAYS_CALLING = 20;
const SHORT_TURN_TICKS = 3;
const ONLY_TICKS = "Only ticks are compared, because sleepers work within others' ticks.";

/** A count of each group's work that does not rest on ticks. A null is a group that it cannot speak for. */
export interface WorkCount {
  readonly key: 'instructions' | 'loops';
  /** As a sentence names it. */
  readonly by: string;
  readonly amounts: readonly (number | null)[];
}

export interface WindowOptions {
  readonly checks: readonly Check[];
  /** Those that nobody asked for. */
  readonly implied?: readonly Check[];
  /** In percent. */
  readonly tolerance: number;
  /** Whether the timeline is the observer's. The kernel's own has no instructions. */
  readonly observed: boolean;
  /** The ratio to show, where it has parts for groups that no check names. */
  readonly expected?: Weights;
  readonly workCounts?: readonly WorkCount[];
  /** What the caller has found by itself. */
  readonly findings?: readonly Finding[];
  /** The tally that the figures are from, if not the steady one. */
  readonly shown?: Tally;
  /** How to get a window of so many seconds. */
  readonly cure?: (seconds: number) => string;
}

/** Evenness and starving are part of what a ratio means, so every expected ratio brings these with it. */
export function fairnessChecks(groups: readonly string[], steady: Tally, patience: Patience = {}): Check[] {
  const crowded = steady.groups.filter(
    ({ name, members }) => groups.includes(name) && members.filter(({ busy }) => busy).length > 1,
  );
  return [
    { kind: 'nobody-starves', groups, ...patience },
    ...crowded.map(({ name }): Check => ({ kind: 'even', group: name, wholeQuanta: true })),
  ];
}

function processFigures({ processes }: Tally): ProcessFigures[] {
  const total = ticksOf(processes) || 1;
  return processes.map(({ pid, name, group, ticks, turns, maxWaitTicks }) => ({
    pid,
    name,
    group,
    ticks,
    share: rounded(ticks / total, 6),
    turnTicks: median(turns),
    maxWaitTicks,
  }));
}

function groupFigures({ groups, window }: Tally, weights: Weights, observed: boolean): Record<string, GroupFigures> {
  const ticks = groups.map((group) => group.ticks);
  const shares = shareFigures(ticks, weights);
  return Object.fromEntries(
    groups.map((group, index): [string, GroupFigures] => [
      group.name,
      {
        processes: group.members.length,
        budget: null,
        ticks: group.ticks,
        instructions: observed ? group.instructions : null,
        maxWaitTicks: group.maxWaitTicks,
        maxWakeTicks: null,
        wanted: rounded(group.readyTicks / (ticksIn(window) || 1), 6),
        judged: group.judged,
        share: shares[index]?.share ?? 0,
        expectedShare: shares[index]?.expectedShare ?? null,
        load: null,
        work: null,
      },
    ]),
  );
}

/**
 * A call that a tick interrupts is finished on the caller's bill, in the next process's tick. That can be a hundredth
 * of a tick, so the count cannot speak for a group that is nearly always in a call and has very short turns.
 */
function instructionCounts(counted: Tally): WorkCount {
  const rates = callsPerTick(counted, counted.groups);
  const amounts = counted.groups.map(({ members, instructions }, index) => {
    const turn = median(members.flatMap(({ turns }) => turns)) ?? Infinity;
    return (rates[index] ?? 0) > ALWAYS_CALLING && turn < SHORT_TURN_TICKS ? null : instructions;
  });
  return { key: 'instructions', by: 'instructions', amounts };
}

/** Counts of work catch a kernel that bills the right ticks, but lets others do the work. */
function compareWork(
  counts: readonly WorkCount[],
  check: CheckOf<'shares'>,
  evidence: Evidence,
  expected: Weights,
): { key: WorkCount['key']; witness: Witness; finding: Finding }[] {
  const compared = comparedShares(check, evidence.steady);
  const compare = compareGroups(check, evidence);
  return counts.flatMap(({ key, by, amounts: given }) => {
    const weights = compared.map((weight, index) => (given[index] === null ? null : weight));
    const amounts = given.map((amount) => amount ?? 0);
    if (weights.filter((weight) => weight !== null).length < 2) return [];
    const finding = compare(`${by} bear the ratio out`, by, amounts, weights);
    return [{ key, witness: witness(amounts, weights, expected), finding }];
  });
}

function sleeperNotes({ groups }: Tally, expected: Weights): string[] {
  return groups
    .filter(({ judged, members }, index) => !judged && members.length > 0 && (expected[index] ?? null) !== null)
    .map(({ name }) => `${name} did not want its share, and is not judged: its members sleep.`);
}

export function judgeWindow(evidence: Evidence, options: WindowOptions): PhaseJudgement {
  const {
    checks,
    implied = [],
    tolerance,
    observed,
    workCounts = [],
    findings = [],
    shown = evidence.steady,
  } = options;
  const decide = (check: Check): Finding =>
    (CHECKS[check.kind] as (check: Check, on: Evidence) => Finding)(check, evidence);
  const own = [...checks.map(decide), ...implied.map((check) => ({ ...decide(check), implied: true }))];
  const shares = checks.find((check) => check.kind === 'shares');
  const expected = options.expected ?? (shares ? expectedShares(shares, shown) : []);
  const weights = shares ? comparedShares(shares, shown) : shown.groups.map(() => null);
  const counts = [...(observed ? [instructionCounts(shown)] : []), ...workCounts];
  const comparable = shares ? compareWork(counts, shares, evidence, expected) : [];
  const work = sleepersWork(evidence.steady) ? [] : comparable;
  // When the ticks already speak against the ratio, the counts of work only repeat them.
  const ticksFit = shares && own[checks.indexOf(shares)]?.outcome === 'pass';
  const ticks = shown.groups.map((group) => group.ticks);

  const all = [...own, ...(ticksFit ? work.map(({ finding }) => finding) : []), ...findings];
  const { ok, outcome, ...reasons } = conclude(all, ticksIn(evidence.whole.window), options.cure);
  return {
    ok,
    outcome,
    groupNames: shown.roster.groupNames,
    expected,
    ...witness(ticks, weights, expected),
    tolerance,
    source: 'observer',
    observed,
    policy: null,
    windowTicks: ticksOf(shown.groups.length > 0 ? shown.groups : shown.processes),
    rounds: null,
    idleTicks: shown.idleTicks,
    kernel: null,
    instructions: work.find(({ key }) => key === 'instructions')?.witness ?? null,
    loops: work.find(({ key }) => key === 'loops')?.witness ?? null,
    groups: groupFigures(shown, weights, observed),
    processes: processFigures(shown),
    ...reasons,
    notes: [...sleeperNotes(shown, expected), ...(work.length < comparable.length ? [ONLY_TICKS] : [])],
  };
}
