// Smooth reads the interval timer, which each emulator has in its own way. No observer sees into these two, so int and
// cal count their own work, first beside sleepers in io that never wake, and then beside ones that work between ticks.
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { actors } from './live.ts';

const SCRIPT = `setschedule -p smooth
./io1&
for role in pause dodge; do
  pids=
  for i in ${'x '.repeat(10)}; do actor stagger; actor $role 3& pids="$pids $!"; done
  actor count 1& actor count 2
  kill $pids; sleep 1
done
echo finished
`;
/** The timer starts in mode 3, as on MINIX. Nobody types there, so the shell on the serial line takes the script. */
const START = `@@ in src/kernel/clock.c
@@ set define TIMER_PERIODIC 0x36
@@ in src/commands/init.c
@@ insert at start of become_shell
	if (device[5] == 't' && open(device, O_RDWR) == 0 && dup(0) == 1 && dup(0) == 2 && chdir(HOME) == 0)
		execve(SHELL, (char *[]){ "sh", "/script", NULL }, (char *[]){ "PATH=/bin", NULL });
`;
const CYLINDERS = 40;
const BOCHS_SETTINGS = `megs: 64
romimage: file=$BXSHARE/BIOS-bochs-legacy
vgaromimage: file=$BXSHARE/VGABIOS-lgpl-latest
display_library: term
ata0-master: type=disk, path=disk.img, mode=flat, cylinders=${CYLINDERS}, heads=16, spt=63
boot: disk
cpu: ips=6000000
clock: sync=none
com1: enabled=1, mode=file, dev=serial.txt
speaker: enabled=0
sound: driver=dummy
log: bochs.log
`;
const ARGUMENTS = {
  bochs: '-q -f settings -rc commands',
  'qemu-system-i386':
    '-nodefaults -nic none -m 64 -vga std -display none -icount shift=7,sleep=off -serial file:serial.txt ' +
    '-drive file=disk.img,format=raw',
};

async function workRates(program) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'start.patch'), START);
  const files = [...(await actors('actor')()), { path: '/script', bytes: Buffer.from(SCRIPT), mode: 0o644 }];
  const image = await buildImage({ patches: [join(cwd, 'start.patch')], files });
  writeFileSync(join(cwd, 'disk.img'), Buffer.concat([image], CYLINDERS * 16 * 63 * 512));
  writeFileSync(join(cwd, 'settings'), BOCHS_SETTINGS);
  writeFileSync(join(cwd, 'commands'), 'continue\n');
  writeFileSync(join(cwd, 'serial.txt'), '');

  const env = { ...process.env, TERM: 'vt100' };
  const emulator = spawn(tool(program), ARGUMENTS[program].split(' '), {
    cwd,
    env,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  onTestFinished(() => void emulator.kill('SIGKILL'));
  const output = () => readFileSync(join(cwd, 'serial.txt'), 'latin1');
  await vi.waitFor(() => expect(output()).toContain('finished'), { timeout: 500_000, interval: 200 });
  const of = (group) =>
    [...output().matchAll(new RegExp(`group ${group} did (\\d+) in (\\d+)`, 'g'))].map(([, work, time]) => work / time);
  return { int: of(1), cal: of(2) };
}

describe.each(Object.keys(ARGUMENTS))('in %s', (program) => {
  test.skipIf(!tool(program))('smooth holds the ratio against processes that no tick finds', async () => {
    const { int, cal } = await workRates(program);
    for (const turn of [0, 1]) expect(Math.abs(int[turn] / cal[turn] / (5 / 2) - 1)).toBeLessThan(0.02);
    // The servers' work of waking the sleepers is billed to whoever was running, and takes about 1%.
    expect(Math.abs((int[1] + cal[1]) / (int[0] + cal[0]) - 1)).toBeLessThan(0.02);
  });
});
