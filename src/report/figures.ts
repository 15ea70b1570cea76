// Figures that are worked out from a verdict, and how they are written.
import { sum, TICKS_PER_SECOND, type Triple, tripleOf } from '../measure/groups.ts';
import { deviations, percent, rounded, type Verdict } from '../measure/verdict.ts';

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

/** The ratio among some of the groups, scaled so that it should read like their parts of `expected`. */
export function ratioAmong(amounts: Triple, expected: Triple, included: Triple<boolean>): Triple<number | null> {
  const off = deviations(amounts, expected, included);
  return tripleOf((_, index) => (included[index] ? expected[index] * (1 + off[index]) : null));
}

export function headline({ ok, tolerance, expected }: Verdict): string {
  return `${ok ? 'within' : 'not within'} ${tolerance}% of ${expected.join(':')}`;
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

/** Where a share lies on the scale of the expected ratio. */
export function onRatioScale(share: number | null, expected: Triple): number | null {
  return share === null ? null : share * sum(expected);
}
