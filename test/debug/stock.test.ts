import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Stall } from '../../src/guest/failures/stall.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { openSystem } from '../../src/guest/open.ts';
import { startMachine } from '../../src/guest/start.ts';
import { packagePath } from '../../src/host.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { scratchFolder } from '../support/cli.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';
import { standInKernelFiles } from './linked-files.ts';
import { debugWith } from './run-gdb.ts';

describe('the stand-in, with an idle task that spins,', () => {
  const patches = loadPatches(packagePath('test/fixtures/bugs/stock.patch'));
  let disk = null;
  beforeAll(async () => {
    const sources = new Map([...stockTree(), ...(await standInKernelFiles(patches))]);
    disk = await stockGuest({ patches, idleSpins: true, sources });
  });

  async function failureOf(command, options) {
    const machine = await startMachine({ disk, ...options });
    const shell = new GuestShell(await openSystem(disk).rootShell(machine));
    return shell.run(command, { seconds: 10 }).catch(({ message }) => message);
  }

  test.each([
    ['kill 9999', /^the guest's memory manager panicked: on purpose\n/],
    ['umask 1', /^the guest's file system panicked: on purpose\nReady queues:\n {2}TASK_Q +SYS\n/],
    ['sleep 4; umask 3', /^the guest hangs in FS: no user process has run for 3 seconds\n/],
  ])('fails at "%s"', async (command, expected) => expect(await failureOf(command)).toMatch(expected));

  test("names the function and address of the kernel's protection fault, unless limits are off", async () => {
    const [first, fault, advice, , innermost] = (await failureOf('kill 9998')).split('\n');
    expect(first).toContain("the guest's kernel panicked");
    expect(fault).toMatch(
      /^Protection fault: follow_wild_pointer \(pc 0x\w+\) read from address 0xc0100000, .* 0xfff\.$/,
    );
    expect(advice).toMatch(/QEMU does not check .* --no-segment-limits/);
    expect(innermost).toBe('  follow_wild_pointer');
    expect(await failureOf('kill 9998', { segmentLimits: false })).toMatch(
      /^the guest's memory manager panicked: wild\n(?!.*Protection)/s,
    );
  });

  test.skipIf(!tool('gdb'))('stops in gdb at a function, and shows its ready queues', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'course.img'), disk);
    const commands = ['break lock_sched', 'continue', 'monitor queues'];
    const output = await debugWith(commands, ['--image', 'course.img', '--', 'while :; do :; done'], cwd);
    expect(output).toContain("gdb knows the functions' names but no lines");
    expect(output).toMatch(/^Breakpoint 2, 0x\w+ in lock_sched \(\)$/m);
    expect(output).toMatch(/TASK_Q +CLOCK\n +SERVER_Q +empty\n +USER_Q +sh \(pid \d+\)\n/);
  });
});

test('ticks that find nothing but ring 0 count against the kernel, until anybody else runs', () => {
  const stall = new Stall();
  const pass = (ticks) => Array.from({ length: ticks }, () => stall.noteTick(undefined));
  pass(100);
  const before = stall.suspect().ticks;
  pass(100);
  expect(stall.suspect()).toEqual({ process: undefined, ticks: before + 100, repeats: true });
  stall.noteTick({ part: 'fs' });
  pass(30);
  expect(stall.suspect()).toMatchObject({ process: undefined, ticks: 29 });
});
