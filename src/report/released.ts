// What reports owe to version 0.1.0: results that it made and a user has kept, and the extras of its three-group exercise.
import { ALL_GROUPS, GROUP_TITLES, GROUPS } from '../exercise/groups.ts';
import type { Process, Span } from '../exercise/records.ts';
import { timelineOf } from '../exercise/told-run.ts';
import { judgeWindow } from '../judge/judge.ts';
import { tally } from '../judge/tally.ts';
import type { ErrorReport, GroupFigures, Judgement, PhaseJudgement, Result } from '../judge/verdict.ts';
import { endTick } from '../observe/timeline.ts';

type SavedField = 'ok' | 'expected' | 'ratio' | 'error' | 'tolerance' | 'source' | 'policy' | 'windowTicks';

export interface SavedVerdict
  extends Pick<Judgement, SavedField | 'rounds' | 'idleTicks' | 'loops' | 'failures' | 'notes'> {
  readonly groups: Readonly<Record<string, Omit<GroupFigures, 'instructions'>>>;
}

interface KernelAccount {
  readonly spans: readonly Span[];
  readonly processes: readonly Process[];
}

export interface SavedMeasurement extends KernelAccount {
  readonly verdict: SavedVerdict;
}

/** Whatever a report can be made of. */
export type Ending = Result | SavedMeasurement | ErrorReport;

export interface CurrentResult extends Result {
  /** What only a kernel with our patch tells: the ticks at which its rounds began, and each pid's quanta in one. */
  readonly roundStarts: readonly number[];
  readonly budgets: ReadonlyMap<number, number>;
}

export function currentVerdict(verdict: Judgement | SavedVerdict): Judgement {
  if ('outcome' in verdict) return verdict;
  const outcome = verdict.ok ? 'pass' : 'fail';
  const groups = GROUPS.map((name) => [name, { ...verdict.groups[name], instructions: null }]);
  const compared = Object.values(verdict.groups).filter(({ judged }) => judged).length;
  const name = compared >= 2 ? `the CPU is shared ${verdict.expected.join(':')}` : 'every group that can run does';
  return {
    ...verdict,
    outcome,
    groupNames: GROUPS,
    groups: Object.fromEntries(groups),
    observed: false,
    kernel: null,
    instructions: null,
    processes: [],
    checks: [{ name, outcome, messages: verdict.failures }],
    doubts: [],
    neededSeconds: null,
    phases: [],
    provenance: { version: '0.1.0' },
  };
}

/** The kernel's trace stands in for the observer. */
function retold(verdict: Judgement, { spans, processes }: KernelAccount): Result {
  const timeline = timelineOf(processes, spans);
  const window = { from: spans[0]?.start ?? 0, until: endTick(timeline) };
  const groupByPid = new Map(processes.map(({ pid, group }) => [pid, group]));
  const members = timeline.processes.flatMap(({ id, pid }) => {
    const group = GROUPS.find((name) => name === groupByPid.get(pid));
    return group ? [[id, group] as const] : [];
  });
  const counted = tally(timeline, { groupNames: GROUPS, groupOf: new Map(members) }, window);
  const evidence = { steady: counted, whole: counted, roundStarts: [], tolerance: 0 };
  const figures = judgeWindow(evidence, { checks: [], tolerance: 0, observed: false });
  return {
    verdict: { ...verdict, processes: figures.processes },
    observation: { timeline, phases: [{ window, ids: counted.processes.map(({ id }) => id) }] },
  };
}

export function currentResult(given: (Result | SavedMeasurement) & Partial<KernelAccount>): CurrentResult {
  const { spans = [], processes = [] } = given;
  const verdict = currentVerdict(given.verdict);
  const observation = 'observation' in given ? given.observation : undefined;
  return {
    ...(observation || spans.length === 0 ? { verdict, observation } : retold(verdict, { spans, processes })),
    roundStarts: spans.filter(({ startsRound }) => startsRound).map(({ start }) => start),
    budgets: new Map(processes.map(({ pid, budget }) => [pid, budget])),
  };
}

/** The exercise's groups have long names too. CI servers know its test cases by them. */
export function groupTitle({ groupNames }: PhaseJudgement, name: string): string | undefined {
  const group = groupNames.join() === GROUPS.join() && ALL_GROUPS.find((known) => known === name);
  return group ? GROUP_TITLES[group] : undefined;
}
