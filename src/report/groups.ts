// Figures that are worked out from a verdict's groups. Every list is in the order of `groupNames`.
import { sum } from '../judge/numbers.ts';
import { deviations, type Weights, within } from '../judge/ratios.ts';
import type { GroupFigures, PhaseJudgement, Witness } from '../judge/verdict.ts';

export interface NamedGroup extends GroupFigures {
  readonly name: string;
}

export function groupsOf({ groupNames, groups }: PhaseJudgement): NamedGroup[] {
  return groupNames.flatMap((name) => (groups[name] ? [{ ...groups[name], name }] : []));
}

/** The expected part of each group whose share is compared. */
export function comparedWeights(phase: PhaseJudgement): Weights {
  return groupsOf(phase).map(({ expectedShare }, index) =>
    expectedShare === null ? null : (phase.expected[index] ?? null),
  );
}

export function hasRatio(weights: Weights): boolean {
  return weights.filter((weight) => weight !== null).length >= 2;
}

/** Amounts scaled so that the compared ones should read like their weights. With no weights, the least is 1. */
export function scaledRatio(amounts: readonly number[], weights: Weights): number[] {
  const parts = sum(weights.map((weight) => weight ?? 0));
  const compared = sum(amounts.filter((_, index) => (weights[index] ?? null) !== null));
  const unit = parts > 0 ? compared / parts : Math.min(...amounts.filter((amount) => amount > 0));
  return amounts.map((amount) => amount / (unit || Infinity));
}

export interface Deviation {
  /** 0.1 is a tenth more than the group's share. */
  readonly off: number;
  readonly tolerated: boolean;
}

/** By ticks. Null for a group that is not compared. */
export function groupDeviations(phase: PhaseJudgement): (Deviation | null)[] {
  const weights = comparedWeights(phase);
  const ticks = groupsOf(phase).map((group) => group.ticks);
  return deviations(ticks, weights).map((off, index) =>
    weights[index] === null ? null : { off, tolerated: within(off, phase.tolerance / 100) },
  );
}

export interface RatioRow {
  readonly label: string;
  /** Null for a group that it does not speak for. */
  readonly ratio: readonly (number | null)[];
  /** Null when there is no ratio to compare it with. */
  readonly error: number | null;
}

/** Each witness that is there, the one that counts ticks first. Fewer than two groups have no ratio. */
export function ratioRows(phase: PhaseJudgement): RatioRow[] {
  const groups = groupsOf(phase);
  const judged = hasRatio(comparedWeights(phase));
  const row = (label: string, witness: Witness | null, counts = (_: NamedGroup): boolean => true): RatioRow[] => {
    if (!witness || groups.length < 2) return [];
    const weights = comparedWeights(phase).map((weight, index) =>
      judged && counts(groups[index] as NamedGroup) ? weight : null,
    );
    const speaksFor = (index: number): boolean => (judged ? weights[index] !== null : groups[index]?.processes !== 0);
    const ratio = scaledRatio(witness.ratio, weights).map((part, index) => (speaksFor(index) ? part : null));
    return [{ label, ratio, error: judged ? witness.error : null }];
  };
  const instructionsOf = (name: string): number | undefined =>
    phase.instructions?.ratio[phase.groupNames.indexOf(name)];
  return [
    ...row(phase.observed ? 'ticks seen' : phase.source === 'f1' ? 'summed times' : 'kernel ticks', phase),
    // The judge gives no part to a group whose count it leaves out.
    ...row('instructions', phase.instructions, ({ name, ticks }) => ticks === 0 || instructionsOf(name) !== 0),
    ...row('kernel ticks', phase.kernel),
    ...row('loop counts', phase.loops, ({ load }) => load === 'cpu'),
  ];
}

export { ratioRows as testimonies };
