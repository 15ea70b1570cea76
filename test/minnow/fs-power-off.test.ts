// What is on the disk when the machine stops.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { openDisk } from '../../src/guest/open.ts';
import { startMachine } from '../../src/guest/start.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { fsckMinix, sameBytes } from '../support/disks.ts';
import { tool } from '../support/tools.ts';
import { Guest } from './harness.ts';

const COUNTING = new Uint8Array(Uint32Array.from({ length: 600_000 }, (_, index) => index).buffer);
const MID_WORK = '/tests/power-off sync_in_mid_work';

const guest = new Guest({ programs: ['fs/power-off'] });

/** The disk as it is when `done` appears on the serial line: there is no shutdown. */
async function pullThePlug(line, done) {
  const { machine } = await guest.boot();
  machine.serial.send(`${line}\n`);
  await machine.serial.readUntil(done, 120);
  await guest.close();
  return machine.disk;
}

async function saveAfterRun() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'before.img'), await guest.image());
  const line = `mkfifo /tmp/told; ${MID_WORK} >/tmp/told & head -n 1 /tmp/told`;
  const result = await cli(['run', '--image', 'before.img', '--save', 'after.img', '--', line], { cwd });
  expect(result).toMatchObject({ status: 0, stdout: 'synced\n' });
  return readFileSync(join(cwd, 'after.img'));
}

function once(make) {
  let made = null;
  return () => {
    made ??= make();
    return made;
  };
}

const afterHardStop = once(() => pullThePlug(MID_WORK, /synced\r\n/));

describe.each([
  ['a hard stop', afterHardStop],
  ['run --save', once(saveAfterRun)],
])('after %s with files open, one of them unlinked', (_, stopped) => {
  test('what was written before sync is whole', async () => {
    const disk = openDisk(await stopped());
    expect(sameBytes(disk.readFile('/tmp/work/counting'), COUNTING)).toBe(true);
    expect(disk.readText('/tmp/work/final')).toBe('renamed');
    expect(disk.stat('/tmp/work/orphan')).toBeUndefined();
  });

  test.skipIf(!tool('fsck.minix'))('the file system is clean', async () => {
    expect(fsckMinix(await stopped())).toBe('');
  });

  test('the disk boots again and the guest finds the work', async () => {
    const machine = await startMachine({ disk: await stopped() });
    onTestFinished(() => machine.close());
    const { output } = await new GuestShell(machine.serial).run('/tests/power-off the_synced_work_is_there');
    expect(output).toBe('PASS the_synced_work_is_there\n');
  });
});

test('the hard stop is a real one: what came after sync is lost', async () => {
  expect(openDisk(await afterHardStop()).stat('/tmp/work/later')).toBeUndefined();
});

test.skipIf(!tool('fsck.minix'))(
  'a hard stop without any sync leaves a clean disk and the start of a long file',
  async () => {
    const image = await pullThePlug('/tests/power-off write_without_sync; echo ended', /\nended\r\n/);
    const start = openDisk(image).readFile('/tmp/counting');
    expect(start.length).toBeGreaterThan(COUNTING.length / 2);
    expect(start.length).toBeLessThan(COUNTING.length);
    expect(sameBytes(start, COUNTING.subarray(0, start.length))).toBe(true);
    expect(fsckMinix(image)).toBe('');
  },
);
