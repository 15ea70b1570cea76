import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath, packageVersion } from '../../src/host.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { example } from '../support/guest.ts';
import { tool } from '../support/tools.ts';

const SHORT = ['--seconds', '16'];
const SAVED_LOG = packagePath('test/fixtures/serial-format-1.txt');

function userPatch(text, name = 'mine.patch') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

describe('boot', () => {
  test('builds what is missing, passes, and leaves a log on which verify agrees and a second boot repeats', async () => {
    const cwd = scratchFolder();
    const [, , ...npmStart] = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).scripts.start.split(' ');
    const first = await cli(npmStart, { cwd });
    expect(first.status).toBe(0);
    expect(first.stdout).toMatch(/^int +5 +cpu +20 +3600 .*█+\n/m);
    expect(first.stdout).toContain('PASS: within 2% of 5:2:1');
    expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(
      ['images', 'images/minnow.img', 'images/minnow.img.json', 'serial.log'].map((path) => join(path)),
    );
    const saved = await cli(['verify', 'serial.log'], { cwd });
    expect(saved).toMatchObject({ status: 0, stdout: first.stdout });
    expect(saved.stdout).toMatch(/^ticks seen +5\.00 : 2\.00 : 1\.00 .*^PASS/ms);

    const second = await cli(['boot', '--image', 'images/minnow.img', '--log', 'again.log', '--json'], { cwd });
    expect(readFileSync(join(cwd, 'again.log'), 'latin1')).toBe(readFileSync(join(cwd, 'serial.log'), 'latin1'));
    expect(JSON.parse(second.stdout)).toMatchObject({
      ok: true,
      expected: [5, 2, 1],
      windowTicks: 5760,
      groups: { int: { processes: 5, budget: 20 }, cal: { budget: 8 }, io: { budget: 4 } },
    });
  });

  test.each([
    ['ignores the groups', () => example('round-robin')],
    ['does nothing', () => userPatch('@@ in src/kernel/proc.c\n@@ replace body of sched\n  pick_proc();\n')],
  ])('exits with 1 when sched() %s', async (_, patch) => {
    const { status, stdout } = await cli(['boot', '--patch', patch(), ...SHORT]);
    expect(stdout).toMatch(/By ticks, io got 1\d\d\.\d\d% more than its share.*\nFAIL/s);
    expect(status).toBe(1);
  });

  test.each([
    ['cannot be built', '  nonsense++;', 3, /nonsense/],
    ['cannot be read', '', 2, /no C follows/],
    ['panics', '  panic("<stop>");', 3, /stop/],
  ])('leaves nothing of an earlier pass behind when the patch %s', async (_, line, exitStatus, message) => {
    const cwd = scratchFolder();
    const files = { log: 'serial.log', report: 'a.html', junit: 'a.xml', trace: 'a.json' };
    for (const name of [...Object.values(files), 'serial.kernel.log']) writeFileSync(join(cwd, name), 'EARLIER');
    const patch = userPatch(`@@ in proc.c\n@@ insert at start of start_round\n${line}\n`);
    const flags = Object.entries(files).flatMap(([flag, name]) => [`--${flag}`, name]);
    const { status, stdout } = await cli(['boot', '--patch', patch, '--json', ...flags], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      outcome: 'error',
      exitStatus,
      message: expect.stringMatching(message),
      provenance: { changes: ['mine.patch'], version: packageVersion() },
    });
    expect(status).toBe(exitStatus);
    for (const name of readdirSync(cwd)) expect(readFileSync(join(cwd, name), 'utf8')).not.toContain('EARLIER');
    expect(readFileSync(join(cwd, 'a.xml'), 'utf8')).toContain('<error');
    expect((await cli(['verify', 'serial.log'], { cwd })).stderr).toMatch(/ended in an error/);
  });

  test('prints JSON for a mistyped flag too', async () => {
    expect(JSON.parse((await cli(['boot', '--polcy', 'x', '--json'])).stdout)).toMatchObject({ outcome: 'error' });
  });

  test('exits with 4, not 0, when there is no ratio to judge', async () => {
    const args = ['boot', '--load', 'think,cpu,disk', '--patch', example('round-robin'), ...SHORT];
    expect(await cli(args)).toMatchObject({ status: 4, stdout: expect.stringMatching(/no ratio.*INCONCLUSIVE/s) });
  });

  test('refuses an image without the scheduler, and says why', async () => {
    const cwd = scratchFolder();
    expect((await cli(['build', '--no-groups', '--out', 'plain.img'], { cwd })).status).toBe(0);
    const { status, stderr } = await cli(['boot', '--image', 'plain.img'], { cwd });
    expect(stderr).toContain('no group scheduler: build the image without --no-groups');
    expect(status).toBe(2);
  });

  test.each([
    ['panics', 'panic("no more turns")', /panic.*no more turns/s],
    ['hangs', 'for (;;) continue', /guest.*\n.*schedstat/s],
  ])('exits with 3 and keeps the log when the kernel %s', async (_, action, message) => {
    const cwd = scratchFolder();
    const patch = userPatch(`@@ in proc.c\n@@ insert at start of sched\n  if (trace_uptime > 400) ${action};\n`);
    const { status, stderr } = await cli(['boot', '--patch', patch, '--procs', '1,0,0', '--seconds', '10'], { cwd });
    expect(stderr).toMatch(message);
    expect(status).toBe(3);
    expect(readFileSync(join(cwd, 'serial.log'), 'latin1')).toContain('@window');
  });

  test('says when there are more processes than slots, and runs as many as it says fit', async () => {
    const { status, stderr } = await cli(['boot', '--procs', '100,50,50']);
    expect(status).toBe(2);
    const room = Number(/more processes than slots.* room for (\d+)/.exec(stderr)[1]);
    const full = await cli([
      'boot',
      '--procs',
      `${room - 2},1,1`,
      '--weights',
      '100:30:30',
      '--seconds',
      '1',
      '--json',
    ]);
    expect(JSON.parse(full.stdout)).toMatchObject({ ok: true, groups: { int: { processes: room - 2 } } });
    expect(full.stderr).toContain('too short');
  });

  test.each([
    [['--procs', '5,5'], '--procs takes three values'],
    [['--procs', '0,0,0'], 'not all 0'],
    [['--procs', '1.5,1,1'], 'whole numbers'],
    [['--weights', '5:0:1'], 'from 1 to 100'],
    [['--weights', '5:x:1'], '"x" is no such number'],
    [['--load', 'cpu,cpu,$(reboot)'], 'cpu, calls, disk, think'],
    [['--policy', 'fair'], 'counter or smooth'],
    [['--seconds', '0'], 'above 0'],
    [['--expect', '5:2:0'], 'above 0'],
    [['--tolerance=-1'], '--tolerance takes'],
    [['--log'], '--log needs a value'],
    [['--log', '.'], 'it is a folder'],
    [['--log', 'images/minnow.img'], 'inputs are never changed'],
    [['--log', 'a', '--report', 'a'], 'both named a'],
    [['--image', 'none.img'], 'none.img'],
    [['--polcy', 'smooth'], 'Did you mean --policy?'],
    [['--processes', '1,1,1'], 'unknown argument "processes"'],
  ])('exits with 2 on %j', async (args, message) => {
    expect(await cli(['boot', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('build', () => {
  test("reports a C error with the user's patch file and line, and writes nothing", async () => {
    const cwd = scratchFolder();
    const patch = userPatch(
      'Mine.\n\n@@ in src/kernel/proc.c\n@@ insert at start of sched\n  (void) 0;\n  nonsense++;\n',
    );
    const { status, stderr } = await cli(['build', '--patch', patch], { cwd });
    expect(stderr).toMatch(/mine\.patch:6:\d+: error: .*nonsense/);
    expect(status).toBe(3);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test.skipIf(!tool('fsck.minix'))('writes a file system that fsck.minix finds clean', async () => {
    const cwd = scratchFolder();
    await cli(['build', '--out', 'a.img'], { cwd });
    const fsck = spawnSync(tool('fsck.minix'), ['-f', '-v', join(cwd, 'a.img')], { encoding: 'utf8' });
    expect(fsck.stdout).toContain('regular files');
    expect(fsck.status).toBe(0);
  });

  test("does not replace a default image that is the user's own", async () => {
    const cwd = scratchFolder();
    const path = join(cwd, 'images/minnow.img');
    await cli(['build'], { cwd });
    const changed = readFileSync(path).fill(1, 600, 610);
    writeFileSync(path, changed);
    expect((await cli(['boot', ...SHORT], { cwd })).stderr).toContain('used as it is');
    expect(Buffer.compare(readFileSync(path), changed)).toBe(0);
  });
});

describe('init', () => {
  test('gives a copy that stands in for the built-in patch, and boot follows edits to it', async () => {
    const cwd = scratchFolder();
    expect((await cli(['init', 'my copy'], { cwd })).status).toBe(0);
    expect((await cli(['build', '--patch', 'my copy'], { cwd })).status).toBe(0);
    expect((await cli(['boot', ...SHORT], { cwd })).status).toBe(0);

    // The very edit that the README suggests.
    const [, before, after] = /^-(.*counter.*)\n\+(.*)$/m.exec(readFileSync(packagePath('README.md'), 'utf8'));
    const policy = join(cwd, 'my copy/src/kernel/proc.c.patch');
    writeFileSync(policy, readFileSync(policy, 'utf8').replace(before, after));
    const edited = await cli(['boot', ...SHORT], { cwd });
    expect(edited.stderr).toContain('--patch my copy');
    expect(edited.status).toBe(1);

    expect((await cli(['init', 'my copy'], { cwd })).stderr).toContain('not an empty folder');
    expect(readFileSync(policy, 'utf8')).toContain(after);
  });
});

describe('verify', () => {
  test.each(['5:2:1', '5,2,1', '5 2 1', ' 10 : 4 : 2 ', '2.5/1/0.5'])('takes the ratio as "%s"', async (ratio) => {
    expect((await cli(['verify', SAVED_LOG, '--expect', ratio, '--tolerance', '1%'])).status).toBe(0);
  });

  test('exits with 1 on a miss', async () => {
    expect((await cli(['verify', SAVED_LOG, '--expect', '1:1:1'])).status).toBe(1);
  });

  test.each([[['-']], [[]]])('reads standard input with %j', async (args) => {
    expect((await cli(['verify', ...args], { input: readFileSync(SAVED_LOG) })).status).toBe(0);
  });

  test.each([
    ['empty', '', 'empty'],
    ['cut', readFileSync(SAVED_LOG).subarray(0, 2500), 'cut off'],
    ['foreign', 'GET / HTTP/1.1\n', 'neither'],
  ])('exits with 2 on a log that is %s, and reports that', async (_, contents, message) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.log'), contents);
    const { status, stderr } = await cli(['verify', 'a.log', '--report', 'a.html'], { cwd });
    expect(stderr).toMatch(new RegExp(`a.log: .*${message}`));
    expect(status).toBe(2);
    expect(readFileSync(join(cwd, 'a.html'), 'utf8')).toContain(message);
  });

  test('refuses a log over the limit, as a file or a stream', async () => {
    const path = userPatch('', 'huge.log');
    truncateSync(path, 2 ** 32);
    const refusal = { status: 2, stderr: expect.stringContaining('limit of 64 MB') };
    expect(await cli(['verify', path])).toMatchObject(refusal);
    expect(await cli(['verify', '-'], { input: Buffer.alloc(65 << 20) })).toMatchObject(refusal);
  });

  test('colours only on request when piped, and never with NO_COLOR', async () => {
    const coloured = async (env) => (await cli(['verify', SAVED_LOG], { env })).stdout.includes('\x1b[');
    expect(await coloured({ FORCE_COLOR: '', NO_COLOR: '' })).toBe(false);
    expect(await coloured({ FORCE_COLOR: '1', NO_COLOR: '' })).toBe(true);
    expect(await coloured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
  });
});
