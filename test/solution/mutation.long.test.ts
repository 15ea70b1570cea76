import { expect, test } from 'vitest';
import { campaign, targets } from './mutation.ts';

const RUNS = 150;

test.each(Object.entries(await targets()))('more damage to %s ends in a result or a clear refusal', (_, target) => {
  const { result, refusal } = campaign(target, { seed: 2003, numRuns: RUNS });
  expect(result + refusal).toBe(RUNS);
  expect(refusal).toBeGreaterThan(0);
});
