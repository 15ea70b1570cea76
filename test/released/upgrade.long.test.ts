// The last release is taken from the repository's history, and makes what a user would have kept. This one must take it.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { cli, scratchFolder } from '../support/cli.ts';

const RELEASE = 'eff6782';
const SHORT = ['--seconds', '16'];
const COMMANDS = ['boot', 'judge', 'grade', 'verify', 'shell', 'run', 'web', 'init', 'build', 'patch'];
const inHistory = spawnSync('git', ['cat-file', '-e', RELEASE], { cwd: packagePath() }).status === 0;

let root: string;
const old = (args, cwd = root) =>
  spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { cwd, encoding: 'utf8' });
const textOf = (...path) => readFileSync(join(...path), 'utf8');

/** A block of the tutorial takes the place of the function or section that starts with the same line. */
function typedIn(text, block) {
  const [before, rest] = text.split(block.slice(0, block.indexOf('\n') + 1));
  return before + block + rest.replace(block.startsWith('@@') ? /.*?(?=\n@@)/s : /.*?\n\}\n/s, '');
}

async function expectStatus(status, args, cwd) {
  const result = await cli(args, { cwd });
  expect(result.status, result.stdout + result.stderr).toBe(status);
  return result;
}

describe.skipIf(!inHistory)(`what ${RELEASE} made`, () => {
  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), 'minix-sched-release-'));
    const archive = execFileSync('git', ['archive', RELEASE], { cwd: packagePath(), maxBuffer: 1 << 26 });
    execFileSync('tar', ['-x'], { cwd: root, input: archive });
    symlinkSync(packagePath('node_modules'), join(root, 'node_modules'), 'junction');
    execFileSync(process.execPath, ['scripts/bundle.mjs'], { cwd: root });
  });
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  test.each(COMMANDS)('every flag of %s is still there', async (command) => {
    const flags = (help) => help.match(/(?<=^ +(-\w, )?)--[\w-]+/gm);
    expect(flags(old([command, '--help']).stdout)).toContain('--help');
    expect(flags((await cli([command, '--help'])).stdout)).toEqual(
      expect.arrayContaining(flags(old([command, '--help']).stdout)),
    );
  });

  test('its image boots, is judged and runs its guest commands', async () => {
    const cwd = scratchFolder();
    old(['build', '--out', 'old.img'], cwd);
    const image = ['--image', 'old.img'];
    await expectStatus(0, ['boot', ...image, ...SHORT], cwd);
    await expectStatus(0, ['boot', ...image, ...SHORT, '--policy', 'smooth', '--load', 'cpu,cpu,calls'], cwd);
    const groups = ['--group', 'A=./int1', '--group', 'B=./io1', '--expect', '5:1'];
    await expectStatus(0, ['judge', ...image, ...groups, ...SHORT], cwd);
    const commands = (await expectStatus(0, ['run', ...image, '--', 'ls /bin'], cwd)).stdout.split(/\s+/);
    expect(commands).toContain('schedstat');
    const now = (await expectStatus(0, ['run', '--', 'ls /bin'], cwd)).stdout.split(/\s+/);
    expect(now).toEqual(expect.arrayContaining(commands));
  });

  test.each(['round-robin', 'counting-in-sched'])(
    'its default image keeps the patch %s of its recipe',
    async (name) => {
      const cwd = scratchFolder();
      cpSync(join(root, 'examples', `${name}.patch`), join(cwd, 'mine.patch'));
      old(['build', '--patch', 'mine.patch'], cwd);
      const { stderr } = await expectStatus(1, ['boot', '--load', 'cpu,cpu,calls'], cwd);
      expect(stderr).toContain('is built with --patch mine.patch');
    },
  );

  test("its init copy passes, its blank exercise fails, and its tutorial's answer passes", async () => {
    const cwd = scratchFolder();
    old(['init', 'copy'], cwd);
    old(['init', '--exercise', 'lab'], cwd);
    await expectStatus(0, ['boot', '--patch', 'copy', '--policy', 'smooth', ...SHORT], cwd);
    await expectStatus(1, ['boot', '--patch', 'lab', ...SHORT], cwd);
    const blocks = textOf(root, 'docs/tutorial.md').match(/(?<=^```c\n).*?(?=^```$)/gms);
    const file = join(cwd, 'lab/src/kernel/proc.c.patch');
    writeFileSync(file, blocks.reduce(typedIn, textOf(file)));
    await expectStatus(0, ['boot', '--patch', 'lab', '--load', 'cpu,cpu,calls', ...SHORT], cwd);
  });

  test.each(['quanta', 'two-to-one', 'parity', 'classes', 'ageing', 'lottery', 'five-two-one'])(
    'its experiment %s passes',
    async (name) => {
      const [shared, own] = ['shared', name].map((folder) => join(root, 'examples', folder));
      await expectStatus(0, ['judge', join(own, 'experiment.yaml'), '--no-groups', '--patch', shared, '--patch', own]);
    },
  );

  test("grade goes on in its results folder, gives its scores without stress, and reads the runs' logs", async () => {
    const cwd = scratchFolder();
    old(['init', 'class/solved'], cwd);
    old(['init', '--exercise', 'class/blank'], cwd);
    old(['grade', 'class', '--out', 'results'], cwd);
    const rows = () => textOf(cwd, 'results/results.csv').trim().split(/\r?\n/);
    const [before, runs] = [rows(), readdirSync(join(cwd, 'results/runs'))];
    expect(before.map((row) => row.split(',')[2])).toEqual(['score', '0', '100']);

    await cli(['grade', 'class', '--out', 'results', '--no-stress'], { cwd });
    const scores = (lines) =>
      lines.map((row) =>
        row
          .replace(/^\ufeff/, '')
          .split(',')
          .slice(0, 8),
      );
    expect(scores(rows())).toEqual(scores(before));
    expect(rows()[0]).toContain(before[0]);
    const logs = runs.filter((name) => name.endsWith('.log'));
    const verdicts = await Promise.all(logs.map((name) => cli(['verify', join('results/runs', name)], { cwd })));
    expect(verdicts.map(({ status }) => status).sort()).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
  });
});
