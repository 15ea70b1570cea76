// The checks that go on while a scheduler settles, and across events. Their limits leave room for a lottery.
import { clipRun } from '../../observe/timeline.ts';
import type { Check } from '../checks/check.ts';
import { percent, QUANTUM_TICKS, secondsText, sum } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Stretch } from './cuts.ts';
import { weightsOf } from './round.ts';
import type { Spells } from './spells.ts';

export interface Fault {
  /** When it was certain. */
  readonly tick: number;
  readonly message: string;
}

const ROUNDS_OF_PATIENCE = 5;
/** A lottery passes over a process that is due this many quanta once in 65 million waits. */
const MISSED_QUANTA = 18;
/** A newcomer may finish the round that it found, and be first in the next. */
const ROUNDS_AHEAD = 2;
const SIGMAS = 6;

/** Strict classes starve on purpose, and so may a rule that says nothing of shares or turns. */
function mayStarve(checks: readonly Check[], group: string | null): boolean {
  const promised = checks.some((check) => ['shares', 'turns', 'order'].includes(check.kind));
  return (
    !promised ||
    checks.some(
      (check) =>
        (check.kind === 'priority' && check.groups[0] !== group) ||
        (check.kind === 'only-when-idle' && (check.group === group || !weightsOf(checks).has(group))) ||
        (check.kind === 'shares' && check.shares.some(([own, part]) => own === group && part === 0)),
    )
  );
}

/** The tick at which a wait becomes too long. In each stretch it uses up a part of that stretch's limit. */
function overdueAt(stretches: readonly Stretch[], pace: number, group: string | null, since: number): number {
  let left = 1;
  for (const { from, until, round, checks } of stretches) {
    if (until <= since || mayStarve(checks, group)) continue;
    const byChance = (MISSED_QUANTA * QUANTUM_TICKS) / round.partOf(group);
    const limit = pace * Math.max(ROUNDS_OF_PATIENCE * round.ticks, 2 * round.waitOf(group), byChance);
    const start = Math.max(from, since);
    if (start + left * limit < until) return start + left * limit;
    left -= (until - start) / limit;
  }
  return Infinity;
}

/** The first process that was ready for too long without running, in a group or not. */
export function firstStarved({ timeline, groupOf }: Spells, stretches: readonly Stretch[], pace: number): Fault[] {
  const [start, end] = [stretches[0]?.from ?? 0, stretches.at(-1)?.until ?? 0];
  const waitingSince = new Map<number, number>();
  const faults: Fault[] = [];
  const endWait = (process: number, until: number): void => {
    const since = Math.max(start, waitingSince.get(process) ?? until);
    const [seen, group = null] = [timeline.processes[process - 1], groupOf.get(process)];
    if (!seen || until - since < MISSED_QUANTA * QUANTUM_TICKS) return;
    const tick = overdueAt(stretches, pace, group, since);
    const wait = `was ready for ${secondsText(until - since)} without running`;
    if (tick < until) faults.push({ tick, message: `${named(seen)}, in ${group ?? 'no group'}, ${wait}.` });
  };
  for (const event of timeline.events) {
    const { kind, process, tick } = event;
    if (kind === 'call' || kind === 'exec') continue;
    if (kind === 'fork' || kind === 'wake') waitingSince.set(process, tick);
    else endWait(process, tick);
    if (kind === 'run' && waitingSince.has(process)) waitingSince.set(process, tick + event.ticks);
    if (kind === 'sleep' || kind === 'exit') waitingSince.delete(process);
  }
  for (const process of waitingSince.keys()) endWait(process, end);
  return faults.sort((a, b) => a.tick - b.tick).slice(0, 1);
}

/** A group that is far ahead of its share soon after the start of `counted`, which is a whole stretch. */
export function savedUp(counted: Tally, checks: readonly Check[], roundTicks: number, tolerance: number): Fault[] {
  const weights = weightsOf(checks);
  const rivals = counted.groups.filter(({ name, judged }) => judged && weights.has(name)).map(({ name }) => name);
  const parts = rivals.map((name) => (weights.get(name) ?? 0) / sum(rivals.map((one) => weights.get(one) ?? 0)));
  const got = rivals.map(() => 0);
  let worst: (Fault & { readonly excess: number }) | undefined;
  for (const event of rivals.length > 1 ? counted.timeline.events : []) {
    const run = event.kind === 'run' && event.ticks > 0 && clipRun(event, counted.window);
    const index = run ? rivals.indexOf(counted.roster.groupOf.get(event.process) ?? '') : -1;
    if (!run || index < 0) continue;
    const own = (got[index] ?? 0) + run.ticks;
    got[index] = own;
    const [total, part = 0] = [sum(got), parts[index]];
    const chance = SIGMAS * Math.sqrt(total * QUANTUM_TICKS * part * (1 - part));
    const excess = own - part * total * (1 + tolerance) - ROUNDS_AHEAD * roundTicks * (1 - part) - chance;
    if (excess <= (worst?.excess ?? 0)) continue;
    const message = `${rivals[index]} got ${own} of the first ${total} ticks, though its share is ${percent(part)}.`;
    worst = { tick: counted.window.from, excess, message };
  }
  return worst ? [worst] : [];
}
