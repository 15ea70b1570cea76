// What a missed ratio looks like: the usual mistakes, each told by its mark on the trace.
import { largest, listed, median, QUANTUM_TICKS } from '../numbers.ts';
import { deviations, type Weights } from '../ratios.ts';
import { callsPerTick, type GroupTally, spinners, type Tally } from '../tally.ts';

/** An explanation fits when the error that it leaves is under this, and under half of the miss. */
const FITS = 0.04;
/** Callers are a group that makes this many times more system calls in a tick than any other. */
const MORE_CALLS = 4;
const EXTRA_QUANTA = ['one quantum', 'two quanta', 'three quanta'];

interface Miss {
  readonly groups: readonly GroupTally[];
  readonly weights: readonly number[];
  readonly counted: Tally;
  readonly fits: (amounts: readonly number[], weights: Weights) => boolean;
}

function errorOf(amounts: readonly number[], weights: Weights): number {
  return largest(deviations(amounts, weights).map(Math.abs));
}

function neverRuns({ groups, weights }: Miss): string | undefined {
  const names = groups.filter(({ ticks }, index) => ticks === 0 && weights[index]).map(({ name }) => name);
  return names.length > 0 ? `${listed(names)} never ran, though ready all the time.` : undefined;
}

/** Such as "two quanta too long", if that is what so many extra ticks are. */
export function quantaTooLong(extraTicks: number): string | undefined {
  const quanta = EXTRA_QUANTA[extraTicks / QUANTUM_TICKS - 1];
  return quanta && `${quanta} too long`;
}

function turnsTooLong({ groups, weights, counted, fits }: Miss): string | undefined {
  const usual = groups.map(({ members }) => Math.round(median(members.flatMap(({ turns }) => turns)) ?? 0));
  const groupOf = counted.roster.groupOf;
  const turns = groups.map(({ name }) => counted.turns.filter(({ process }) => groupOf.get(process) === name).length);
  const extra = EXTRA_QUANTA.map((_, index) => (index + 1) * QUANTUM_TICKS).find((some) => {
    const shortened = groups.map(({ ticks }, index) => ticks - some * (turns[index] ?? 0));
    return usual.every((ticks) => ticks > some + 1) && fits(shortened, weights);
  });
  if (!extra) return undefined;
  return (
    `Each turn is ${quantaTooLong(extra)}: ${listed(groups.map(({ name }) => name))} usually run for ${listed(usual)} ` +
    `ticks, and ${listed(usual.map((ticks) => ticks - extra))} would give the ratio. ` +
    "Stock's clock does not call sched() after the first quantum of a turn." +
    (extra > QUANTUM_TICKS ? ' A counter that is compared with <= in place of < adds another.' : '')
  );
}

function callerKeepsCpu({ groups, weights, counted }: Miss): string | undefined {
  const rates = callsPerTick(counted, groups);
  const off = deviations(
    groups.map(({ ticks }) => ticks),
    weights,
  );
  const winner = off.indexOf(largest(off));
  const losers = rates.filter((_, index) => (off[index] ?? 0) < 0);
  if (groups[winner]?.sleepers) return undefined;
  if ((rates[winner] ?? 0) < MORE_CALLS * Math.max(1, Math.min(...losers))) return undefined;
  return (
    `${groups[winner]?.name} makes system calls all the time, and a caller keeps the CPU: ` +
    'it is off the queue while a server works for it, and comes back at the front.'
  );
}

function followsHeadcount({ groups, weights, fits }: Miss): string | undefined {
  const ticks = groups.map((group) => group.ticks);
  const counts = groups.map((group) => spinners(group.members).length);
  if (counts.includes(0)) return undefined;
  // Where turns are shorter than a tick, ticks are only a sample.
  const instructions = groups.map((group) => group.instructions);
  if (fits(ticks, counts) || fits(instructions, counts)) {
    return `The shares follow the number of processes, ${counts.join(':')}: each gets the same time, whatever its group.`;
  }
  const perProcess = counts.map((count, index) => count * (weights[index] ?? 0));
  if (!fits(ticks, perProcess)) return undefined;
  return (
    `The shares follow the number of processes, ${counts.join(':')}: ` +
    "each process gets its group's whole weight, instead of a part of it."
  );
}

/** The first explanation that fits, if any does. */
export function symptoms(counted: Tally, compared: Weights): string[] {
  const groups = counted.groups.filter((_, index) => compared[index] !== null);
  const weights = compared.filter((weight) => weight !== null);
  const ticks = groups.map((group) => group.ticks);
  const limit = Math.min(FITS, errorOf(ticks, weights) / 2);
  const miss: Miss = { groups, weights, counted, fits: (amounts, ratio) => errorOf(amounts, ratio) <= limit };
  const explanations = [neverRuns, followsHeadcount, turnsTooLong, callerKeepsCpu];
  return explanations.flatMap((explain) => explain(miss) ?? []).slice(0, 1);
}
