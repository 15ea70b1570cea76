// The verdict of the 5:2:1 exercise: the general one, narrowed to three groups as the library has always promised.
import { InputError } from '../../errors.ts';
import { percent, rounded, sum } from '../numbers.ts';
import { checkTolerance } from '../ratios.ts';
import type { GroupFigures, Judgement, Result } from '../verdict.ts';
import { GROUPS, type Group, type Load, type Policy, sumAmong, type Triple, tripleOf } from './groups.ts';
import type { Process, Span } from './records.ts';

export interface Criteria {
  /** By default the weights that were asked for, or 5:2:1. */
  readonly expect?: Triple;
  /** In percent. */
  readonly tolerance?: number;
}

export interface GroupVerdict extends GroupFigures {
  readonly load: Load | null;
}

export interface Verdict extends Judgement {
  readonly expected: Triple;
  readonly ratio: Triple;
  readonly source: 'schedstat' | 'f1';
  /** With a policy of the user's own, that one's name. */
  readonly policy: Policy | null;
  /** The loops that the programs counted. It needs two `cpu` groups and no sleepers. */
  readonly loops: { readonly ratio: Triple; readonly error: number } | null;
  readonly groups: Record<Group, GroupVerdict>;
}

export interface Measurement extends Result {
  readonly verdict: Verdict;
  /** The kernel's own trace of the measured rounds. An F1 dump has none. */
  readonly spans: readonly Span[];
  /** The processes as the kernel lists them at the end of the run, with the ticks that each had in the window. */
  readonly processes: readonly Process[];
}

export function checkCriteria({ expect, tolerance }: { expect?: readonly number[]; tolerance?: number }): void {
  if (expect && !(expect.length === 3 && expect.every((part) => Number.isFinite(part) && part > 0))) {
    throw new InputError(`the expected ratio needs three numbers above 0, such as 5:2:1, not ${expect.join(':')}`);
  }
  checkTolerance(tolerance);
}

export { percent, rounded };

/** How far each of the compared groups is from its share: 0.1 is a tenth too much. Others get 0. */
export function deviations(amounts: Triple, expected: Triple, compared: Triple<boolean>): Triple {
  const total = (values: Triple): number => sumAmong(values, compared);
  return tripleOf((_, index) => {
    if (!compared[index]) return 0;
    return total(amounts) === 0 ? -1 : (amounts[index] * total(expected)) / (total(amounts) * expected[index]) - 1;
  });
}

/** One witness's figures, and a sentence if they are out of tolerance. */
export function hearWitness(
  name: string,
  amounts: Triple,
  compared: Triple<boolean>,
  { expect, tolerance }: Required<Criteria>,
): { witness: { ratio: Triple; error: number }; failures: string[] } {
  const off = deviations(amounts, expect, compared);
  const error = Math.max(...off.map(Math.abs));
  const ratio = tripleOf((_, index) => rounded((amounts[index] * sum(expect)) / (sum(amounts) || 1), 4));
  const witness = { ratio, error: rounded(error, 6) };
  if (witness.error <= tolerance / 100) return { witness, failures: [] };
  const worst = off.findIndex((value) => Math.abs(value) === error);
  const direction = (off[worst] ?? 0) > 0 ? 'more' : 'less';
  return { witness, failures: [`By ${name}, ${GROUPS[worst]} got ${percent(error)} ${direction} than its share.`] };
}

export function shares(
  ticks: Triple,
  judged: Triple<boolean>,
  expected: Triple,
): Triple<Pick<GroupVerdict, 'share' | 'expectedShare'>> {
  const total = sum(ticks) || 1;
  return tripleOf((_, index) => ({
    share: rounded(ticks[index] / total, 6),
    expectedShare: judged[index]
      ? rounded(((sumAmong(ticks, judged) / total) * expected[index]) / sumAmong(expected, judged), 6)
      : null,
  }));
}

/** With fewer than two groups there is nothing to get wrong, and a pass must not hide that. */
export function vacuousNotes(judged: Triple<boolean>): string[] {
  const groups = GROUPS.filter((_, index) => judged[index]);
  if (groups.length >= 2) return [];
  return [`${groups[0] ? `Only ${groups[0]}` : 'No group'} always wanted the CPU, so there is no ratio to judge.`];
}
