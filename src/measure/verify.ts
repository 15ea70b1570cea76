// From a log to a verdict. Nothing else goes in, so a boot and a later look at its log cannot disagree.
import { InputError } from '../errors.ts';
import { logLines } from './decode.ts';
import { type GroupTimes, readF1Dump } from './f1.ts';
import { byGroup, GROUPS, type Group, sum, type Triple, tripleOf } from './groups.ts';
import { lastRun, type Run } from './log.ts';
import type { Process, Span, Work } from './records.ts';
import {
  type Criteria,
  checkCriteria,
  DEFAULT_TOLERANCE,
  hearWitness,
  percent,
  rounded,
  shares,
  type Verdict,
  vacuousNotes,
} from './verdict.ts';
import { ALWAYS_WANTED, measuredSpans, tally } from './window.ts';

const EXERCISE_RATIO: Triple = [5, 2, 1];

export interface Measurement {
  readonly verdict: Verdict;
  /** The trace of the measured rounds. An F1 dump has none. */
  readonly spans: readonly Span[];
  /** The processes at the end of the run, with the ticks that each had in the window. */
  readonly processes: readonly Process[];
}

function judgeRun(run: Run, { expect, tolerance = DEFAULT_TOLERANCE }: Criteria): Measurement {
  const last = run.snapshots.at(-1);
  if (!last?.processes.some(({ group }) => group !== 'base')) {
    throw new InputError('the log shows no process in any of the groups int, cal and io');
  }
  const spans = measuredSpans(run, last);
  const counted = tally(spans);
  const criteria = { expect: expect ?? last.weights, tolerance };
  const members = byGroup((name) => last.processes.filter(({ group }) => group === name));
  // Reports are for the marked window, which a later change has cut short.
  const reportsHold = run.marks !== undefined && last.changed <= run.marks.from;
  const workByPid = new Map(reportsHold ? run.work.map((work) => [work.pid, work]) : []);
  const work = byGroup((group): Work[] => members[group].flatMap(({ pid }) => workByPid.get(pid) ?? []));
  const allReported = (group: Group): boolean => work[group].length > 0 && work[group].length === members[group].length;
  const allDo = (group: Group, load: string | undefined): boolean =>
    allReported(group) && work[group].every((report) => report.load === load);

  const wanted = tripleOf((group) => counted.groups[group].wantedTicks / counted.elapsedTicks);
  // A computing process always wants the CPU, whatever a faulty kernel makes of it.
  const judged = tripleOf((group, index) => allDo(group, 'cpu') || wanted[index] >= ALWAYS_WANTED);
  const ticks = tripleOf((group) => counted.groups[group].ticks);
  const byTicks = hearWitness("the kernel's ticks", ticks, judged, criteria);

  const computing = tripleOf((group) => allDo(group, 'cpu'));
  const done = tripleOf((group) => sum(work[group].map(({ count }) => count)));
  const loopCounts = tripleOf((_, index) => (computing[index] ? done[index] : 0));
  const byLoops =
    computing.filter(Boolean).length >= 2
      ? hearWitness("the programs' loop counts", loopCounts, computing, criteria)
      : undefined;

  const failures = [...byTicks.failures, ...(byLoops?.failures ?? [])];
  if (counted.wastedTicks > 0)
    failures.push(`The CPU idled for ${counted.wastedTicks} ticks while a process could run.`);
  const [reports, due] = [sum(GROUPS.map((group) => work[group].length)), reportsHold ? (run.marks?.reports ?? 0) : 0];
  if (reports < due && failures.length === 0) {
    throw new InputError(`the log is incomplete: only ${reports} of ${due} test programs report their work`);
  }

  const notes = tripleOf((group, index) =>
    members[group].length > 0 && !judged[index]
      ? `${group} did not want its share: it could run in ${percent(wanted[index])} of the window, and is not judged.`
      : '',
  ).filter(Boolean);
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
      processes: members[group].length,
      budget: sum(members[group].map(({ budget }) => budget)),
      ticks: ticks[index],
      maxWaitTicks: counted.groups[group].maxWaitTicks,
      maxWakeTicks: allDo(group, 'think') ? Math.max(...work[group].map(({ wake }) => wake)) : null,
      wanted: rounded(wanted[index], 6),
      judged: judged[index],
      ...groupShares[index],
      load: allDo(group, work[group][0]?.load) ? (work[group][0]?.load ?? null) : null,
      work: allReported(group) ? done[index] : null,
    })),
    failures,
    notes: [...notes, ...vacuousNotes(judged)],
  };
  const processes = last.processes.map((process) => ({ ...process, ticks: counted.ticksByPid.get(process.pid) ?? 0 }));
  return { verdict, spans, processes };
}

function judgeDump(dump: Record<Group, GroupTimes>, criteria: Criteria): Measurement {
  const { expect = EXERCISE_RATIO, tolerance = DEFAULT_TOLERANCE } = criteria;
  const judged = tripleOf((group) => dump[group].processes > 0);
  const ticks = tripleOf((group) => dump[group].ticks);
  if (!judged.includes(true)) throw new InputError('the F1 dump has no command whose name starts with int, cal or io');
  if (sum(ticks) === 0) throw new InputError('in the F1 dump the test programs have not run yet; press F1 again later');
  const { witness, failures } = hearWitness('the summed times', ticks, judged, { expect, tolerance });
  const groupShares = shares(ticks, judged, expect);
  const absent = GROUPS.filter((group) => dump[group].processes === 0);
  const verdict: Verdict = {
    ok: failures.length === 0,
    expected: expect,
    ...witness,
    tolerance,
    source: 'f1',
    policy: null,
    windowTicks: sum(ticks),
    rounds: null,
    idleTicks: null,
    loops: null,
    groups: byGroup((group, index) => ({
      ...dump[group],
      maxWaitTicks: null,
      maxWakeTicks: null,
      wanted: null,
      judged: judged[index],
      ...groupShares[index],
      load: null,
      work: null,
    })),
    failures,
    notes: [
      'These are the times since each process began, from the latest F1 dump; they settle as the run gets longer.',
      ...absent.map((group) => `The dump has no process in ${group}.`),
      ...vacuousNotes(judged),
    ],
  };
  return { verdict, spans: [], processes: [] };
}

/** Judges a serial log or pasted F1 dumps. A log that cannot be judged throws an InputError that says why. */
export function verify(log: string | Uint8Array, criteria: Criteria = {}): Measurement {
  checkCriteria(criteria);
  const lines = logLines(log);
  if (!lines.some((line) => line.trim())) throw new InputError('the log is empty');
  const run = lastRun(lines);
  if (run) return judgeRun(run, criteria);
  const dump = readF1Dump(lines);
  if (dump) return judgeDump(dump, criteria);
  throw new InputError('the log holds neither the output of schedstat nor an F1 dump');
}
