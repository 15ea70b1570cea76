// A dump's times as the judge's input. All that is known is how much time each process has had.
import type { Evidence } from '../../judge/checks/check.ts';
import { largest, QUANTUM_TICKS, sum } from '../../judge/numbers.ts';
import { type ProcessTally, type Tally, tally, ticksOf } from '../../judge/tally.ts';
import { NOBODY, TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { NOTHING_SEEN } from '../plans.ts';
import { type Count, type Timed, totalOf } from './counts.ts';

/** One for the round that is unfinished, and one for the start, or for turns that are longer than the least possible. */
const DOUBTFUL_ROUNDS = 2;
/** How long the user may take from one page of a dump to the next. */
const PAGE_TICKS = 2 * TICKS_PER_SECOND;
/** More than these parts of the groups' time make processes in no group busy, if they are ready and if they sleep. */
const STRAY_PART = { ready: 0.02, asleep: 0.05 };

/** By the kernel's budgets, or else the shortest round that has the ratio and a quantum for every member. */
function shortestRound({ groups }: Count, expect: readonly number[]): number {
  if (groups.every(({ budget }) => budget !== null))
    return QUANTUM_TICKS * sum(groups.map(({ budget }) => budget ?? 0));
  const parts = groups.map(({ processes }, index) => (processes > 0 && expect[index]) || 0);
  const least = Math.min(...parts.filter((part) => part > 0));
  const units = groups.map(({ processes }, index) =>
    parts[index] ? Math.ceil((processes * least) / parts[index]) : 0,
  );
  return (QUANTUM_TICKS * largest(units) * sum(parts)) / least;
}

function strays(count: Count): Timed[] {
  const total = totalOf(count);
  const ready = count.others.filter((other) => other.ready && other.ticks > 0);
  // A sleeper's time may be from long ago, unless it has grown between two dumps or a group is missing.
  const suspect = count.since !== undefined || count.groups.some(({ processes }) => processes === 0);
  return [
    ...(ticksOf(ready) > STRAY_PART.ready * total ? ready : []),
    ...count.others.filter((other) => suspect && !other.ready && other.ticks > STRAY_PART.asleep * total),
  ];
}

export function evidenceOf(count: Count, expect: readonly number[], tolerance: number): Evidence {
  const until = totalOf(count);
  const unknown = { parent: NOBODY, calls: 0, instructions: 0, maxWaitTicks: 0, turns: [], ended: undefined };
  const steadily = { ...unknown, lasting: true, wakeDelays: [], sleepers: 0 };
  const processOf = ({ pid = 0, command: name, ticks, ready }: Timed, group: string | null): ProcessTally => {
    return { ...steadily, id: pid, pid, name, group, ticks, busy: ready !== false, readyTicks: ready ? until : 0 };
  };
  const groups = count.groups.map(({ name, members, processes, ticks }) => {
    const own = members.map((member) => processOf(member, name));
    return {
      ...steadily,
      name,
      members: own,
      ticks,
      readyTicks: until,
      alwaysReady: processes > 0,
      judged: processes > 0,
    };
  });
  const processes = [...groups.flatMap(({ members }) => members), ...strays(count).map((one) => processOf(one, null))];
  const empty = tally(
    NOTHING_SEEN,
    { groupNames: groups.map(({ name }) => name), groupOf: new Map() },
    { from: 0, until },
  );
  const steady: Tally = { ...empty, groups, processes: processes.sort((a, b) => a.pid - b.pid) };
  const roundTicks = shortestRound(count, expect);
  const doubtfulTicks = DOUBTFUL_ROUNDS * roundTicks + (count.staggered ? PAGE_TICKS : 0);
  return { steady, whole: steady, roundStarts: [], tolerance, totals: { roundTicks, doubtfulTicks } };
}
