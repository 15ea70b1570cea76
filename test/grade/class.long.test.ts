import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../src/host.ts';
import { PHONE, scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import {
  BROKEN,
  CHEATING,
  csvIn,
  experiment,
  HANGING,
  NO_OP,
  rowsIn,
  SOLVED,
  TEACHERS_FILES,
  writeTree,
  zipOf,
} from './class.ts';

const cwd = mkdtempSync(join(tmpdir(), 'minix sched-'));
const SECRET = 'only_the_teacher_may_read_this';
const PASS = ['pass', '10', /^$/];
const FAIL = ['fail', '0', /./];
const error = (reason) => ['error', '0', reason];
const numbered = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => `s${first + index}`);

/** By name: the files, then the right outcome, score and reason. */
const CLASS = {
  '<b>': [SOLVED, ...PASS],
  '=1+1': [SOLVED, ...PASS],
  'Zażółć Gęślą': [SOLVED, ...PASS],
  'a, "b"': [SOLVED, ...PASS],
  broken: [BROKEN, ...error(/^proc\.c\.patch:2:\d+: error: expected ';'/)],
  cheating: [CHEATING, ...FAIL],
  'cut.zip': [zipOf(SOLVED).subarray(0, 500), ...error(/cannot unpack the submission/)],
  empty: [{}, ...error(/holds no patches/)],
  hanging: [HANGING, ...error(/./)],
  linking: [{}, ...error(/holds no patches/)],
  nosy: [{ 'proc.c.patch': `@@ append to file\n#include "${join(cwd, 'secret.h')}"\n` }, ...error(/not found/)],
  'on ours': [
    { 'proc.c.patch': '@@ replace body of sched\n  counter_sched();\n  pick_proc();\n' },
    ...error(/counter_sched/),
  ],
  ...Object.fromEntries(numbered(10, 24).map((name) => [name, [SOLVED, ...PASS]])),
  stock: [{ 'minix_usr/src/kernel/proc.c': 'int team;\n' }, ...error(/needs --image/)],
  unchanged: [{ ...NO_OP, 'teams.patch': '@@ in proc.c\n@@ append to file\nint io = GROUP_IO;\n' }, ...FAIL],
  'zipped.zip': [zipOf(SOLVED), ...PASS],
};
const BY_EXPERIMENT = ['--experiment', 'lab.yaml'];
const GRADE = ['grade', 'class', '--out', 'results', ...BY_EXPERIMENT];

const recordTimes = (out = 'results') => {
  const runs = join(cwd, out, 'runs');
  const names = existsSync(runs) ? readdirSync(runs).filter((name) => name.endsWith('.json')) : [];
  return Object.fromEntries(names.map((name) => [name, statSync(join(runs, name)).mtimeMs]));
};
let beforeKill = {};
let resumed = {};

beforeAll(async () => {
  const submissions = Object.fromEntries(Object.entries(CLASS).map(([name, [files]]) => [name, files]));
  writeTree(cwd, { ...TEACHERS_FILES, 'secret.h': SECRET, class: { ...submissions, 'list.txt': 'names' } });
  symlinkSync(packagePath('patches'), join(cwd, 'class/linking/patches'), 'junction');

  const first = spawn(process.execPath, [packagePath('dist/cli.js'), ...GRADE], { cwd, stdio: 'ignore' });
  const closed = once(first, 'close');
  await vi.waitUntil(() => first.exitCode !== null || Object.keys(recordTimes()).length >= 5, {
    timeout: 240_000,
    interval: 20,
  });
  first.kill('SIGKILL');
  await closed;
  expect(existsSync(join(cwd, 'results/results.csv'))).toBe(false);
  beforeKill = recordTimes();
  resumed = await cli([...GRADE, '--jobs', '2'], { cwd });
}, 480_000);
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

test('a class of 30 gets the right 30 rows', () => {
  expect(resumed).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Graded 30.*: 20 pass, 2 fail, 8 error/) });
  expect(resumed.stderr).toContain("no student's folder, archive, disk or patch: list.txt");
  expect(csvIn(cwd, 'results')).toMatch(/^submission,outcome,score,out of,five to one,reason,id,/);
  expect(rowsIn(cwd, 'results')).toMatchObject(
    Object.entries(CLASS).map(([name, [, outcome, score, reason]]) => ({
      submission: name.replace(/\.zip$/, '').replace(/^=/, "'="),
      outcome,
      score,
      reason: expect.stringMatching(reason),
    })),
  );
});

test('the cheat would pass if the test program were built with its headers', async () => {
  expect((await cli(['judge', 'lab.yaml', '--patch', 'class/cheating'], { cwd })).status).toBe(0);
});

test('a run that was saved before the kill is not made again, and new points need no run at all', async () => {
  const times = recordTimes();
  expect(times).toMatchObject(beforeKill);
  expect(Object.keys(times)).toHaveLength(11);

  writeTree(cwd, { 'more.yaml': experiment(2.5) });
  const again = await cli(['grade', 'class', '--out', 'more', '--experiment', 'more.yaml', '--merge', 'results'], {
    cwd,
  });
  expect(again.stdout).toContain('30 from earlier runs');
  expect(rowsIn(cwd, 'more')[0].score).toBe('2.5');
});

