// Figures that are worked out from a verdict, and how they are written.
import { GROUPS, sum, sumAmong, TICKS_PER_SECOND, type Triple, tripleOf } from '../measure/exercise/groups.ts';
import { deviations, percent, rounded, type Verdict } from '../measure/exercise/verdict.ts';

export const NO_VALUE = '–';

export function ratioText(ratio: Triple<number | null>): string {
  return ratio.map((part) => part?.toFixed(2) ?? NO_VALUE).join(' : ');
}

export function secondsText(ticks: number): string {
  return `${(ticks / TICKS_PER_SECOND).toFixed(2)} s`;
}

export function signedPercent(fraction: number): string {
  const size = percent(Math.abs(fraction));
  return size === percent(0) ? size : `${fraction > 0 ? '+' : '−'}${size}`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Amounts scaled so that those of the judged groups should read like their parts of `expected`. */
export function scaledRatio(amounts: Triple, expected: Triple, judged: Triple<boolean>): Triple {
  const total = (values: Triple): number => (judged.includes(true) ? sumAmong(values, judged) : sum(values));
  return tripleOf((_, index) => (amounts[index] * total(expected)) / (total(amounts) || Infinity));
}

export function only(values: Triple, kept: Triple<boolean>): Triple<number | null> {
  return tripleOf((_, index) => (kept[index] ? values[index] : null));
}

/** Each witness's ratio among the groups that it speaks for. */
export function witnessRatios({ ratio, loops, expected, groups }: Verdict): { ticks: string; loops: string } {
  const judged = tripleOf((group) => groups[group].judged);
  const computing = tripleOf((group) => groups[group].load === 'cpu');
  const among = (amounts: Triple, some: Triple<boolean>): string =>
    ratioText(only(scaledRatio(amounts, expected, some), some));
  return { ticks: among(ratio, judged), loops: loops ? among(loops.ratio, computing) : NO_VALUE };
}

/** What follows PASS or FAIL. It claims no more than was judged. */
export function headline({ ok, tolerance, expected, groups, error, loops }: Verdict): string {
  const judged = GROUPS.filter((group) => groups[group].judged);
  const missed = Math.max(error, loops?.error ?? 0) > tolerance / 100;
  if (!ok && !missed) return 'for a reason other than the ratio';
  if (judged.length < 2) return ok ? 'with no ratio to judge' : 'a group that could run got nothing';
  const among = judged.length < GROUPS.length ? ` for ${judged.join(' and ')}` : '';
  return `${ok ? 'within' : 'not within'} ${tolerance}% of ${expected.join(':')}${among}`;
}

export interface Deviation {
  /** 0.1 is a tenth more than the group's share. */
  readonly off: number;
  readonly tolerated: boolean;
}

/** By the kernel's ticks. Null for a group that is not judged. */
export function groupDeviations({ groups, expected, tolerance }: Verdict): Triple<Deviation | null> {
  const judged = tripleOf((group) => groups[group].judged);
  const ticks = tripleOf((group) => groups[group].ticks);
  const off = deviations(ticks, expected, judged);
  return tripleOf((_, index) =>
    judged[index] ? { off: off[index], tolerated: rounded(Math.abs(off[index]), 6) <= tolerance / 100 } : null,
  );
}
