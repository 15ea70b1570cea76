// Figures that are worked out from a verdict's groups. Every list is in the order of `groupNames`.
import { largest, median, sum } from '../judge/numbers.ts';
import { deviations, type Weights, within } from '../judge/ratios.ts';
import type { GroupFigures, PhaseJudgement, ProcessFigures, Witness } from '../judge/verdict.ts';

/** A table of more processes than this sums up those that are alike, if they are more than a few. */
const MOST_ROWS = 24;
const FEW = 4;

export interface NamedGroup extends GroupFigures {
  readonly name: string;
}

export function groupsOf({ groupNames, groups }: PhaseJudgement): NamedGroup[] {
  return groupNames.flatMap((name) => (groups[name] ? [{ ...groups[name], name }] : []));
}

export interface ProcessRow extends ProcessFigures {
  /** How many processes it stands for. The pid is that of the first. */
  readonly count: number;
}

function summed(alike: readonly [ProcessFigures, ...ProcessFigures[]]): ProcessRow {
  const [first] = alike;
  const all = (field: 'ticks' | 'share' | 'instructionShare' | 'turnTicks' | 'maxWaitTicks'): number[] =>
    alike.flatMap((process) => process[field] ?? []);
  return {
    ...first,
    name: alike.every(({ name }) => name === first.name) ? first.name : first.name.replace(/\d*$/, '…'),
    count: alike.length,
    ticks: sum(all('ticks')),
    share: sum(all('share')),
    instructionShare: first.instructionShare === null ? null : sum(all('instructionShare')),
    turnTicks: median(all('turnTicks')),
    maxWaitTicks: first.maxWaitTicks === null ? null : largest(all('maxWaitTicks')),
  };
}

/** Processes are alike if they have one group and, but for a number, one name, and have all ended or all not. */
export function processRows({ processes }: PhaseJudgement): ProcessRow[] {
  const kinds = new Map<unknown, [ProcessFigures, ...ProcessFigures[]]>();
  for (const process of processes) {
    const { group, name, ended } = process;
    const key = processes.length > MOST_ROWS ? JSON.stringify([group, name.replace(/\d+$/, ''), ended]) : process;
    if (!kinds.get(key)?.push(process)) kinds.set(key, [process]);
  }
  return [...kinds.values()].flatMap((alike) =>
    alike.length > FEW ? summed(alike) : alike.map((one) => ({ ...one, count: 1 })),
  );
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

/** The error that was allowed, as a fraction. Chance can make it more than the tolerance. */
export function marginOf({ tolerance, checks }: PhaseJudgement): number {
  return largest([tolerance / 100, ...checks.map(({ margin = 0 }) => margin)]);
}

export interface Deviation {
  /** 0.1 is a tenth more than the group's share. */
  readonly off: number;
  readonly tolerated: boolean;
}

/** By the count that the verdict rests on. Null for a group that is not compared. */
export function groupDeviations(phase: PhaseJudgement): (Deviation | null)[] {
  const weights = comparedWeights(phase);
  const amounts = groupsOf(phase).map((group) => group[phase.countedBy] ?? 0);
  return deviations(amounts, weights).map((off, index) =>
    weights[index] === null ? null : { off, tolerated: within(off, marginOf(phase)) },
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
  return [
    ...row(phase.observed ? 'ticks seen' : phase.source === 'f1' ? 'summed times' : 'kernel ticks', phase),
    ...row('instructions', phase.instructions),
    ...row('kernel ticks', phase.kernel),
    ...row('loop counts', phase.loops, ({ load }) => load === 'cpu'),
  ];
}