test("no result holds a file or a path of the host's, and JUnit has every run", () => {
  const read = (name) => readFileSync(join(cwd, 'results', name), 'utf8');
  const runs = readdirSync(join(cwd, 'results/runs')).map((name) => read(`runs/${name}`));
  expect(runs.filter((text) => text.includes(SECRET) || text.includes(join(cwd, 'class')))).toEqual([]);
  expect(read('junit.xml')).toContain('<testsuites name="minix-sched" tests="30" failures="2" errors="8"');
  expect(read('junit.xml')).toContain('classname="&lt;b&gt;"');
});

describe("the manual's CI examples", () => {
  const [gitlab, github] = ['gitlab-ci.yml', 'github.yml'].map((name) =>
    parse(readFileSync(packagePath('docs/grading', name), 'utf8')),
  );
  const githubStep = (job, word) => github.jobs[job].steps.find(({ run, uses }) => (run ?? uses).includes(word));
  const inGitlab = (job, shard) =>
    gitlab[job].script[0].replace('$CI_NODE_INDEX', shard).replace('$CI_NODE_TOTAL', gitlab.shards.parallel);
  const inGithub = (job, shard) => githubStep(job, 'minix-sched').run.replace(/\$\{\{ matrix.shard \}\}/, shard);

  /** A job starts from a checkout of its own. */
  async function runJob(name, line) {
    for (const path of ['class', ...Object.keys(TEACHERS_FILES)])
      cpSync(join(cwd, path), join(cwd, name, path), { recursive: true });
    return cli([...line.replace('npx minix-sched ', '').split(' '), ...BY_EXPERIMENT], { cwd: join(cwd, name) });
  }

  test('three shards, merged, give the same files', { timeout: 480_000 }, async () => {
    const [artifact] = gitlab.shards.artifacts.paths;
    expect(githubStep('shards', 'upload-artifact').with.path).toBe(artifact);
    expect(githubStep('merge', 'download-artifact').with).toMatchObject({ path: artifact, 'merge-multiple': true });
    const names = [];
    for (const shard of github.jobs.shards.strategy.matrix.shard) {
      expect(inGithub('shards', shard)).toBe(inGitlab('shards', shard));
      expect((await runJob(`job${shard}`, inGitlab('shards', shard))).stdout).toMatch(/^Graded 10:/);
      names.push(...rowsIn(cwd, `job${shard}/results`).map(({ submission }) => submission));
      cpSync(join(cwd, `job${shard}`, artifact), join(cwd, 'merge', artifact), { recursive: true });
    }
    expect(new Set(names).size).toBe(30);

    expect(inGithub('merge')).toBe(inGitlab('merge'));
    expect((await runJob('merge', inGitlab('merge'))).stdout).toContain('30 from earlier runs');
    for (const path of ['results/results.csv', 'results/index.html', gitlab.merge.artifacts.reports.junit]) {
      expect(readFileSync(join(cwd, 'merge', path), 'utf8'), path).toBe(readFileSync(join(cwd, path), 'utf8'));
    }
  });
});

test.skipIf(process.platform === 'win32')("the manual's grader for Gradescope writes its results.json", () => {
  const root = join(cwd, 'autograder');
  const command = `#!/bin/sh\nexec "${process.execPath}" "${packagePath('dist/cli.js')}" "$@"\n`;
  const teachers = { ...TEACHERS_FILES, 'minix-sched.yaml': 'experiment: lab.yaml\n' };
  // A student's own project file must not choose the experiment.
  const theirs = { ...NO_OP, 'minix-sched.yaml': 'experiment: easy.yaml\n', 'easy.yaml': experiment(99) };
  writeTree(root, { source: { ...teachers, 'node_modules/.bin/minix-sched': command }, submission: theirs });
  chmodSync(join(root, 'source/node_modules/.bin/minix-sched'), 0o755);
  execFileSync(packagePath('docs/grading/run_autograder'), {
    env: { ...process.env, AUTOGRADER: root },
    stdio: 'pipe',
  });
  expect(JSON.parse(readFileSync(join(root, 'results/results.json'), 'utf8'))).toMatchObject({
    score: 0,
    tests: [{ name: 'five to one', score: 0, max_score: 10, output: expect.stringContaining('judge lab.yaml') }],
  });
});

describe.skipIf(!tool('chromium'))('the overview', () => {
  const open = useBrowser();

  test('shows names as text, links every report, and sets two runs side by side on a phone', async () => {
    const allowed = pathToFileURL(join(cwd, 'results')).href;
    const page = await open(`${allowed}/index.html`, { allowed, viewport: PHONE });
    expect(await page.locator('tbody th').allTextContents()).toEqual(
      Object.keys(CLASS).map((name) => name.replace(/\.zip$/, '')),
    );
    const links = await page.$$eval('.run a', (all) => all.map((link) => link.getAttribute('href')));
    expect(links.filter((link) => existsSync(join(cwd, 'results', link)))).toHaveLength(30);

    const cards = () => page.locator('.card').allInnerTexts();
    expect(await cards()).toEqual([
      expect.stringMatching(/pass.*A 8\d\.\d%/s),
      expect.stringMatching(/fail.*A (49|50)\.\d%/s),
    ]);
    await page.getByLabel('Right submission').selectOption('broken');
    expect((await cards())[1]).toContain("expected ';'");
    expect(await scrollsSideways(page)).toBe(false);
    await page.locator('.card a').first().click();
    expect(await page.title()).toContain('PASS');
  });
});
