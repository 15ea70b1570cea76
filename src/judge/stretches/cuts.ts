// Cuts a run into stretches in which nothing lasting happens.
import { TICKS_PER_SECOND, type Window } from '../../observe/timeline.ts';
import type { Check } from '../checks/check.ts';
import { type Headcount, type Round, roundFor, weightsOf } from './round.ts';
import type { Spells } from './spells.ts';

export interface Stretch extends Window {
  readonly checks: readonly Check[];
  readonly headcount: Headcount;
  readonly round: Round;
}

/** A shorter sleep is a system call. */
const SLEEP_TICKS = TICKS_PER_SECOND / 2;
/** A process and its children that change more often than this between two events do so as a habit. */
const FEW_CHANGES = 8;

/** By family, the ticks at which one of it began, ended, changed group, fell asleep or woke. */
function changesOf({ timeline, familyOf }: Spells, until: number): number[][] {
  const changes = new Map<number, number[]>();
  const asleepSince = new Map<number, number>();
  const note = (process: number, ...ticks: number[]): void => {
    const family = familyOf.get(process) ?? 0;
    if (!changes.has(family)) changes.set(family, []);
    changes.get(family)?.push(...ticks);
  };
  for (const { kind, process, tick } of timeline.events) {
    if (kind === 'run' || !familyOf.has(process)) continue;
    if (kind === 'fork' || kind === 'exit') note(process, tick);
    if (kind === 'sleep') asleepSince.set(process, tick);
    if (kind !== 'wake' && kind !== 'exit') continue;
    const since = asleepSince.get(process) ?? tick;
    if (tick - since >= SLEEP_TICKS) note(process, since, tick);
    asleepSince.delete(process);
  }
  for (const [process, since] of asleepSince) if (until - since >= SLEEP_TICKS) note(process, since);
  return [...changes.values()].map((ticks) => [...new Set(ticks)].sort((a, b) => a - b));
}

/** Of a habit only the beginning and the end count. */
function lastingChanges(spells: Spells, edges: readonly number[]): number[] {
  return changesOf(spells, edges.at(-1) ?? 0).flatMap((ticks) =>
    edges.slice(1).flatMap((until, index) => {
      const own = ticks.filter((tick) => tick >= (edges[index] ?? 0) && tick < until);
      return own.length > FEW_CHANGES ? [own[0] ?? 0, own.at(-1) ?? 0] : own;
    }),
  );
}

/** `edges` are the run's start, its events and its end. */
export function cutIntoStretches(
  spells: Spells,
  edges: readonly number[],
  checksAt: (tick: number) => readonly Check[],
): Stretch[] {
  const cuts = [...new Set([...edges, ...lastingChanges(spells, edges)])].sort((a, b) => a - b);
  const events = spells.timeline.events.filter(({ kind, process }) => kind !== 'run' && spells.groupOf.has(process));
  const isReady = new Map<number, boolean>();
  let next = 0;
  return cuts.slice(1).map((until, index) => {
    const from = cuts[index] ?? 0;
    for (let event = events[next]; event && event.tick < (from + until + 1) / 2; event = events[++next]) {
      if (event.kind === 'exit') isReady.delete(event.process);
      else if (event.kind !== 'call' && event.kind !== 'exec') isReady.set(event.process, event.kind !== 'sleep');
    }
    const checks = checksAt(from);
    const [weights, headcount] = [weightsOf(checks), new Map<string | null, number>()];
    for (const [process, ready] of isReady) {
      const group = spells.groupOf.get(process) ?? null;
      headcount.set(group, (headcount.get(group) ?? 0) + Number(ready || weights.has(group)));
    }
    return { from, until, checks, headcount, round: roundFor(headcount, checks) };
  });
}
