// Who ran when, in the Trace Event format that Perfetto and chrome://tracing open.
import type { ErrorReport, Observation, PhaseJudgement, Result } from '../judge/verdict.ts';
import { NOBODY, type Timeline } from '../observe/timeline.ts';
import { headline, phasesOf } from './headline.ts';
import { provenanceRows } from './provenance.ts';

/** Above every pid, for the rare process whose pid an earlier one had. */
const SPARE_ROWS = 1_000_000;

/** `ph` is the kind: M names a row, X is a slice and i an instant. Times are whole microseconds of guest time. */
interface TraceEvent {
  readonly name: string;
  readonly ph: 'M' | 'X' | 'i';
  readonly pid: number;
  readonly tid: number;
  readonly ts: number;
  dur?: number;
  /** An instant belongs to its own row (t) or to all (g). */
  readonly s?: 't' | 'g';
  readonly args?: Record<string, string | number>;
}

type Row = Pick<TraceEvent, 'pid' | 'tid'>;

/** By id. */
function rowsOf({ processes }: Timeline): Map<number, Row> {
  const taken = new Set<number>();
  return new Map(
    processes.map(({ id, pid }) => {
      const number = taken.has(pid) ? SPARE_ROWS + id : pid;
      taken.add(pid);
      return [id, { pid: number, tid: number }];
    }),
  );
}

/** A process goes by its group in the last phase that lists it. */
function rowNames(
  { timeline, phases }: Observation,
  judged: readonly PhaseJudgement[],
  rows: Map<number, Row>,
): TraceEvent[] {
  const groups = new Map(
    phases.flatMap(({ ids }, phase) => ids.map((id, index) => [id, judged[phase]?.processes[index]?.group] as const)),
  );
  return timeline.processes.flatMap(({ id, name }): TraceEvent[] => {
    const row = { ph: 'M', ts: 0, ...(rows.get(id) as Row) } as const;
    const group = groups.get(id);
    return [
      { name: 'process_name', ...row, args: { name: group ? `${name} (${group})` : name } },
      { name: 'thread_name', ...row, args: { name } },
    ];
  });
}

function microseconds({ instructionsPerSecond }: Timeline, clock: number): number {
  return Math.round((clock * 1e6) / instructionsPerSecond);
}

/** Runs of one process that follow each other are one slice. Idle time is a gap in every row. */
function happenings(timeline: Timeline, rows: Map<number, Row>): TraceEvent[] {
  const events: TraceEvent[] = [];
  let open: { process: number; slice: TraceEvent; args: { ticks: number } } | undefined;
  for (const event of timeline.events) {
    const [row, ts] = [rows.get(event.process), microseconds(timeline, event.clock)];
    if (event.kind === 'run' && open?.process !== event.process) open = undefined;
    if (!row || event.process === NOBODY || event.kind === 'sleep' || event.kind === 'wake') continue;
    if (event.kind === 'run') {
      if (!open) {
        const [name, args] = [timeline.processes[event.process - 1]?.name ?? '', { ticks: 0 }];
        open = { process: event.process, slice: { name, ph: 'X', ...row, ts, args }, args };
        events.push(open.slice);
      }
      open.slice.dur = microseconds(timeline, event.clock + event.length) - open.slice.ts;
      open.args.ticks += event.ticks;
    } else if (event.kind === 'call') {
      const [m1_i1 = 0, m1_i2 = 0, m1_i3 = 0] = event.words;
      events.push({ name: `call ${event.number}`, ph: 'i', s: 't', ...row, ts, args: { m1_i1, m1_i2, m1_i3 } });
    } else events.push({ name: event.kind, ph: 'i', s: 't', ...row, ts });
  }
  return events;
}

/** Where each window opens and closes, and a workload's events. */
function marks({ timeline, phases, events = [] }: Observation, [row]: Iterable<Row>): TraceEvent[] {
  const mark = (name: string, tick: number): TraceEvent[] => {
    const run = timeline.events.find((event) => event.kind === 'run' && event.tick + event.ticks >= tick);
    if (!row || run?.kind !== 'run') return [];
    const clock = run.clock + (run.length * (tick - run.tick)) / (run.ticks || 1);
    return [{ name, ph: 'i', s: 'g', ...row, ts: microseconds(timeline, clock) }];
  };
  const windows = phases.flatMap(({ window }, index) => {
    const name = phases.length > 1 ? `window of phase ${index + 1}` : 'window';
    return [...mark(`${name} opens`, window.from), ...mark(`${name} closes`, window.until)];
  });
  return [...windows, ...events.flatMap(({ tick, text }) => mark(text, tick))];
}

function traceFile(events: readonly TraceEvent[], otherData: readonly (readonly [string, string])[]): string {
  const lines = events.map((event) => JSON.stringify(event)).join(',\n');
  return `{"otherData":${JSON.stringify(Object.fromEntries(otherData))},"traceEvents":[\n${lines}\n]}\n`;
}

/** Trace Event JSON with a row for each process. A run that nobody saw, or that ended in an error, has no events. */
export function renderTrace(ending: Result | ErrorReport): string {
  if (!('verdict' in ending))
    return traceFile([], [['outcome', 'error'], ['message', ending.message], ...provenanceRows(ending.provenance)]);
  const { verdict, observation } = ending;
  const about = [
    ['outcome', verdict.outcome] as const,
    ['message', headline(verdict)] as const,
    ...provenanceRows(verdict.provenance),
  ];
  if (!observation) return traceFile([], about);
  const rows = rowsOf(observation.timeline);
  const timed = [...happenings(observation.timeline, rows), ...marks(observation, rows.values())];
  return traceFile([...rowNames(observation, phasesOf(verdict), rows), ...timed.sort((a, b) => a.ts - b.ts)], about);
}
