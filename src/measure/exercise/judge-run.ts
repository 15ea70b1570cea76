// The verdict on a run of schedstat.
import { InputError } from '../../errors.ts';
import type { Run, Snapshot } from './account.ts';
import { byGroup, GROUPS, type Group, type Load, sum, sumAmong, type Triple, tripleOf } from './groups.ts';
import type { Work } from './records.ts';
import {
  type Criteria,
  DEFAULT_TOLERANCE,
  hearWitness,
  type Measurement,
  percent,
  rounded,
  shares,
  type Verdict,
  vacuousNotes,
} from './verdict.ts';
import { measuredSpans, neverSlept, type Tally, tally, wantedItsShare } from './window.ts';

/** A sleeper can carry a debt or an unused turn across each end of the window. */
const SLEEPER_SLACK_TICKS = 2;

/** One group's members and what they say of themselves. A null means that they do not all say it. */
interface Members {
  readonly count: number;
  readonly budget: number;
  readonly reports: number;
  readonly load: Load | null;
  readonly work: number | null;
  readonly wake: number | null;
}

function membersOf(group: Group, { processes }: Snapshot, work: readonly Work[]): Members {
  const members = processes.filter((process) => process.group === group);
  const reports = members.flatMap(({ pid }) => work.findLast((report) => report.pid === pid) ?? []);
  const [first] = reports.length === members.length ? reports : [];
  const load = first && reports.every((report) => report.load === first.load) ? first.load : null;
  return {
    count: members.length,
    budget: sum(members.map(({ budget }) => budget)),
    reports: reports.length,
    load,
    work: first ? sum(reports.map(({ count }) => count)) : null,
    wake: load === 'think' ? Math.max(...reports.map(({ wake }) => wake)) : null,
  };
}

/** A group that sleeps may take less than its share, but not more. */
function overdrawn(
  ticks: Triple,
  judged: Triple<boolean>,
  members: Triple<Members>,
  criteria: Required<Criteria>,
): string[] {
  return tripleOf((group, index) => {
    if (judged[index] || !judged.includes(true)) return [];
    const due = (sumAmong(ticks, judged) * criteria.expect[index]) / sumAmong(criteria.expect, judged);
    const most = due * (1 + criteria.tolerance / 100) + SLEEPER_SLACK_TICKS * members[index].count;
    return ticks[index] > most ? [`${group} took ${ticks[index]} ticks, though its share is ${Math.round(due)}.`] : [];
  }).flat();
}

function sleeperNote(group: Group, { groups, elapsedTicks }: Tally): string {
  const slept = percent(groups[group].sleptTicks / elapsedTicks);
  return `${group} did not want its share, and is not judged: a member slept in ${slept} of the window.`;
}

export function judgeRun(run: Run, { expect, tolerance = DEFAULT_TOLERANCE }: Criteria): Measurement {
  const last = run.snapshots.at(-1);
  if (!last?.processes.some(({ group }) => group !== 'base')) {
    throw new InputError('the log shows no process in any of the groups int, cal and io');
  }
  const criteria = { expect: expect ?? last.weights, tolerance };
  const spans = measuredSpans(run, last);
  const counted = tally(spans);
  // Reports are for the marked window, which a later change would have cut short.
  const reportsDue = run.marks && last.changed <= run.marks.from ? run.marks.reports : 0;
  const members = tripleOf((group) => membersOf(group, last, reportsDue > 0 ? run.work : []));

  // A computing process always wants the CPU, whatever a faulty kernel makes of it.
  const computing = tripleOf((_, index) => members[index].load === 'cpu');
  const judged = tripleOf((group, index) => computing[index] || wantedItsShare(counted, group, last.policy));
  const ticks = tripleOf((group) => counted.groups[group].ticks);
  const byTicks = hearWitness("the kernel's ticks", ticks, judged, criteria);

  const hasLoops = computing.filter(Boolean).length >= 2;
  const hasSleepers = tripleOf((group, index) => !computing[index] && !neverSlept(counted, group)).includes(true);
  const loops = tripleOf((_, index) => (computing[index] ? (members[index].work ?? 0) : 0));
  const byLoops =
    hasLoops && !hasSleepers ? hearWitness("the programs' loop counts", loops, computing, criteria) : null;

  const failures = [
    ...byTicks.failures,
    ...(byLoops?.failures ?? []),
    ...overdrawn(ticks, judged, members, criteria),
    ...(counted.wastedTicks > 0 ? [`The CPU idled for ${counted.wastedTicks} ticks while a process could run.`] : []),
  ];
  const reports = sum(members.map((group) => group.reports));
  if (reports < reportsDue && failures.length === 0) {
    throw new InputError(`the log is incomplete: only ${reports} of ${reportsDue} test programs report their work`);
  }
  const notes = [
    ...GROUPS.filter((_, index) => members[index]?.count && !judged[index]).map((group) => sleeperNote(group, counted)),
    ...(hasLoops && hasSleepers ? ["Loop counts are not compared, because sleepers work within others' ticks."] : []),
    ...vacuousNotes(judged),
  ];

  const groupShares = shares(ticks, judged, criteria.expect);
  const verdict: Verdict = {
    ok: failures.length === 0,
    expected: criteria.expect,
    ...byTicks.witness,
    tolerance,
    source: 'schedstat',
    policy: last.policy,
    windowTicks: sum(ticks),
    rounds: counted.rounds,
    idleTicks: counted.idleTicks,
    loops: byLoops?.witness ?? null,
    groups: byGroup((group, index) => ({
      processes: members[index].count,
      budget: members[index].budget,
      ticks: ticks[index],
      maxWaitTicks: counted.groups[group].maxWaitTicks,
      maxWakeTicks: members[index].wake,
      wanted: rounded(counted.groups[group].wantedTicks / counted.elapsedTicks, 6),
      judged: judged[index],
      ...groupShares[index],
      load: members[index].load,
      work: members[index].work,
    })),
    failures,
    notes,
  };
  const processes = last.processes.map((process) => ({ ...process, ticks: counted.ticksByPid.get(process.pid) ?? 0 }));
  return { verdict, spans, processes };
}
