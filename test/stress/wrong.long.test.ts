import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { defineExperiment } from '../../src/experiment/define.ts';
import { judge } from '../../src/experiment/judge.ts';
import { packagePath } from '../../src/host.ts';
import { stress } from '../../src/stress/stress.ts';
import { everyProcess } from '../../src/workload/workload.ts';
import { scratchFolder } from '../support/cli.ts';
import { releasedImage } from '../workload/released.ts';
import { imageWithSlip, SLIPS } from './slips.ts';

const FOLDER = packagePath('test/stress/wrong');
/** The released scheduler passes the first strict workload, though not the later ones. */
const OPTIONS = { 'child-fresh-counter.patch': { strict: true, runs: 1 } };
const MOST_PROCESSES = { '32-slots.patch': 33 };
/** Nothing tells a search which policies a kernel ought to have. */
const BEYOND_A_SEARCH = 'a policy has a name and no code';

const outcomeOf = (image, spec) =>
  judge(image, defineExperiment(spec)).then(
    ({ verdict }) => verdict.outcome,
    (error) => (/panicked|hangs/.test(error.message) ? 'fail' : error),
  );

test('the released scheduler passes a default search', async () => {
  expect((await stress(await releasedImage())).verdict).toMatchObject({ outcome: 'pass', failures: [] });
});

test.each(readdirSync(FOLDER))('%s is found, and cut down', async (name) => {
  const image = await releasedImage(`${FOLDER}/${name}`);
  const spec = parse((await stress(image, { jobs: 1, ...OPTIONS[name] })).fault.file);
  const { workload } = defineExperiment(spec);
  expect(everyProcess(workload).length).toBeLessThanOrEqual(MOST_PROCESSES[name] ?? 6);
  expect(workload.events.length).toBeLessThanOrEqual(4);
  expect([await outcomeOf(image, spec), await outcomeOf(await releasedImage(), spec)]).toEqual([
    'fail',
    expect.not.stringMatching('fail'),
  ]);
});

describe.each(Object.entries(SLIPS))('where %s', (name, { edit, shows }) => {
  let image: Uint8Array;

  test('a workload shows it, which the released scheduler passes', async () => {
    image = await imageWithSlip(edit, scratchFolder());
    expect([await outcomeOf(image, shows), await outcomeOf(await releasedImage(), shows)]).toEqual(['fail', 'pass']);
  });

  if (name === BEYOND_A_SEARCH) return;
  test('a default search finds it', async () => {
    expect((await stress(image, { jobs: 1 })).verdict.outcome).toBe('fail');
  });
});
