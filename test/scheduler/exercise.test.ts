// What was handed out before keeps working, and the exercise gives nothing away.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exercisePatches } from '../../src/build/exercise.ts';
import { patchedSources } from '../../src/build/sources.ts';
import { packagePath } from '../../src/host.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { scratchFolder } from '../support/cli.ts';
import { experiment } from '../support/guest.ts';

test('the exercise holds nothing of our policies or budgets', () => {
  const words = /counter_sched|smooth_sched|refill_counter|p_quanta = /;
  expect(schedulerPatches().filter(({ bytes }) => words.test(String(bytes)))).toHaveLength(3);
  expect(exercisePatches().filter(({ bytes }) => words.test(String(bytes)))).toEqual([]);
});

test("the exercise's one file is refused without its folder", () => {
  const patches = exercisePatches().filter(({ name }) => name.endsWith('proc.c.patch'));
  expect(() => patchedSources({ patches })).toThrow('give --patch the whole folder');
});

test('an edited proc.c.patch of 0.1.0, which held both policies, still takes the place of ours', async () => {
  const released = readFileSync(packagePath('test/fixtures/eff6782/patches/src/kernel/proc.c.patch'), 'utf8');
  const copy = join(scratchFolder(), 'proc.c.patch');
  writeFileSync(copy, released.replace('+= budget_of(rp) * QUANTUM_TICKS', '+= QUANTUM_TICKS'));
  const verdictUnder = async (policy) => (await experiment({ patches: [copy], policy, seconds: 16 })).verdict;
  expect((await verdictUnder('counter')).failures.join()).toContain('follow the number of processes');
  expect((await verdictUnder('smooth')).outcome).toBe('pass');
});
