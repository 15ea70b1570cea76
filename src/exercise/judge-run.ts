// The exercise as an experiment: its checks, and the figures that only our patch and test programs can add.

import type { Check, Patience } from '../judge/checks/check.ts';
import { fairnessChecks, judgeWindow, type WorkCount } from '../judge/judge.ts';
import { witness } from '../judge/ratios.ts';
import { type Tally, tally } from '../judge/tally.ts';
import type { Finding, GroupFigures, Provenance } from '../judge/verdict.ts';
import type { Timeline, Window } from '../observe/timeline.ts';
import type { Account } from './account.ts';
import { byGroup, GROUPS, type Group, type Load, type Policy, type Triple, tripleOf } from './groups.ts';
import type { Measurement, Verdict } from './verdict.ts';

export interface ExerciseRun {
  readonly timeline: Timeline;
  readonly observed: boolean;
  readonly window: Window;
  readonly groupOf: ReadonlyMap<number, Group>;
  /** The groups that were asked for, and those of them that always want their share. */
  readonly asked: readonly Group[];
  readonly judged: readonly Group[];
  readonly loads: Record<Group, Load | null>;
  readonly expect: Triple;
  /** False when it is not known what ratio was asked for. */
  readonly judgesRatio: boolean;
  readonly tolerance: number;
  readonly patience?: Patience;
  readonly implied?: readonly Check[];
  /** Missing when the kernel's cannot be used. */
  readonly account: Account | undefined;
  /** What speaks against the run beside the checks. */
  readonly examine: (counted: Tally) => Finding[];
  readonly notes: readonly string[];
  readonly provenance: Provenance;
}

function checksOf({ asked, judged, expect, judgesRatio, patience }: ExerciseRun, counted: Tally): Check[] {
  const fairness = fairnessChecks(judged, counted, patience);
  const [only] = asked;
  // With one group there is no ratio, so evenness is all that can be judged, and must be.
  if (only && asked.length === 1) {
    return [...fairness.filter(({ kind }) => kind !== 'even'), { kind: 'even', group: only, wholeQuanta: true }];
  }
  const shares = tripleOf((group, index) => [group, expect[index]] as const).filter(([group]) => asked.includes(group));
  return judgesRatio ? [{ kind: 'shares', shares }, ...fairness] : fairness;
}

function loopCounts({ account, loads }: ExerciseRun): WorkCount | undefined {
  if (!account || account.lack) return undefined;
  const amounts = GROUPS.map((group) => (loads[group] === 'cpu' ? account.members[group].work : null));
  return { by: "the programs' loop counts", amounts };
}

export function judgeRun(run: ExerciseRun): Measurement {
  const { timeline, observed, window, groupOf, account, expect, tolerance } = run;
  const counted = tally(timeline, { groupNames: GROUPS, groupOf, judged: new Set(run.judged) }, window);
  const roundStarts = account?.roundStarts ?? [];
  const evidence = { steady: counted, whole: counted, roundStarts, tolerance: tolerance / 100 };
  const phase = judgeWindow(evidence, {
    checks: checksOf(run, counted),
    tolerance,
    observed,
    expected: expect,
    implied: [...(run.implied ?? []), { kind: 'never-idles', reportedTicks: account?.counted.wastedTicks }],
    loops: loopCounts(run),
    findings: run.examine(counted),
  });

  const compared = tripleOf((group, index) => (run.judged.includes(group) ? expect[index] : null));
  const reported = account && GROUPS.map((group) => account.counted.groups[group].ticks);
  const groups = byGroup((group) => ({
    ...(phase.groups[group] as GroupFigures),
    budget: account?.members[group].budget ?? null,
    maxWakeTicks: account?.members[group].wake ?? null,
    load: run.loads[group],
    work: account?.members[group].work ?? null,
  }));
  const verdict: Verdict = {
    ...phase,
    expected: expect,
    ratio: tripleOf((_, index) => phase.ratio[index] ?? 0),
    source: 'schedstat',
    policy: (account?.last.policy as Policy | undefined) ?? null,
    rounds: account?.counted.rounds ?? null,
    idleTicks: account?.counted.idleTicks ?? phase.idleTicks,
    kernel: observed && reported ? witness(reported, compared, expect) : null,
    loops: phase.loops && { ...phase.loops, ratio: tripleOf((_, index) => phase.loops?.ratio[index] ?? 0) },
    groups,
    notes: [...run.notes, ...phase.notes],
    phases: [],
    provenance: run.provenance,
  };
  const ticksByPid = account?.counted.ticksByPid;
  return {
    verdict,
    observation: { timeline, phases: [{ window, ids: counted.processes.map(({ id }) => id) }] },
    spans: account?.spans ?? [],
    processes: account?.last.processes.map((one) => ({ ...one, ticks: ticksByPid?.get(one.pid) ?? 0 })) ?? [],
  };
}
