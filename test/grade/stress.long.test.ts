import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { grade } from '../../src/grade/grade.ts';
import { packagePath, readFolder } from '../../src/host.ts';
import { cli } from '../support/cli.ts';
import { rowsIn, SOLVED, workFolder, writeTree } from './class.ts';

const LONG = { timeout: 900_000 };
/** It passes every run of the rubric, in which no process ends. */
const SLIP = {
  ...Object.fromEntries(readFolder(packagePath('test/fixtures/eff6782/patches'))),
  'z.patch': readFileSync(packagePath('test/stress/wrong/exit-no-recompute.patch')),
};

test('a fault costs 20 points and the pass, and the student can repeat it', LONG, async () => {
  const at = workFolder({ class: { right: SOLVED, slip: SLIP } });
  const { grades } = await grade(at('class'), { out: at('out') });
  expect(rowsIn(at('out'))).toMatchObject([
    { outcome: 'pass', score: '100', stress: '0', reason: '' },
    { outcome: 'fail', score: '80', 'out of': '100', stress: '-20', reason: expect.stringMatching(/^Start .* After /) },
  ]);
  expect(readFileSync(at('out/junit.xml'), 'utf8')).toContain('<testsuites name="minix-sched" tests="10" failures="1"');

  const [[, file], [, command]] = grades[1].stress[0].repeat;
  expect(readFileSync(at('out', grades[1].feedback), 'utf8')).toContain(command);
  const repeated = grades.map(({ submission }) => {
    writeTree(at('class', submission), { 'stress.yaml': file });
    return cli(command.split(' ').slice(2), { cwd: at('class', submission) });
  });
  expect(await Promise.all(repeated)).toMatchObject([{ status: 0 }, { status: 1 }]);

  writeTree(at('again'), { slip: SLIP });
  const without = await cli(['grade', 'again', '--out', 'out', '--no-stress'], { cwd: at() });
  expect(without.stdout).toContain('(1 from earlier runs): 1 pass');
  expect(rowsIn(at('out'))).toMatchObject([{ score: '100', stress: '' }]);
});

test("an experiment that asks for stress loses a fifth, by the student's own join", LONG, async () => {
  const at = workFolder({
    class: { slip: { ...SLIP, 'join.yaml': 'join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }' } },
    'shares.yaml': `points: 10
stress: true
groups: { int: { value: 1 }, cal: { value: 2 }, io: { value: 3 } }
expect: { shares: { int: 5, cal: 2, io: 1 } }`,
  });
  const { grades } = await grade(at('class'), { out: at('out'), experiments: [at('shares.yaml')] });
  expect(grades).toMatchObject([{ outcome: 'fail', score: 8, stress: [{ name: 'shares: stress', score: -2 }] }]);
});
