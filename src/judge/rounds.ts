// How far a window's figures can be trusted.
//
// A window is cut into rounds, and the rounds are compared with each other. A scheduler that repeats itself gives equal
// rounds, so the smallest miss is real. A lottery gives unequal ones, and their spread tells how much is chance.
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { largest, QUANTUM_TICKS, sum } from './numbers.ts';
import { type ProcessTally, spinners, type Tally, ticksIn } from './tally.ts';

/** Rounds are joined into at most this many batches, so that small swings that cancel out do not add up. */
const BATCHES = 12;
const LEAST_CUTS = 3;
const MOST_CUTTERS = 3;
/** Another way to cut the window counts only if it is this much better. Among many, a lottery would find a lucky one. */
const FAR_BETTER = 5;
/** One process that keeps the CPU for this long is not having a turn, but keeping the CPU. */
const LONGEST_TURN = 10 * TICKS_PER_SECOND;

export type Members = readonly Pick<ProcessTally, 'id' | 'turns'>[];

/** For the few members that run most seldom, the ticks at which each begins a turn. */
function seldomStarts({ turns, window }: Tally, members: Members): number[][] {
  const starts = new Map(members.map(({ id }): [number, number[]] => [id, []]));
  for (const { process, tick } of turns.slice(1)) starts.get(process)?.push(tick);
  // A member that is served in only a part of the window says nothing about the rest.
  const covers = (cuts: readonly number[]): boolean => {
    const length = (cuts.at(-1) ?? 0) - (cuts[0] ?? 0);
    return ticksIn(window) - length <= Math.max((3 * length) / (cuts.length - 1), ticksIn(window) / 10);
  };
  const enough = [...starts.values()].filter((cuts) => cuts.length >= LEAST_CUTS && covers(cuts));
  const [fewest = []] = enough.sort((a, b) => a.length - b.length);
  return enough.filter(({ length }) => length <= fewest.length + 1).slice(0, MOST_CUTTERS);
}

/** Between two turns of the member that runs most seldom, everybody has been served. */
export function roundsSeen(counted: Tally, members: Members): number[] {
  return seldomStarts(counted, members)[0] ?? [];
}

/** Where no process is ready all the time, each part stands for one. */
function roundsOfParts(counted: Tally, parts: readonly Members[]): number[] {
  const partOf = new Map(parts.flatMap((members, part) => members.map(({ id }) => [id, part] as const)));
  const all = counted.turns.map((turn) => ({ ...turn, process: partOf.get(turn.process) ?? -1 }));
  const turns = all
    .filter(({ process }) => process >= 0)
    .filter((turn, at, own) => turn.process !== own[at - 1]?.process);
  return roundsSeen(
    { ...counted, turns },
    parts.map((_, id) => ({ id, turns: [] })),
  );
}

/** Each part's ticks in each batch. */
function batchesOf({ stretches }: Tally, parts: readonly Members[], cuts: readonly number[]): number[][] {
  const count = Math.min(BATCHES, cuts.length - 1);
  const edges = Array.from({ length: count + 1 }, (_, index) => cuts[Math.round((index * (cuts.length - 1)) / count)]);
  const partOf = new Map(parts.flatMap((members, part) => members.map(({ id }) => [id, part] as const)));
  return edges.slice(1).map((until = 0, index) => {
    const from = edges[index] ?? 0;
    const ticks = parts.map(() => 0);
    for (const turn of stretches) {
      const part = turn.tick < until && turn.tick + turn.ticks > from ? partOf.get(turn.process) : undefined;
      if (part === undefined) continue;
      ticks[part] = (ticks[part] ?? 0) + Math.min(turn.tick + turn.ticks, until) - Math.max(turn.tick, from);
    }
    return ticks;
  });
}

export interface Estimate {
  /** Each part's ticks in whole rounds. */
  readonly ticks: readonly number[];
  /** The standard error of each, less the one tick that the clock cannot resolve. */
  readonly errors: readonly number[];
  /** So many standard errors are exceeded about once in a thousand runs. Fewer batches need more. */
  readonly sigmas: number;
}

function estimateFrom(batches: readonly number[][]): Estimate {
  const ticks = (batches[0] ?? []).map((_, part) => sum(batches.map((batch) => batch[part] ?? 0)));
  const total = sum(ticks) || 1;
  const errors = ticks.map((own, part) => {
    const squares = sum(batches.map((batch) => ((batch[part] ?? 0) - (sum(batch) * own) / total) ** 2));
    return Math.max(0, Math.sqrt((squares * batches.length) / (batches.length - 1)) - 1);
  });
  return { ticks, errors, sigmas: 3 + 5 / (batches.length - 1) };
}

/** By the rounds seen or by those that the kernel claims, whichever are more alike. Undefined with fewer than two. */
export function estimate(counted: Tally, parts: readonly Members[], claimed: readonly number[]): Estimate | undefined {
  const doubt = ({ errors, sigmas }: Estimate): number => sigmas * sum(errors);
  const bestOf = (ways: readonly (readonly number[])[], leastCuts: number): Estimate | undefined =>
    ways
      .filter(({ length }) => length >= leastCuts)
      .map((cuts) => estimateFrom(batchesOf(counted, parts, cuts)))
      .sort((a, b) => doubt(a) - doubt(b))[0];
  const lasting = new Set(spinners(counted.processes).map(({ id }) => id));
  const seen = roundsSeen(counted, parts.flat());
  const usual = bestOf(
    [claimed, seen.length > 0 || lasting.size > 0 ? seen : roundsOfParts(counted, parts)],
    LEAST_CUTS,
  );
  if (!usual || doubt(usual) === 0) return usual;
  // A sleeper may be billed at any point of a round, and rounds of varying length are alike only if cut at their start.
  const steady = parts.flat().filter(({ id }) => lasting.has(id));
  const other = bestOf(seldomStarts(counted, steady), BATCHES + 1);
  return other && FAR_BETTER * doubt(other) < doubt(usual) ? other : usual;
}

/** How long a turn may be that the window did not show. */
export function unseenTurn({ turns, roster }: Tally): number {
  const seen = largest(turns.filter(({ process }) => roster.groupOf.has(process)).map(({ ticks }) => ticks));
  return seen > 0 && seen < LONGEST_TURN ? seen : 2 * QUANTUM_TICKS;
}

/** The ticks that the rest of an unfinished round could bring to members that have hardly had a turn. */
export function unfinishedTicks(counted: Tally, members: Members, hasRounds: boolean): number {
  // So short a window may lie within a few turns, of any length.
  if (!hasRounds && ticksIn(counted.window) < LONGEST_TURN) return members.length * LONGEST_TURN;
  const unseen = unseenTurn(counted);
  return sum(members.map(({ turns }) => (hasRounds && turns.length >= 2 ? 0 : largest(turns) || unseen)));
}
