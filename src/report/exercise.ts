// What reports add for the 5:2:1 exercise.
import { ALL_GROUPS, GROUP_TITLES, GROUPS } from '../exercise/groups.ts';
import type { Measurement } from '../exercise/verdict.ts';
import type { PhaseJudgement, Result } from '../judge/verdict.ts';

export interface ResultWithRounds extends Result {
  /** What only a kernel with our patch tells: the ticks at which its rounds began, and each pid's quanta in one. */
  readonly roundStarts: readonly number[];
  readonly budgets: ReadonlyMap<number, number>;
}

export function withRounds(result: Result & Partial<Pick<Measurement, 'spans' | 'processes'>>): ResultWithRounds {
  const { verdict, observation, spans = [], processes = [] } = result;
  const roundStarts = spans.filter(({ startsRound }) => startsRound).map(({ start }) => start);
  return { verdict, observation, roundStarts, budgets: new Map(processes.map(({ pid, budget }) => [pid, budget])) };
}

/** The exercise's groups have long names too. CI servers know its test cases by them. */
export function groupTitle({ groupNames }: PhaseJudgement, name: string): string | undefined {
  const group = groupNames.join() === GROUPS.join() && ALL_GROUPS.find((known) => known === name);
  return group ? GROUP_TITLES[group] : undefined;
}
