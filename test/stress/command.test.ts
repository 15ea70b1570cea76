import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defineExperiment } from '../../src/experiment/define.ts';
import { packagePath } from '../../src/host.ts';
import { stress } from '../../src/stress/stress.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { releasedFlags, releasedImage, STAND_IN_CALL } from '../workload/released.ts';

const wrong = (name) => packagePath(`test/stress/wrong/${name}.patch`);

test('a fault is told in plain words, and saved as a file that judge fails, the same on any number of cores', async () => {
  const [cwd, system] = [scratchFolder(), releasedFlags(wrong('exit-no-recompute'))];
  const found = await cli(['stress', ...system, '--jobs', '3', '--report', 'report.html'], { cwd });
  expect(found.status).toBe(1);
  expect(found.stdout).toContain('Start one of cal and two of io. After io2 ends, io gets 20% instead of 33%.');
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('io2 ends');
  const alone = await stress(await releasedImage(wrong('exit-no-recompute')), { jobs: 1 });
  expect(readFileSync(join(cwd, 'stress.yaml'), 'utf8')).toBe(alone.fault.file);

  const again = await cli(['judge', 'stress.yaml', ...system, '--json'], { cwd });
  expect(again.status).toBe(1);
  expect(JSON.parse(again.stdout).failures).toEqual(alone.verdict.failures.slice(1));
  expect((await cli(['judge', 'stress.yaml', ...releasedFlags()], { cwd })).status).toBe(0);
});

test('a panic is a fault, and names its line', async () => {
  const { verdict, fault } = await stress(await releasedImage(wrong('fork-uncounted')), { seed: 5, runs: 1, jobs: 1 });
  expect(verdict.outcome).toBe('fail');
  expect(fault.story).toMatch(/forks a child.*panicked: division error/);
  expect(verdict.notes.join()).toMatch(/compute_budgets.*system\.c\.patch:\d+/s);
});

test('a pass says what was tried, and saves nothing', async () => {
  const cwd = scratchFolder();
  const { status, stdout } = await cli(['stress', '--runs', '2'], { cwd });
  expect(stdout).toMatch(/Tried 2 workloads, with \d+ processes, \d+ events.*members that end.*PASS/s);
  expect(status).toBe(0);
  expect(existsSync(join(cwd, 'stress.yaml'))).toBe(false);
});

test('the strict level finds what the ordinary one allows', async () => {
  const { fault } = await stress(await releasedImage(), { strict: true, seed: 3, runs: 3, jobs: 1 });
  expect(fault.file).toContain('strict: true');
  expect(fault.story).toMatch(/sleep.* of the work instead of/);
});

test("on a stock system, it goes by an experiment's join and expectations", async () => {
  const image = await stockGuest({ groups: true });
  const groups = { A: { value: 2 }, B: { value: 3 } };
  const lab = (shares) => ({
    experiment: defineExperiment({
      join: { call: STAND_IN_CALL, m1_i1: 'pid', m1_i2: 'value' },
      groups,
      expect: { shares },
    }),
    runs: 1,
    jobs: 1,
  });
  expect((await stress(image, lab('2:1'))).verdict.outcome).toBe('pass');
  expect((await stress(image, lab('1:1'))).fault.story).toBe(
    'Start one of A and one of B. Then B gets 33% instead of 50%.',
  );
});

test.each([
  [['--runs', '0'], '--runs takes a whole number from 1'],
  [['--seed', '1.5'], '--seed takes a whole number from 0'],
  [['lab.yaml'], 'lab must say how one enters a group'],
  [['lab.yaml', '--save', 'lab.yaml'], 'lab.yaml'],
  [['--no-groups'], 'adds no call SETPROCGROUP'],
])('%j is refused', async (flags, message) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'lab.yaml'), 'groups: { A: sleep 1 }');
  expect(await cli(['stress', ...flags], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a stress.yaml of the user's own is never replaced", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'stress.yaml'), 'mine');
  expect(await cli(['stress'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('--save') });
  expect(readFileSync(join(cwd, 'stress.yaml'), 'utf8')).toBe('mine');
});
