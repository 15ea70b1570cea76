// The machine with a real system on it.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { QemuTerminal } from '../../scripts/bench/qemu.mjs';
import { boot } from '../../src/exercise/boot.ts';
import { measure } from '../../src/exercise/measure.ts';
import { verify } from '../../src/exercise/verify.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';

const disk = await buildImage();

describe.each(['serial', 'console'])('GuestShell on the %s', (line) => {
  let shell: GuestShell;
  beforeAll(async () => {
    shell = new GuestShell((await startMachine({ disk }))[line]);
  });

  test.each([
    ['echo a; false;', 'a\n', 1],
    ['', '', 0],
    ['echo -n unfinished', 'unfinished', 0],
    ['echo "# x"; echo =1=0=', '# x\n=1=0=\n', 0],
    ['echo a # and a comment', 'a\n', 0],
    ['sleep 1&', '', 0],
    [`true ${'x'.repeat(68)}`, '', 0],
    [`echo -n ${'x'.repeat(77)}`, 'x'.repeat(77), 0],
    ['sh -c "exit 200"', '', 200],
    ['fi', expect.stringMatching(/syntax|unexpected/i), 2],
  ])('%j', async (command, output, status) => {
    expect(await shell.run(command)).toEqual({ output, status });
  });
});

test('no tick is lost under any load, and a process that uses the disk really waits', async () => {
  const machine = await startMachine({ disk });
  const shell = new GuestShell(machine.serial);
  // On an idle system the command takes the same time whenever it runs.
  const ticksAhead = async () =>
    Number(/uptime=(\d+)/.exec((await shell.run('schedstat')).output)[1]) - 60 * machine.seconds;
  await ticksAhead();
  const before = await ticksAhead();

  await shell.run('./int1 disk& all=$!');
  const idle = machine.idleSeconds;
  await machine.run(2);
  expect(machine.idleSeconds - idle).toBeGreaterThan(0.2);

  await shell.run('for job in "int2 calls" "cal1 cpu" "io1 think"; do ./$job& all="$all $!"; done');
  await machine.run(30);
  expect(await shell.run('kill $all; wait; true')).toMatchObject({ status: 0 });
  expect(Math.abs((await ticksAhead()) - before)).toBeLessThan(1.5);
});

test('the log is the same, byte for byte, on an idle and on a loaded host', async () => {
  const scenario = { load: ['calls', 'cpu', 'disk'], procs: [2, 2, 1], seconds: 16 };
  const idle = await boot(disk, scenario);

  const spin = 'for (const end = Date.now() + 300000; Date.now() < end; );';
  const hogs = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', spin]));
  const stall = setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40), 70);
  onTestFinished(() => {
    clearInterval(stall);
    for (const hog of hogs) hog.kill();
  });
  const loaded = await boot(disk, scenario);

  expect(idle.log.length).toBeGreaterThan(1000);
  expect(Buffer.from(loaded.log).toString('latin1')).toBe(Buffer.from(idle.log).toString('latin1'));
});

test.skipIf(!tool('qemu-system-i386'))('the same image shows 5:2:1 in QEMU', async () => {
  const path = join(scratchFolder(), 'minnow.img');
  writeFileSync(path, disk);
  const qemu = new QemuTerminal(path, { shift: 7, binary: tool('qemu-system-i386') });
  onTestFinished(() => qemu.close());

  const { verdict } = verify(await measure(qemu), { tolerance: 1 });
  expect(verdict).toMatchObject({ ok: true, groups: { int: { budget: 20 }, cal: { budget: 8 }, io: { budget: 4 } } });
  expect(verdict.error).toBeLessThan(0.01);
});
