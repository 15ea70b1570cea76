import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defineExperiment } from '../../src/experiment/define.ts';
import { judge } from '../../src/experiment/judge.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { generate } from '../../src/stress/generate.ts';
import { experimentFor } from '../../src/stress/sketch.ts';
import { stress } from '../../src/stress/stress.ts';
import { subjectOf } from '../../src/stress/subject.ts';
import { stride } from '../scheduler/gallery/frame.ts';
import { RIGHT } from '../scheduler/gallery/right.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { releasedImage } from '../workload/released.ts';

/** The gallery's schedulers look at 32 slots only, so these stop before the table is filled. */
const SEEDS = [1, 2, 3, 4, 5];

test.each(Object.keys(RIGHT))('no false alarm for %s', async (name) => {
  const path = join(scratchFolder(), 'right.patch');
  writeFileSync(path, RIGHT[name]);
  const { verdict } = await stress(await releasedImage(path), { runs: SEEDS.length, jobs: 1 });
  expect(verdict).toMatchObject({ outcome: 'pass', failures: [] });
});

test("members may wait for minutes where each takes its group's whole turn", async () => {
  const path = join(scratchFolder(), 'right.patch');
  writeFileSync(path, stride({ slice: 'group_weight[g] * QUANTUM_TICKS' }));
  const experiment = defineExperiment({
    join: { call: 'SETPROCGROUP', m1_i2: 'value' },
    run: 'setschedule -w 30:2:1',
    groups: { int: { value: 1, count: 19 }, cal: { value: 2 } },
    seconds: 400,
    expect: { shares: '30:2' },
  });
  const { verdict } = await judge(await releasedImage(path), experiment);
  expect(verdict.failures).toEqual([]);
  expect(Math.max(...verdict.processes.map(({ maxWaitTicks }) => maxWaitTicks))).toBeGreaterThan(50 * 60);
});

test('short stretches do not fail the textbook lottery, even without a second look', async () => {
  const answer = join(scratchFolder(), 'lottery');
  await cli(['init', answer, '--exercise']);
  copyFileSync(packagePath('test/fixtures/schedulers/process-lottery.patch'), join(answer, 'src/kernel/proc.c.patch'));
  const [image, subject, doubts] = [await buildImage({ patches: [answer] }), subjectOf({}), []];
  for (const seed of SEEDS) {
    const { verdict } = await judge(image, defineExperiment(experimentFor(generate(seed, subject, 25), subject, 1)));
    expect(verdict.failures).toEqual([]);
    doubts.push(...verdict.doubts);
  }
  expect(doubts.join()).toContain('the turns come at random');
});
