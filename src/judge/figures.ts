// A tally as the figures that a verdict shows.
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { largest, median, percentile, rounded, sum } from './numbers.ts';
import { shareFigures, type Weights } from './ratios.ts';
import { type GroupTally, type Tally, ticksIn, ticksOf } from './tally.ts';
import type { GroupFigures, ProcessFigures, WakeDelay } from './verdict.ts';

function instructionShares(some: readonly { readonly instructions: number }[], observed: boolean): (number | null)[] {
  const total = sum(some.map(({ instructions }) => instructions)) || 1;
  return some.map(({ instructions }) => (observed ? rounded(instructions / total, 6) : null));
}

export function processFigures({ processes }: Tally, observed: boolean): ProcessFigures[] {
  const total = ticksOf(processes) || 1;
  const byInstructions = instructionShares(processes, observed);
  return processes.map(({ pid, name, group, ticks, turns, maxWaitTicks, ended }, index) => ({
    pid,
    name,
    group,
    ticks,
    share: rounded(ticks / total, 6),
    instructionShare: byInstructions[index] ?? null,
    ended: ended !== undefined,
    turnTicks: median(turns),
    maxWaitTicks,
  }));
}

function wakeDelay({ members }: GroupTally): WakeDelay | null {
  const delays = members.flatMap(({ wakeDelays }) => wakeDelays);
  const ms = (ticks: number | null): number => rounded(((ticks ?? 0) * 1000) / TICKS_PER_SECOND, 2);
  const [medianMs, p99Ms, worstMs] = [ms(median(delays)), ms(percentile(delays, 0.99)), ms(largest(delays))];
  return delays.length > 0 ? { wakes: delays.length, medianMs, p99Ms, worstMs } : null;
}

export function groupFigures(
  { groups, window }: Tally,
  weights: Weights,
  observed: boolean,
): Record<string, GroupFigures> {
  const ticks = groups.map((group) => group.ticks);
  const [shares, byInstructions] = [shareFigures(ticks, weights), instructionShares(groups, observed)];
  return Object.fromEntries(
    groups.map((group, index): [string, GroupFigures] => [
      group.name,
      {
        processes: group.members.length,
        budget: null,
        ticks: group.ticks,
        instructions: observed ? group.instructions : null,
        instructionShare: byInstructions[index] ?? null,
        sleepers: observed ? group.sleepers : null,
        wakeDelay: observed ? wakeDelay(group) : null,
        maxWaitTicks: group.maxWaitTicks,
        maxWakeTicks: null,
        wanted: rounded(group.readyTicks / (ticksIn(window) || 1), 6),
        judged: group.judged,
        share: shares[index]?.share ?? 0,
        expectedShare: shares[index]?.expectedShare ?? null,
        load: null,
        work: null,
      },
    ]),
  );
}
