import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { campaign, targets } from './mutation.ts';

const RUNS = 12;

test.each(Object.entries(await targets()))('damage to %s ends in a result or a clear refusal', (_, target) => {
  const { result, refusal } = campaign(target, { seed: 521, numRuns: RUNS });
  expect(result + refusal).toBe(RUNS);
});

test.each([
  [new TypeError('lab.zip has no length'), 'has no length'],
  [new InputError('lab.zip holds undefined'), 'holds undefined'],
  [new InputError('something is wrong'), 'something is wrong'],
])('a crash or an unclear refusal is noticed (%#)', (error, message) => {
  const files = [{ name: 'lab.zip', bytes: Buffer.from('sound') }];
  const read = (given) => {
    if (given !== files) throw error;
  };
  expect(() => campaign({ files, read }, { seed: 521, includeErrorInReport: true })).toThrow(message);
});
