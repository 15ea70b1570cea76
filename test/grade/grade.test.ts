import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { composePatches } from '../../src/grade/compose.ts';
import { grade } from '../../src/grade/grade.ts';
import { findRun } from '../../src/grade/records.ts';
import { packagePath, readFolder } from '../../src/host.ts';
import { BLANK, experiment, NO_OP, SOLVED, workFolder } from './class.ts';

test('the built-in rubric gives each run its points, and a patch that changes nothing gets none', {
  timeout: 480_000,
}, async () => {
  const fixedWeights = '@@ in system.c\n@@ replace body of change_weight\n  (void) g; (void) weight;\n';
  const at = workFolder({ class: { fixed: { ...SOLVED, 'z.patch': fixedWeights }, nothing: NO_OP } });
  const { grades } = await grade(at('class'), { out: at('out') });
  expect(grades.flatMap(({ stress }) => stress)).toEqual([]);
  expect(grades.map(({ outcome, score, runs }) => [outcome, score, runs.map((run) => run.outcome)])).toEqual([
    ['fail', 80, ['pass', 'pass', 'pass', 'fail']],
    ['fail', 0, ['fail', 'fail', 'fail', 'fail']],
  ]);
  expect(grades[0].runs[0].notes).toEqual([expect.stringContaining('hands out, unchanged')]);
});

describe('what a submission is built on', () => {
  const POLICIES = 'src/kernel/proc.c.patch';
  const REWRITTEN = '@@ append to file\nPUBLIC void compute_budgets(void) {}\n';
  const TWO_TEAMS = readFileSync(packagePath('test/fixtures/two-teams/two.patch'));
  const compose = (files, needsOurCalls, onNote = () => {}) =>
    composePatches(
      {
        name: 'it',
        leftOut: [],
        files: Object.entries(files).map(([name, text]) => ({ name, bytes: Buffer.from(text) })),
      },
      { needsOurCalls, onNote, onDoubts() {} },
    ).map(({ name }) => name);
  const policies = (...args) => compose(...args).filter((name) => /proc\.c\.patch|two/.test(name));
  const released = Object.fromEntries(Object.entries(SOLVED).filter(([name]) => !name.includes('policies')));

  test.each([
    ['a no-op', NO_OP, [`blank-exercise/${POLICIES}`, 'proc.c.patch']],
    ['an edited file of the exercise', { 'lab/proc.c.patch': BLANK[POLICIES] }, ['lab/proc.c.patch']],
    ['a rewritten one', { 'proc.c.patch': REWRITTEN }, ['proc.c.patch']],
    ['one with a backup', { 'proc.c.patch': REWRITTEN, 'old/proc.c.patch': REWRITTEN }, ['proc.c.patch']],
    ['the calls alone', { 'callnr.h.patch': SOLVED['include/minix/callnr.h.patch'] }, [`blank-exercise/${POLICIES}`]],
  ])('%s gets the blank exercise around it', (_, files, expected) => {
    expect(policies(files, true)).toEqual(expected);
    expect(compose(files, true)).toContain('blank-exercise/src/kernel/system.c.patch');
  });

  test("an earlier release's solution is still known for ours", () => {
    const notes = [];
    compose(Object.fromEntries(readFolder(packagePath('test/fixtures/eff6782/patches'))), true, (text) =>
      notes.push(text),
    );
    expect(notes).toEqual([expect.stringContaining('hands out, unchanged')]);
  });

  test('a whole copy, and a scheduler with calls of its own, stand alone', () => {
    expect(compose(released, true)).toEqual(Object.keys(released));
    expect(compose({ 'two.patch': TWO_TEAMS }, false)).toEqual(['two.patch']);
    expect(policies({ 'proc.c.patch': BLANK[POLICIES] }, false)).toEqual(['proc.c.patch']);
  });
});

test('a record that version 0.2.0 saved is still read, and merged with its report', () => {
  const groups = [{ name: 'int', share: 0.625, expectedShare: 0.625, maxWaitTicks: 216 }];
  const record = { outcome: 'pass', messages: [], notes: [], groups };
  const at = workFolder({ old: { runs: { 'key.json': JSON.stringify(record), 'key.html': 'its report' } } });
  expect(findRun(at('new'), [at('old')], 'key', { seconds: 300, megabytes: 2048 })).toEqual(record);
  expect(readFileSync(at('new/runs/key.html'), 'utf8')).toBe('its report');
});

test('a limit ends one run, and a higher limit tries it again', { timeout: 240_000 }, async () => {
  const at = workFolder({ class: { one: SOLVED } });
  const ending = async (limits) => {
    const { grades } = await grade(at('class'), { out: at('out'), experiments: [at('lab.yaml')], ...limits });
    return grades[0].runs[0].messages[0] ?? grades[0].outcome;
  };
  expect(await ending({ timeLimit: 0.01, memoryLimit: 1 })).toMatch(/the build took more than 0.01 s on the host/);
  expect(await ending({ timeLimit: 0.001, memoryLimit: 1 })).toMatch(/more than 0.01 s/);
  expect(await ending({ memoryLimit: 1 })).toMatch(/more than 1 MB on the host \(--memory-limit\)/);
  expect(await ending({})).toBe('pass');
});

test.each([
  ['gone', {}, 'no such file or folder'],
  ['class/one', {}, 'holds no submissions'],
  ['class', { out: 'class' }, 'would change the submissions'],
  ['class', { out: 'class/one' }, 'would change the submissions'],
  ['class', { shard: { index: 0, count: 3 } }, 'one of 1/N to N/N'],
  ['class', { shard: { index: 4, count: 3 } }, 'one of 1/N to N/N'],
  ['class', { jobs: 0 }, '--jobs is a whole number above 0'],
  ['class', { rebuild: 'x' }, '--rebuild goes with --image'],
  ['class', { column: 'Grade' }, '--column goes with --gradebook'],
  ['class', { shard: { index: 1, count: 2 }, gradebook: 'x.csv' }, 'give --gradebook without --shard'],
  ['class', { joins: 'x.yaml' }, '--joins goes with an experiment'],
  ['class', { experiments: ['stressed.yaml'] }, 'stress makes its own processes'],
  ['class', { merge: ['class'] }, 'holds no results of grade'],
  ['class', { experiments: ['lab.yaml', 'lab.yaml'] }, 'both named "five to one"'],
])(
  'grade %s with %j is refused',
  async (folder, { out = 'out', merge = [], experiments = [], ...options }, message) => {
    const at = workFolder({ class: { one: NO_OP }, 'stressed.yaml': `${experiment()}stress: true\n` });
    const paths = {
      out: at(out),
      merge: merge.map((path) => at(path)),
      experiments: experiments.map((path) => at(path)),
    };
    await expect(grade(at(folder), { ...paths, ...options })).rejects.toThrow(message);
  },
);
