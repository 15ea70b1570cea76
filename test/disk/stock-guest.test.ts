// The real commands on a guest that behaves like stock MINIX.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { boot } from '../../src/exercise/boot.ts';
import { runJob } from '../../src/guest/job.ts';
import { openDisk } from '../../src/guest/open.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { loadPatches, schedulerPatches } from '../../src/patch/load.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { cli } from '../support/cli.ts';
import { fsckMinix, INSTALL_TIME, latin1, pattern, rootFiles, sameBytes } from '../support/disks.ts';
import { KERNEL_PATH, REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';
import { expectFailure, expectSuccess, workbench } from '../support/workbench.ts';

const SHORT = ['--procs', '2,2,1', '--seconds', '8'];

const habit = (name) => loadPatches(packagePath('test/fixtures/stock-habits', `${name}.patch`))[0];
const patchedSources = () => patchStockTree(stockTree('student'), schedulerPatches()).tree;

test('a student goes from the course image to a verdict step by step', async () => {
  const course = await stockGuest();
  const { cwd, read, on } = workbench({ 'course.img': course });
  expectFailure(await on('course.img', 'boot'), 2, /sources in course.img are not patched/);

  expectSuccess(await cli(['patch', 'course.img', '--out', 'patched.img'], { cwd }));
  expectFailure(await on('patched.img', 'boot'), 2, /kernel is not rebuilt: \/minix\/2.0.3 is older/);

  const rebuild = ['--save', 'rebuilt.img', '--', `grep GETSCHEDULE /usr/include/minix/callnr.h && ${REBUILD}`];
  expect(expectSuccess(await on('patched.img', 'run', rebuild))).toMatch(/GETSCHEDULE\s+85/);
  const rebuilt = read('rebuilt.img');
  const [old, source, installed] = [KERNEL_PATH, '/usr/src/kernel/proc.c', '/minix/2.0.3r1'].map(
    (path) => openDisk(rebuilt).stat(path).mtime,
  );
  expect([old < source, source < installed, installed < INSTALL_TIME + 3600]).toEqual([true, true, true]);

  const verdict = JSON.parse(expectSuccess(await on('rebuilt.img', 'boot', ['--seconds', '16', '--json'])));
  expect(verdict).toMatchObject({ ok: true, groups: { int: { budget: 20 }, cal: { budget: 8 }, io: { budget: 4 } } });
  expect(verdict.error).toBeLessThan(0.01);
  expect((await cli(['verify', 'serial.log', '--expect', '1:1:1'], { cwd })).status).toBe(1);
  expect([sameBytes(read('course.img'), course), sameBytes(read('rebuilt.img'), rebuilt)]).toEqual([true, true]);
});

describe('run, on a kernel without a serial line', () => {
  test('gives all output and the status, and moves files in and out of /usr', async () => {
    const lines = Array.from({ length: 200 }, (_, n) => `${n}\t${'long '.repeat(30)}\n`).join('');
    const { read, on } = workbench({ 'a.img': await stockGuest(), lines, big: pattern(300 * 1024) });
    const files = ['--add', 'lines:/etc/', '--add', 'big:/usr/new/big', '--get', '/usr/tmp/copy:copy'];
    const command = 'cat /etc/lines; cp /usr/new/big /usr/tmp/copy; cat /dev/tty00; exit 7';
    const result = await on('a.img', 'run', [...files, '--', command]);
    expectFailure(result, 7, /tty00: No such device/);
    expect(result.stdout).toBe(lines);
    expect(sameBytes(read('copy'), read('big'))).toBe(true);
  });

  test("answers an owner's menu, and saves clean file systems when the command ends in a reboot", async () => {
    const { read, on } = workbench({ 'a.img': await stockGuest({ settings: 'own(1,Start){boot}\n' }) });
    const command = 'cp /bin/sh /usr/bin; rm /bin/wc; echo going; shutdown -r now';
    expect(expectSuccess(await on('a.img', 'run', ['--save', 'b.img', '--', command]))).toBe('going\n');
    const disk = openDisk(read('b.img'));
    if (tool('fsck.minix')) expect(disk.mounts.map(({ region }) => fsckMinix(region.bytes))).toEqual(['', '']);
    expect(['/usr/bin/sh', '/bin/wc', '/usr/adm/running'].filter((path) => disk.stat(path))).toEqual(['/usr/bin/sh']);
  });

  test('logs in though a daemon has written after the prompt', async () => {
    const disk = openDisk(await stockGuest());
    disk.writeFile('/etc/daemon-says', latin1('tidy: cannot find a folder\n'), { time: INSTALL_TIME });
    const { stdout } = await runJob({ image: disk.image, command: ['echo in'], seconds: 30 });
    expect(Buffer.from(stdout).toString()).toBe('in\n');
  });

  test('gives up on a silent start-up after the timeout, and refuses a floppy', async () => {
    const image = await stockGuest();
    openDisk(image).writeFile('/etc/rc', latin1('sleep 100000\n'), { time: INSTALL_TIME });
    await expect(runJob({ image, command: ['true'], seconds: 40 })).rejects.toThrow(
      /no root prompt.* within 4\d guest/,
    );
    const { on } = workbench({ 'floppy.img': rootFiles() });
    expectFailure(await on('floppy.img', 'run', ['--', 'true']), 2, /floppy.img is a floppy image \(1440 KB\)/);
  });

  test('reports a password prompt and a wrong password, and takes the right one', async () => {
    const { on } = workbench({ 'a.img': await stockGuest({ password: 'Sesame!7' }) });
    expectFailure(await on('a.img', 'run', ['--', 'pwd']), 3, /asks for root's password.*--password/);
    expectFailure(await on('a.img', 'run', ['--password', 'sesame', '--', 'pwd']), 3, /refused to log root in/);
    expect(expectSuccess(await on('a.img', 'run', ['--password', 'Sesame!7', '--', 'pwd']))).toBe('/\n');
  });

  test('leaves the input alone, and no output, when it is killed', async () => {
    const image = await stockGuest();
    const { cwd, read } = workbench({ 'a.img': image });
    const args = ['run', '--image', 'a.img', '--save', 'b.img', '--', 'while true; do date >/usr/log; sync; done'];
    const child = spawn(process.execPath, [packagePath('dist/cli.js'), ...args], { cwd });
    child.stderr.on('data', (progress) => String(progress).includes('running') && child.kill('SIGKILL'));
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
    expect([readdirSync(cwd), sameBytes(read('a.img'), image)]).toEqual([['a.img'], true]);
  });
});

test('the question after an unclean stop is reported by run and boot, and answered in shell', async () => {
  const { on } = workbench({ 'a.img': await stockGuest({ groups: true }) });
  expectSuccess(await on('a.img', 'run', ['--save', 'dirty.img', '--', 'halt']));
  const question = /asks a question.*fsck[\s\S]*Install a new one\?/;
  expectFailure(await on('dirty.img', 'run', ['--', 'true']), 3, question);
  expectFailure(await on('dirty.img', 'boot'), 3, question);
  expectSuccess(
    await on('dirty.img', 'shell', ['--manual', '--save', 'clean.img'], '=y\nroot\necho kept >/usr/note\n'),
  );
  expect(expectSuccess(await on('clean.img', 'run', ['--', 'cat /usr/note']))).toBe('kept\n');
});

test('shell logs in, follows a scrolling screen, shows F1 and saves', async () => {
  const lines = Array.from({ length: 300 }, (_, n) => `line ${n}\n`).join('');
  const image = await stockGuest({ password: 'secret' });
  openDisk(image).writeFile('/usr/lines', latin1(lines), { time: INSTALL_TIME });
  const { read, on } = workbench({ 'a.img': image });
  const typed = 'cat /usr/lines\n\x1bOP\nrm /usr/lines\n';
  const shown = expectSuccess(await on('a.img', 'shell', ['--password', 'secret', '--save', 'b.img'], typed));
  expect(shown).toContain(lines);
  expect(shown).toMatch(/Hit a key as follows[\s\S]*login: root[\s\S]*--pid[\s\S]*shutdown -h now/);
  expect(openDisk(read('b.img')).stat('/usr/lines')).toBeUndefined();
});

test('piped shell needs no halt, knows the star prompt, interrupts with Ctrl-C and logs in after a reboot', async () => {
  const { on } = workbench({ 'a.img': await stockGuest({ idleSpins: true }) });
  // A line that had to wait for the guest to fall idle would run out of time.
  const typed = 'false\nsleep 1000\n\x03shutdown -r now\necho back\n';
  const shown = expectSuccess(await on('a.img', 'shell', ['--timeout', '20'], typed));
  expect(shown).toMatch(/# false\n\* sleep 1000\n[\s\S]*\* shutdown -r now[\s\S]*login: root\n# echo back\nback\n/);
  const fed = await on('a.img', 'shell', ['--timeout', '200'], 'head -n 1 >/usr/note\nfed\ncat /usr/note\n');
  expect(expectSuccess(fed)).toContain('# cat /usr/note\nfed\n');
});

describe('boot', () => {
  test.each([
    ['has no serial line', false, /not rebuilt: the kernel that boots has no serial line/],
    ['lacks the calls', true, /not rebuilt: the kernel that boots does not know the new system calls/],
  ])('learns from the guest that a kernel as new as the patch %s', async (_, serial, message) => {
    const { on } = workbench({ 'a.img': await stockGuest({ serial, sources: patchedSources() }) });
    expectFailure(await on('a.img', 'boot'), 2, message);
  });

  test('refuses more processes than slots, from the disk or from the guest', async () => {
    const { on } = workbench({ 'a.img': await stockGuest({ groups: true }) });
    expectFailure(await on('a.img', 'boot', ['--procs', '20,20,20']), 2, /more processes than slots.*has 32/);
    expectFailure(await on('a.img', 'boot', ['--procs', '15,5,5']), 2, /more processes than slots.*room for 24/);
    expectSuccess(await on('a.img', 'boot', ['--procs', '14,5,5', '--seconds', '8']));
  });

  test('has schedstat running before the window opens, though the shell is slow', async () => {
    const disk = await buildImage({ patches: [habit('slow-shell')] });
    const { verdict, log } = await boot(disk, { procs: [1, 1, 1], weights: [50, 20, 10], seconds: 16 });
    expect(verdict).toMatchObject({ outcome: 'pass', notes: [], kernel: { error: 0 } });
    const [, opens, started] = /@window from=(\d+).*?@snapshot uptime=(\d+)/s.exec(log.toString()).map(Number);
    expect(started).toBeLessThan(opens);
  });

  test('believes a kernel whose disk driver adds lost ticks to the times, but not to the trace', async () => {
    const disk = await stockGuest({ groups: true, patches: [habit('lost-ticks')] });
    const { verdict } = await boot(disk, { procs: [1, 1, 1], load: ['cpu', 'cpu', 'disk'], seconds: 12 });
    expect(verdict).toMatchObject({ outcome: 'pass', doubts: [] });
  });

  test('measures a rebuilt image that has no sources and a password, with the same log each time', async () => {
    const { read, on } = workbench({ 'a.img': await stockGuest({ groups: true, password: 'x', sources: new Map() }) });
    for (const log of ['1.log', '2.log']) {
      expect(expectSuccess(await on('a.img', 'boot', [...SHORT, '--load', 'cpu,cpu,calls', '--log', log]))).toMatch(
        'PASS',
      );
    }
    expect(sameBytes(read('1.log'), read('2.log'))).toBe(true);
  });
});
