// A workload without names or times, which stays sound whatever is cut out of it, and the experiment that it stands for.
import type { ExperimentSpec } from '../experiment/schema.ts';
import type { Check } from '../judge/checks/check.ts';
import { MAX_SECONDS } from '../judge/duration.ts';
import { roundFor } from '../judge/stretches/round.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import type { Call, EventSpec, Steps } from '../workload/workload.ts';
import { joinCall, type Subject } from './subject.ts';

/** What a process does for ever. `other` is a second group. */
export const LOADS = {
  spin: () => 'spin',
  pause: () => 'pause',
  calls: () => [{ work: 0.1 }, { calls: 1 }, 'repeat'],
  rush: () => 'calls',
  nap: () => [{ sleep: 1 }, { work: 1.3 }, 'repeat'],
  burst: () => [{ sleep: 2 }, { work: 20 }, 'repeat'],
  dodge: () => [{ sleep: 1 }, { work: 0.6 }, 'repeat'],
  disk: () => [{ disk: 1 }, { sleep: 1 }, 'repeat'],
  pipe: () => ({ pipe: 0.4 }),
  rejoin: (own) => [{ work: 1.5 }, { join: own }, 'repeat'],
  hop: (own, other) => [{ work: 2.5 }, { join: other }, { work: 2.5 }, { join: own }, 'repeat'],
  chain: () => [{ work: 2.5 }, 'respawn', 'repeat'],
  churn: () => [{ fork: { work: 0.5 }, group: null }, 'wait', 'repeat'],
  spawn: () => [{ fork: { work: 2.5 } }, 'wait', 'repeat'],
} satisfies Record<string, (own: string, other: string) => Steps>;
export type Load = keyof typeof LOADS;

export interface Member {
  readonly id: number;
  readonly group: string;
  readonly load: Load;
}

export type Change = {
  /** The next change follows at once. */
  readonly hurried?: boolean;
} & (
  | { readonly kind: 'start'; readonly members: readonly Member[] }
  /** `haunt` tries to move a process that has ended. */
  | { readonly kind: 'kill' | 'end' | 'sleep' | 'wake' | 'job' | 'haunt'; readonly id: number }
  | { readonly kind: 'move' | 'join' | 'fork'; readonly id: number; readonly group: string }
  | { readonly kind: 'weights'; readonly weights: readonly number[] }
  | { readonly kind: 'dump' }
  | { readonly kind: 'bad call'; readonly call: Call }
);

export interface Sketch {
  readonly members: readonly Member[];
  readonly changes: readonly Change[];
  /** The least length of the last stretch. */
  readonly seconds?: number | undefined;
}

/** Beside the round before: one to settle, one for newcomers to be let in, and the rest to be judged. */
const ROUNDS = 8;
const LEAST_SECONDS = 10;
/** Before a process can be called lost. */
const LAST_SECONDS = 20;
/** For a child outside the groups to finish a short job. */
const JOB = { ticks: 8, rounds: 4 };

interface Living {
  readonly name: string;
  group: string;
  asleep: boolean;
  /** The groups of children that stay. */
  readonly children: string[];
}

/** Who is where, as the changes go by. */
export class Cast {
  readonly living = new Map<number, Living>();
  readonly ended = new Map<number, string>();
  readonly #counts = new Map<string, number>();
  #checks: readonly Check[];

  constructor(private readonly subject: Subject) {
    this.#checks = subject.checks;
  }

