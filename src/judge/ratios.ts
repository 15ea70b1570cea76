// The arithmetic of shares, for any witness. Lists are in the order of the groups; a null weight is not compared.
import { InputError } from '../errors.ts';
import { largest, percent, rounded, sum } from './numbers.ts';
import type { GroupFigures, Witness } from './verdict.ts';

/** In percent. */
export const DEFAULT_TOLERANCE = 2;

export type Weights = readonly (number | null)[];

export function checkTolerance(tolerance: number | undefined): void {
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance >= 0)) {
    throw new InputError(`the tolerance is a percentage of 0 or more, not ${tolerance}`);
  }
}

/** What each compared group should have had of what they had together. */
export function dues(amounts: readonly number[], weights: Weights): (number | null)[] {
  const total = sum(amounts.filter((_, index) => weights[index] !== null));
  const parts = sum(weights.map((weight) => weight ?? 0));
  return weights.map((weight) => (weight === null ? null : (total * weight) / (parts || 1)));
}

/** How far each group is from its due: 0.1 is a tenth too much. One that is due nothing is off by its share. */
export function deviations(amounts: readonly number[], weights: Weights): number[] {
  const due = dues(amounts, weights);
  const total = sum(due.map((part) => part ?? 0));
  return amounts.map((amount, index) => {
    if (weights[index] === null) return 0;
    if (weights[index] === 0) return total === 0 ? 0 : amount / total;
    return total === 0 ? -1 : amount / (due[index] ?? 1) - 1;
  });
}

/** `tolerance` is a fraction. The rounding keeps a result that is exactly at the limit within it. */
export function within(deviation: number, tolerance: number): boolean {
  return rounded(Math.abs(deviation), 6) <= rounded(tolerance, 8);
}

/** `expected` sets the ratio's scale, and has the groups that are not compared too. */
export function witness(amounts: readonly number[], weights: Weights, expected: Weights): Witness {
  const scale = sum(expected.map((part) => part ?? 0)) || 100;
  const total = sum(amounts.filter((_, index) => expected[index] !== null)) || 1;
  return {
    ratio: amounts.map((amount) => rounded((amount * scale) / total, 4)),
    error: rounded(largest(deviations(amounts, weights).map(Math.abs)), 6),
  };
}

export function shareFigures(
  ticks: readonly number[],
  weights: Weights,
): Pick<GroupFigures, 'share' | 'expectedShare'>[] {
  const total = sum(ticks) || 1;
  return dues(ticks, weights).map((due, index) => ({
    share: rounded((ticks[index] ?? 0) / total, 6),
    expectedShare: due === null ? null : rounded(due / total, 6),
  }));
}

/** Such as "io got 4.79% less than its share". */
export function missText(name: string, deviation: number, weight: number | null | undefined): string {
  if (weight === 0) return `${name} got ${percent(deviation)} of the CPU, though its share is 0`;
  return `${name} got ${percent(Math.abs(deviation))} ${deviation > 0 ? 'more' : 'less'} than its share`;
}
