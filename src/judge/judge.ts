// The one judge: runs a list of checks on a window, and gathers the figures beside their findings.
import type { Check, CheckOf, Evidence, Patience } from './checks/check.ts';
import { comparedShares, compareGroups, expectedShares } from './checks/shares.ts';
import { conclude } from './conclude.ts';
import { decide, decideShares } from './decide.ts';
import { groupFigures, processFigures } from './figures.ts';
import { sleepersWork, spilledByCalls } from './instructions.ts';
import { counted, percent, sum } from './numbers.ts';
import { type Weights, witness } from './ratios.ts';
import { spinners, type Tally, ticksOf } from './tally.ts';
import type { Finding, PhaseJudgement } from './verdict.ts';

/** A group's parts of the ticks and of the instructions that differ by more than this are worth a word. */
const UNBILLED_PART = 0.05;

/** A count of each group's work that does not rest on ticks. A null is a group that it cannot speak for. */
export interface WorkCount {
  /** As a sentence names it. */
  readonly by: string;
  readonly amounts: readonly (number | null)[];
  /** By how much an amount may be off beyond the tolerance. */
  readonly slack?: number;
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
  /** The loops that the test programs counted. */
  readonly loops?: WorkCount | undefined;
  /** What the caller has found by itself. */
  readonly findings?: readonly Finding[];
  /** The tally that the figures are from, if not the steady one. */
  readonly shown?: Tally;
  /** How to get a window of so many seconds. */
  readonly cure?: ((seconds: number) => string) | undefined;
}

/** Evenness and starving are part of what a ratio means, so every expected ratio brings these with it. */
export function fairnessChecks(groups: readonly string[], steady: Tally, patience: Patience = {}): Check[] {
  const crowded = steady.groups.filter(({ name, members }) => groups.includes(name) && spinners(members).length > 1);
  return [
    { kind: 'nobody-starves', groups, ...patience },
    ...crowded.map(({ name }): Check => ({ kind: 'even', group: name, wholeQuanta: true, among: groups })),
  ];
}

/** Undefined if the count can speak for fewer than two of the groups that are compared. */
function comparable({ amounts }: WorkCount, weights: Weights): [amounts: number[], weights: Weights] | undefined {
  const own = weights.map((weight, index) => (amounts[index] === null ? null : weight));
  return own.filter((weight) => weight !== null).length < 2 ? undefined : [amounts.map((amount) => amount ?? 0), own];
}

/** Counts of work catch a kernel that bills the right ticks, but lets others do the work. */
function workFindings(check: CheckOf<'shares'>, evidence: Evidence, counts: readonly WorkCount[]): Finding[] {
  const compare = compareGroups(check, evidence);
  return counts.flatMap((count) => {
    const both = comparable(count, comparedShares(check, evidence.steady));
    return both ? compare(`${count.by} bear the ratio out`, count.by, ...both, count.slack) : [];
  });
}

function sleeperNotes({ groups }: Tally, expected: Weights, { strict }: Evidence): string[] {
  const [ticks, instructions] = [ticksOf(groups) || 1, sum(groups.map((group) => group.instructions)) || 1];
  return groups.flatMap(({ name, judged, alwaysReady, sleepers, members, ...own }, index) => {
    if (members.length === 0 || (expected[index] ?? null) === null) return [];
    const has = `${name} has ${counted(sleepers, 'member that sleeps', 'members that sleep')}, but one was always ready`;
    const [billed, done] = [own.ticks / ticks, own.instructions / instructions];
    const [took, fair] = [Math.max(billed, done), (expected[index] ?? 0) / sum(expected.map((part) => part ?? 0))];
    const mayNotExceed = `${name} has members that sleep, so it may get less than its share, but not more.`;
    const unbilled = `${name} did ${percent(done)} of the work, but was billed ${percent(billed)} of the ticks.`;
    return [
      ...(judged && sleepers > 0 ? [`${has}, so its share is compared.`] : []),
      ...(!judged && alwaysReady ? [`${has}. It may get less than its share, unless you set "strict: true".`] : []),
      ...(alwaysReady
        ? []
        : [took > fair ? mayNotExceed : `${name} did not want its share, and is not judged: its members sleep.`]),
      ...(done - billed > UNBILLED_PART ? [strict ? unbilled : `${unbilled} "strict: true" judges by the work.`] : []),
    ];
  });
}

export function judgeWindow(given: Evidence, options: WindowOptions): PhaseJudgement {
  const { checks, implied = [], tolerance, observed, findings = [] } = options;
  const shares = checks.find((check) => check.kind === 'shares');
  const onShares = shares && decideShares(shares, given, observed);
  const findingOf = (check: Check): Finding =>
    ((check === shares && onShares) || decide(check, given, observed)).finding;
  const countedBy = onShares?.evidence.unit ?? 'ticks';
  const base = options.shown ?? given.steady;
  const judged = (onShares?.evidence.steady ?? base).groups.map((group) => group.judged);
  const shown = { ...base, groups: base.groups.map((group, index) => ({ ...group, judged: judged[index] ?? false })) };
  const expected = options.expected ?? (shares ? expectedShares(shares, shown) : []);
  const weights = shares ? comparedShares(shares, shown) : shown.groups.map(() => null);

  const instructions = {
    by: 'instructions',
    amounts: shown.groups.map((group) => (observed ? group.instructions : null)),
    slack: spilledByCalls(shown),
  };
  // Sleepers do their work within others' ticks, so that a tick is no fixed amount of it.
  const spinning = !sleepersWork(given.steady);
  const loops = spinning ? options.loops : undefined;
  const counts = [...(spinning && countedBy === 'ticks' ? [instructions] : []), ...(loops ? [loops] : [])];
  // When the shares already speak against the ratio, the counts of work only repeat them.
  const work = shares && onShares?.finding.outcome === 'pass' ? workFindings(shares, onShares.evidence, counts) : [];
  const unasked = implied.map((check) => ({ ...findingOf(check), implied: true }));
  // A crash is the cause of whatever else fails, so it is told first.
  const crash = unasked.filter(({ outcome }, at) => outcome === 'fail' && implied[at]?.kind === 'no-crash');
  const all = [
    ...crash,
    ...checks.map(findingOf),
    ...unasked.filter((finding) => !crash.includes(finding)),
    ...work,
    ...findings,
  ];
  const { ok, outcome, ...reasons } = conclude(all, given.whole.window, options.cure);
  const witnessOf = (count: WorkCount | undefined): PhaseJudgement['loops'] => {
    const both = count && comparable(count, weights);
    return both ? witness(...both, expected) : null;
  };
  return {
    ok,
    outcome,
    countedBy,
    groupNames: shown.roster.groupNames,
    expected,
    ...witness(
      shown.groups.map((group) => group.ticks),
      weights,
      expected,
    ),
    tolerance,
    source: 'observer',
    observed,
    policy: null,
    windowTicks: ticksOf(shown.groups.length > 0 ? shown.groups : shown.processes),
    rounds: null,
    idleTicks: shown.idleTicks,
    kernel: null,
    instructions: witnessOf(instructions),
    loops: witnessOf(loops),
    groups: groupFigures(shown, weights, observed),
    processes: processFigures(shown, observed),
    ...reasons,
    notes: [
      ...sleeperNotes(shown, expected, given),
      ...new Set(all.flatMap(({ margin, messages }) => (margin ? messages : []))),
    ],
  };
}
