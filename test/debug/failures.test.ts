import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { readDebugArea } from '../../src/build/debug-area.ts';
import { kernelOutput } from '../../src/guest/failures/kernel-output.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { boot } from '../../src/index.ts';
import { Guest } from '../minnow/harness.ts';
import { cli, scratchFolder } from '../support/cli.ts';

const bug = (name) => ({ name: `${name}.patch`, bytes: readFileSync(packagePath(`test/fixtures/bugs/${name}.patch`)) });
const messageOf = (failing) =>
  failing.then(
    () => 'no failure',
    ({ message }) => message.replace(/ +/g, ' '),
  );

/** The line of a call chain for the line of many.patch that has this text. */
function callIn(name, text) {
  const line =
    String(bug('many').bytes)
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1;
  return `\n ${name} many.patch:${line}\n`;
}

describe('boot explains', () => {
  const CALLERS =
    /\n sched patches\/src\/kernel\/proc\.c\.patch:\d+\n lock_sched .*\n do_clocktick .*\n clock_task src\/kernel\/clock\.c:\d+\n/;

  test.each([
    ['null', /panicked: null pointer in CLOCK.*\nCall chain.*\n counter_sched null\.patch:5\n/],
    [
      'divide',
      /panicked: division error.*\nCall chain.*\n refill_counter divide\.patch:5\n start_round .*\n counter_sched /,
    ],
    ['spin', /hangs in CLOCK.* 3 seconds\nCall chain.*\n start_round spin\.patch:5\n/],
    ['no-refill', /hangs in CLOCK.* 3 seconds\n(.*\n)+ counter_sched (.*\n)+ refill_counter no-refill\.patch:5\n/],
  ])('%s.patch', async (name, expected) => {
    const message = await messageOf(boot(await buildImage({ patches: [bug(name)] })));
    expect(message).toMatch(expected);
    expect(message).toMatch(CALLERS);
    expect(message).toMatch(/\nReady queues:\n TASK_Q CLOCK\n SERVER_Q .*\n USER_Q \w+ \(pid \d+, counter -?\d+\)/);
  });
});

test('print.patch builds with a warning, and its lines are saved beside the log', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'print.patch'), bug('print').bytes);
  const { status, stderr } = await cli(['boot', '--patch', 'print.patch', '--seconds', '10', '--log', 'run.log'], {
    cwd,
  });
  expect(stderr).toMatch(/^print\.patch:5:7: warning: unused variable 'unused'/m);
  expect(status).toBe(0);
  expect(readFileSync(join(cwd, 'run.kernel.log'), 'utf8')).toMatch(/^(round ends on pid \d+\n){3,}$/);
});

describe('a kernel with many faults', () => {
  const guest = new Guest({ patches: [bug('many')] });
  afterEach(() => guest.close());
  const weigh = (weight) => `setschedule -w ${weight}:1:1`;

  test.each([
    [11, 'null pointer in SYS', callIn('change_weight', '== 11')],
    [12, 'null pointer in SYS', `\n address 0x0${callIn('change_weight', '== 12')}`],
    [13, 'null pointer in SYS', callIn('change_weight', '== 13')],
    [14, 'panicked: weight 14', `first:${callIn('change_weight', '== 14')}`],
    [15, 'hangs in the kernel: it has taken no clock interrupt', `first:${callIn('change_weight', '== 15')}`],
    [18, 'page fault in SYS at pc 0xc01', `first:${callIn('change_weight', '== 18')}`],
    [24, 'invalid instruction in the kernel', `first:${callIn('unready', '== 24')}`],
    [21, 'null pointer in the kernel', `first:${callIn('unready', '== 21')}`],
    [31, 'null pointer in MM', `first:${callIn('do_setschedule', '== 31')} serve_call src/mm/main.c`],
    [32, 'panicked: MM: slot', `first:${callIn('do_setschedule', '== 32')}`],
    [33, 'hangs in MM', callIn('do_setschedule', '== 33')],
    [34, 'protection fault in MM', `first:${callIn('do_setschedule', '== 34')}`],
    [41, 'hangs in FS', `first:${callIn('do_umask', '== 041')}`],
  ])('%i: %s, within four seconds and with the line', async (weight, cause, call) => {
    const { machine } = await guest.boot();
    const start = machine.seconds;
    const message = await messageOf(guest.run(weight === 41 ? 'umask 41' : weigh(weight)));
    expect(message.split('\n')[0]).toContain(cause);
    expect(message).toContain(call);
    for (const text of cause.startsWith('hangs') ? [] : [machine.serial.transcript, machine.screenText()]) {
      expect(text).toContain(`\nKernel panic: ${cause.replace('panicked: ', '')}`);
    }
    expect(machine.seconds - start).toBeLessThan(4);
  });

  test('a cycle in a queue is named', async () => {
    const message = await messageOf(guest.run(`./int1& ./cal1& ./io1& sleep 1; ${weigh(22)}; sleep 9`));
    expect(message).toContain(`first:${callIn('sched', 'rp != NIL_PROC')}`);
    expect(message).toMatch(/\n USER_Q is a cycle: \w+ \(pid \d+.*\) leads back to \w+ \(pid \d+/);
  });

  test('a process that has dropped out of the queues is named when the guest does not answer', async () => {
    const message = await messageOf(guest.run(`${weigh(23)} -p smooth; ./int1 calls& ./cal1 calls& sleep 99`, 3));
    expect(message).toMatch(
      /^the guest did not answer.*\nReady queues:\n(.*\n)* Able to run, but in no queue: \w+ \(pid/,
    );
  });

  test('an endless F1 dump is a hang', async () => {
    const { machine } = await guest.boot();
    machine.press('F1');
    const message = await messageOf(machine.run(4));
    expect(message).toContain('hangs in TTY');
    expect(message).toContain(callIn('group_dmp', 'row %d'));
  });

  test("the kernel's printf is kept whole, and nothing else with it", async () => {
    await guest.run(`echo not the kernel >/dev/console; ${weigh(16)}`);
    const { machine } = await guest.boot();
    expect(kernelOutput(machine)).toBe(Array.from({ length: 2000 }, (_, line) => `line ${line}\n`).join(''));
  });

  test('a policy is chosen by the name that the patch gives it, and older kernels have the two of ours', async () => {
    expect((await guest.run('setschedule -p my_own && schedstat')).output).toContain('@settings policy=my_own ');
    expect(await guest.run('setschedule -p other')).toEqual({
      output: 'setschedule: this kernel has no policy other; it has counter, smooth, my_own\n',
      status: 1,
    });
    expect((await guest.run(`${weigh(17)}; setschedule -p my_own`)).output).toMatch(/it has counter, smooth\n$/);
    expect((await guest.run('setschedule -p smooth && schedstat')).output).toContain('@settings policy=smooth ');
  });

  test.each([
    ['is missing, as in older images', (disk, at) => disk.subarray(0, at - (at % 512))],
    ['is damaged', (disk, at) => Buffer.from(disk).fill(0xee, at + 52, at + 100_000)],
  ])('a panic is still reported if the debugging information %s', async (_, spoil) => {
    const disk = await guest.image();
    const machine = await startMachine({ disk: spoil(disk, readDebugArea(disk).kernel.byteOffset - disk.byteOffset) });
    const message = await messageOf(new GuestShell(machine.serial).run(weigh(14)));
    expect(message).toMatch(/^the guest's kernel panicked: weight 14\nThe /);
  });
});
