// Each of FS's calls, its success and its errors, from inside the guest.
import { expect, test } from 'vitest';
import { fsckMinix } from '../support/disks.ts';
import { tool } from '../support/tools.ts';
import { guestSuite } from './harness.ts';

const PROGRAMS = ['paths', 'open', 'data', 'names', 'attributes', 'pipes', 'locks', 'devices', 'full'];

const guest = guestSuite({ programs: PROGRAMS.map((name) => `fs/${name}`), seconds: 120 });

test('/dev/tty is the terminal of the shell that started the command', async () => {
  expect(await guest.run('sh -c "echo here >/dev/tty" >/dev/null')).toEqual({ output: 'here\n', status: 0 });
});

test.skipIf(!tool('fsck.minix'))('the disk is clean after all of that', async () => {
  await guest.run('sync');
  expect(fsckMinix((await guest.boot()).machine.disk)).toBe('');
});
