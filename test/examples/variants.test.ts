// Each variant in examples/ passes its experiment, and fails it with each bug that examples/README.md suggests.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { judge } from '../../src/experiment/judge.ts';
import { loadExperiment } from '../../src/experiment/load.ts';
import { packagePath } from '../../src/host.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { scratchFolder } from '../support/cli.ts';

const example = (...parts: string[]) => packagePath('examples', ...parts);

/** For each of a variant's bugs, in the README's order, what the verdict must say. */
const FAILURES = {
  quanta: [[/Phase 1: By ticks, A got 33/, /for 12 ticks, not 6: each turn is one quantum too long/]],
  'two-to-one': [[/In B, .* and .* got 0/, /never ran/]],
  parity: [[/Phase 3: .*even got 50/]],
  classes: [[/of background ran while/], [/of older ran while .* of newer was ready/, /order normal, older, newer/]],
  ageing: [[/In low, .* the limit is 66/]],
  feedback: [[/took 24, 24 and 24 ticks, not 6, 6 and 24/], [/first turns of .* took 3\d/]],
  lottery: [[/100.00% less than its share/]],
  'five-two-one': [[/io got 45/]],
};

function bugsOf(variant: string) {
  const row = new RegExp(`^\\| ${variant} \\| \`(.+?)\` \\| \`(.+?)\` \\|`, 'gm');
  const rows = [...readFileSync(example('README.md'), 'utf8').matchAll(row)];
  return rows.map(([, right = '', wrong = ''], index) => ({ right, wrong, index }));
}

async function verdictOf(variant: string, scheduler: string) {
  const experiment = loadExperiment(example(variant, 'experiment.yaml'));
  const patches = [example('shared'), scheduler];
  const notes: string[] = [];
  const onNote = (text: string) => notes.push(text);
  const { bytes } = await prepareSystem({ groups: false, patches, programs: experiment.programs, onNote });
  expect(notes.filter((text) => text.includes('warning'))).toEqual([]);
  return (await judge(bytes, experiment)).verdict;
}

test('every folder and every bug is tried here', () => {
  const folders = readdirSync(example(), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).sort()).toEqual([...Object.keys(FAILURES), 'shared'].sort());
  for (const [variant, bugs] of Object.entries(FAILURES)) expect(bugsOf(variant)).toHaveLength(bugs.length);
});

describe.each(Object.entries(FAILURES))('%s', (variant, bugs) => {
  test('passes', async () => {
    expect(await verdictOf(variant, example(variant))).toMatchObject({ outcome: 'pass', failures: [], doubts: [] });
  });

  test.each(bugsOf(variant))('fails with $wrong for $right', async ({ right, wrong, index }) => {
    const parts = readFileSync(example(variant, 'scheduler.patch'), 'utf8').split(right);
    expect(parts).toHaveLength(2);
    const scheduler = join(scratchFolder(), 'scheduler.patch');
    writeFileSync(scheduler, parts.join(wrong));

    const { outcome, failures } = await verdictOf(variant, scheduler);
    expect(outcome).toBe('fail');
    for (const message of bugs[index] ?? []) expect(failures).toContainEqual(expect.stringMatching(message));
  });
});
