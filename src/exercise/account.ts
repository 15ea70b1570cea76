// What the kernel and the test programs say about a run of schedstat.
import { InputError } from '../errors.ts';
import { sum } from '../judge/numbers.ts';
import type { Window } from '../observe/timeline.ts';
import { byGroup, type Group, type Load } from './groups.ts';
import type { Run, Snapshot } from './log-reader.ts';
import type { Span, Work } from './records.ts';
import { measuredSpans, type Tally, tally } from './window.ts';

/** One group's members and what they say of themselves. A null means that they do not all say it. */
interface Members {
  readonly count: number;
  readonly budget: number;
  readonly reports: number;
  readonly load: Load | null;
  readonly work: number | null;
  readonly wake: number | null;
}

export interface Account {
  readonly last: Snapshot;
  /** The trace of the whole rounds, their ticks, and the tick at which each begins and the last ends. */
  readonly spans: readonly Span[];
  readonly window: Window;
  readonly roundStarts: readonly number[];
  readonly counted: Tally;
  readonly members: Record<Group, Members>;
  /** Set when some test programs have not reported their work. */
  readonly lack: string | undefined;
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

export function readAccount(run: Run): Account {
  const last = run.snapshots.at(-1);
  if (!last?.processes.some(({ group }) => group !== 'base')) {
    throw new InputError('the log shows no process in any of the groups int, cal and io');
  }
  const spans = measuredSpans(run, last);
  const counted = tally(spans);
  const from = spans[0]?.start ?? 0;
  const window = { from, until: from + counted.elapsedTicks };
  const roundStarts = [...spans.filter(({ startsRound }) => startsRound).map(({ start }) => start), window.until];
  // Reports are for the marked window, which a later change would have cut short.
  const due = run.marks && last.changed <= run.marks.from ? run.marks.reports : 0;
  const members = byGroup((group) => membersOf(group, last, due > 0 ? run.work : []));
  const reports = sum(Object.values(members).map((group) => group.reports));
  const lack = reports < due ? `only ${reports} of ${due} test programs report their work` : undefined;
  return { last, spans, window, roundStarts, counted, members, lack };
}
