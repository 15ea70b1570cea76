// What `grade` asks of the 5:2:1 exercise. Plain round robin, and so the blank exercise, fails every run.
import type { Scenario } from './scenario.ts';

export const EXERCISE_RUBRIC: readonly { name: string; points: number; scenario: Partial<Scenario> }[] = [
  { name: 'shares', points: 40, scenario: {} },
  { name: 'uneven groups', points: 20, scenario: { procs: [1, 1, 12] } },
  { name: 'system calls', points: 20, scenario: { load: ['cpu', 'cpu', 'calls'] } },
  { name: 'other weights', points: 20, scenario: { weights: [1, 1, 4] } },
];