  get roundSeconds(): number {
    const headcount = new Map<string, number>();
    for (const { group, asleep, children } of this.living.values()) {
      const counts = !asleep || this.subject.groups.includes(group);
      for (const own of [...(counts ? [group] : []), ...children]) headcount.set(own, (headcount.get(own) ?? 0) + 1);
    }
    return roundFor(headcount, this.#checks).ticks / TICKS_PER_SECOND;
  }

  /** Members that are alike and follow each other start in one event. */
  start(members: readonly Member[]): { start: string; count: number; do: Steps }[] {
    const events: { start: string; count: number; do: Steps }[] = [];
    for (const [index, { id, group, load }] of members.entries()) {
      this.#counts.set(group, (this.#counts.get(group) ?? 0) + 1);
      const children = load === 'pipe' || load === 'spawn' ? [group] : [];
      this.living.set(id, { name: group + this.#counts.get(group), group, asleep: load === 'pause', children });
      const [last, before] = [events.at(-1), members[index - 1]];
      const other = this.subject.groups.find((name) => name !== group) ?? group;
      if (last && before?.group === group && before.load === load) last.count++;
      else events.push({ start: group, count: 1, do: LOADS[load](group, other) as Steps });
    }
    return events;
  }

  /** A change that cannot take place gives no event. */
  apply(change: Change): Omit<EventSpec, 'at'>[] {
    const { groups, setWeights, spec, values } = this.subject;
    if (change.kind === 'start') return this.start(change.members);
    if (change.kind === 'dump') return [{ press: 'F1' }];
    if (change.kind === 'bad call') return [{ ...change.call, refused: true }];
    if (change.kind === 'weights') {
      const shares = groups.map((group, index) => [group, change.weights[index] ?? 1] as const);
      this.#checks = [{ kind: 'shares', shares }];
      return [{ ...setWeights?.(change.weights), shares: Object.fromEntries(shares) }];
    }
    const [one, ghost] = [this.living.get(change.id), this.ended.get(change.id)];
    if (change.kind === 'haunt') {
      return ghost ? [{ ...joinCall(spec.join, values[groups[0] ?? ''] ?? 0, ghost), refused: true }] : [];
    }
    if (!one) return [];
    const told = (steps: Steps): Omit<EventSpec, 'at'>[] => {
      one.asleep = steps === 'pause';
      return [{ tell: one.name, do: steps }];
    };
    switch (change.kind) {
      case 'kill':
      case 'end':
        this.living.delete(change.id);
        // Only a kill is sure to be over by the next event, and it takes the children along.
        if (change.kind === 'kill') this.ended.set(change.id, one.name);
        else if (one.children.length > 0) this.living.set(-change.id, { ...one, asleep: true });
        return change.kind === 'kill' ? [{ kill: one.name }] : [{ tell: one.name, do: 'end' }];
      case 'sleep':
        return one.asleep ? [] : told('pause');
      case 'wake':
        return one.asleep ? told('spin') : [];
      case 'job':
        return told([{ fork: { work: JOB.ticks }, group: null }, 'spin']);
      case 'fork':
        one.children.push(change.group);
        return told([{ fork: 'spin', group: change.group }, 'spin']);
      case 'move':
      case 'join':
        one.group = change.group;
        return change.kind === 'move' ? [{ move: one.name, to: one.group }] : told([{ join: one.group }, 'spin']);
    }
  }
}

/** `pace` is that of the kernel's rounds, and `slowness` lengthens every stretch. Undefined if nothing is left to run. */
export function experimentFor(
  sketch: Sketch,
  subject: Subject,
  pace: number,
  slowness = 1,
): ExperimentSpec | undefined {
  const cast = new Cast(subject);
  const groups = Object.fromEntries(
    Object.entries(subject.spec.groups ?? {}).map(([name]) => [name, { value: subject.values[name], count: 0 }]),
  );
  const events: EventSpec[] = [...(subject.spec.events ?? [])];
  // A file starts its groups in order, before any event.
  let later = Object.keys(groups);
  for (const first of cast.start(sketch.members)) {
    const place = later.indexOf(first.start);
    later = place < 0 ? [] : later.slice(place + 1);
    if (place < 0) events.push({ at: 0, ...first });
    else Object.assign(groups[first.start] ?? {}, { count: first.count, do: first.do });
  }

  let [at, before] = [0, 0];
  const wait = (least: number, rounds = ROUNDS): void => {
    const needed = pace * (Math.max(before, cast.roundSeconds) + rounds * cast.roundSeconds);
    at += Math.ceil(slowness * Math.max(least, needed));
    before = cast.roundSeconds;
  };
  let previous: Change | undefined;
  const endStretch = (least: number): void => {
    if (previous?.kind === 'job') wait(0, JOB.rounds);
    if (!previous?.hurried || least === LAST_SECONDS) wait(least);
    else [at, before] = [at + 1, Math.max(before, cast.roundSeconds)];
  };
  for (const change of sketch.changes) {
    const undo = [at, before] as const;
    if (previous || sketch.members.length > 0) endStretch(LEAST_SECONDS);
    const made = cast.apply(change);
    if (made.length === 0) [at, before] = undo;
    else previous = change;
    events.push(...made.map((event) => ({ at, ...event })));
  }
  const last = at;
  endStretch(LAST_SECONDS);
  const seconds = Math.max(at, last + (sketch.seconds ?? 0));
  const starts = sketch.members.length > 0 || events.some(({ start }) => start !== undefined);
  if (!starts || seconds > MAX_SECONDS) return undefined;
  const used = JSON.stringify([sketch, subject.spec.join, subject.spec.expect]);
  for (const name of subject.outsiders) if (!used.includes(JSON.stringify(name))) delete groups[name];
  return { ...subject.spec, groups, events: events.length > 0 ? events : undefined, seconds };
}
