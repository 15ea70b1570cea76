// The verdict of the 5:2:1 exercise: the general one, narrowed to three groups as the library has always promised.
import { InputError } from '../errors.ts';
import { checkTolerance } from '../judge/ratios.ts';
import type { GroupFigures, Judgement, Result } from '../judge/verdict.ts';
import type { Group, Load, Policy, Triple } from './groups.ts';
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
