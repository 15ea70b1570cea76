// A window of a timeline as the charts need it: who had each tick, and which groups were waiting for it.
import { clipRun, NOBODY, type Timeline, type Window } from '../observe/timeline.ts';

/** In place of a group's index. */
export const NO_GROUP = -1;
const BRIEF_PART = 0.1;

export interface Actor {
  readonly id: number;
  readonly pid: number;
  /** Treat it as text. */
  readonly name: string;
  /** An index into the schedule's groups. */
  readonly group: number;
  /** Whether it gets a row of its own. Shells and daemons do not. */
  readonly listed: boolean;
  /** It lived for only a small part of the window. */
  readonly brief: boolean;
}

/** Ticks in a row that were all alike. */
export interface Span {
  readonly start: number;
  readonly ticks: number;
  /** The id of the process billed, or NOBODY. */
  readonly actor: number;
  /** The groups that had a member able to run. */
  readonly wanting: readonly number[];
}

export interface Schedule {
  readonly groups: readonly string[];
  /** In order of creation. */
  readonly actors: readonly Actor[];
  /** They follow each other without a gap. */
  readonly spans: readonly Span[];
  /** The ticks at which rounds began. */
  readonly marks: readonly number[];
  /** The ticks of a workload's events. They are shown by their numbers, from 1. */
  readonly events?: readonly number[] | undefined;
  /** The parts that were judged, if that is not all of it. */
  readonly judged?: readonly Window[] | undefined;
}

export interface ScheduleAndWaits extends Schedule {
  /** For each group, the ticks of each stretch in which a member could run and none did. */
  readonly waits: readonly (readonly number[])[];
}

/** Follows which groups have a member that can run, and for how long they are kept waiting. */
class Readiness {
  readonly waits: number[][];
  wanting: readonly number[] = [];
  readonly #members: Set<number>[];
  readonly #waited: number[];

  constructor(groups: readonly string[]) {
    this.waits = groups.map(() => []);
    this.#members = groups.map(() => new Set());
    this.#waited = groups.map(() => 0);
  }

  set(group: number, id: number, ready: boolean): void {
    const members = this.#members[group];
    if (!members) return;
    const wanted = members.size > 0;
    members[ready ? 'add' : 'delete'](id);
    if (wanted === members.size > 0) return;
    this.endWait(group);
    this.wanting = [...this.#members.keys()].filter((index) => this.#members[index]?.size);
  }

  /** Even a run that holds no tick ends its group's wait. */
  bill(group: number, ticks: number): void {
    this.endWait(group);
    for (const other of this.wanting) if (other !== group) this.#waited[other] = (this.#waited[other] ?? 0) + ticks;
  }

  endWait(group: number): void {
    const waited = this.#waited[group];
    if (!waited) return;
    this.waits[group]?.push(waited);
    this.#waited[group] = 0;
  }
}

/** `groupOf` has the processes that get a row, by id; a null is one in no group. */
export function scheduleOf(
  timeline: Timeline,
  groups: readonly string[],
  groupOf: ReadonlyMap<number, string | null>,
  window: Window,
): ScheduleAndWaits {
  const indices = new Map([...groupOf].map(([id, name]) => [id, name === null ? NO_GROUP : groups.indexOf(name)]));
  const readiness = new Readiness(groups);
  const spans: { -readonly [Key in keyof Span]: Span[Key] }[] = [];
  const [born, lived] = [new Map<number, number>(), new Map<number, number>()];
  for (const event of timeline.events) {
    if (event.tick >= window.until) break;
    const { kind, process } = event;
    const group = indices.get(process) ?? NO_GROUP;
    if (kind === 'call' || kind === 'exec') continue;
    if (kind === 'fork') born.set(process, event.tick);
    if (kind === 'exit') lived.set(process, event.tick - (born.get(process) ?? 0));
    if (kind !== 'run') readiness.set(group, process, kind === 'fork' || kind === 'wake');
    const run = kind === 'run' && clipRun(event, window);
    if (!run) continue;
    readiness.bill(group, run.ticks);
    const [last, { wanting }] = [spans.at(-1), readiness];
    if (last?.actor === process && (last.wanting === wanting || `${last.wanting}` === `${wanting}`))
      last.ticks += run.ticks;
    else if (run.ticks > 0) spans.push({ start: run.tick, ticks: run.ticks, actor: process, wanting });
  }
  for (const group of groups.keys()) readiness.endWait(group);

  const billed = new Set(spans.map(({ actor }) => actor).filter((id) => id !== NOBODY));
  const actors = timeline.processes
    .filter(({ id }) => indices.has(id) || billed.has(id))
    .map(({ id, pid, name }) => ({
      ...{ id, pid, name, group: indices.get(id) ?? NO_GROUP, listed: indices.has(id) },
      brief: (lived.get(id) ?? Infinity) < BRIEF_PART * (window.until - window.from),
    }));
  return { groups, actors, spans, marks: [], waits: readiness.waits };
}

export function groupsById({ actors }: Schedule): Map<number, number> {
  return new Map(actors.map(({ id, group }) => [id, group]));
}

/** The index of the first span that ends after this tick. */
export function firstSpanAfter(spans: readonly Span[], tick: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const { start, ticks } = spans[middle] as Span;
    if (start + ticks > tick) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function extentOf({ spans }: Schedule): Window {
  const last = spans.at(-1);
  return { from: spans[0]?.start ?? 0, until: last ? last.start + last.ticks : 0 };
}
