// What a verdict holds, and the arithmetic that every witness shares.
import { InputError } from '../../errors.ts';
import { GROUPS, type Group, type Load, type Policy, sum, sumAmong, type Triple, tripleOf } from './groups.ts';
import type { Process, Span } from './records.ts';

export const DEFAULT_TOLERANCE = 2;

export interface Criteria {
  /** By default the kernel's weights, or 5:2:1 for an F1 dump. */
  readonly expect?: Triple;
  /** In percent. */
  readonly tolerance?: number;
}

export interface Witness {
  /** Scaled to the sum of the expected ratio. */
  readonly ratio: Triple;
  /** The largest |share / expected share - 1| among the groups compared. */
  readonly error: number;
}

/** A null is something that this kind of log does not tell. */
export interface GroupVerdict {
  readonly processes: number;
  /** Quanta per round, as the kernel reports it. */
  readonly budget: number | null;
  readonly ticks: number;
  /** The longest time for which a member could run and none did. */
  readonly maxWaitTicks: number | null;
  /** The most ticks by which a `think` member came back late from a sleep. */
  readonly maxWakeTicks: number | null;
  /** The part of the window, from 0 to 1, in which a member could run. */
  readonly wanted: number | null;
  /** Whether its share counts: it has members, and they always wanted the CPU. */
  readonly judged: boolean;
  /** Its part, from 0 to 1, of the three groups' ticks. */
  readonly share: number;
  /** The part that it should have had, given what the unjudged groups took. Null if it is one of them. */
  readonly expectedShare: number | null;
  readonly load: Load | null;
  /** What its members say they got done; for `cpu`, thousands of loops. */
  readonly work: number | null;
}

export interface Verdict extends Witness {
  readonly ok: boolean;
  readonly expected: Triple;
  /** In percent. */
  readonly tolerance: number;
  readonly source: 'schedstat' | 'f1';
  readonly policy: Policy | null;
  /** Ticks billed to the three groups in the window. */
  readonly windowTicks: number;
  readonly rounds: number | null;
  readonly idleTicks: number | null;
  /** The second witness: the loops that the programs counted. It needs two `cpu` groups and no sleepers. */
  readonly loops: Witness | null;
  readonly groups: Record<Group, GroupVerdict>;
  /** Why it is not ok, in sentences. */
  readonly failures: readonly string[];
  /** What else a reader should know, in sentences. */
  readonly notes: readonly string[];
}

export interface Measurement {
  readonly verdict: Verdict;
  /** The trace of the measured rounds. An F1 dump has none. */
  readonly spans: readonly Span[];
  /** The processes at the end of the run, with the ticks that each had in the window. */
  readonly processes: readonly Process[];
}

export function checkCriteria({ expect, tolerance }: Criteria): void {
  if (expect && !(expect.length === 3 && expect.every((part) => Number.isFinite(part) && part > 0))) {
    throw new InputError(`the expected ratio needs three numbers above 0, such as 5:2:1, not ${expect.join(':')}`);
  }
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance >= 0)) {
    throw new InputError(`the tolerance is a percentage of 0 or more, not ${tolerance}`);
  }
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

export function percent(fraction: number): string {
  return `${(fraction * 100).toFixed(2)}%`;
}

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
): { witness: Witness; failures: string[] } {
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
