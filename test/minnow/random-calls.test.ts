// Unprivileged processes make random system calls. Set RANDOM_CALLS_SEED to try another sequence.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compileProgram } from '../../src/build/compile-program.ts';
import { openDisk } from '../../src/guest/open.ts';
import { packagePath } from '../../src/host.ts';
import { fsckMinix, sameBytes } from '../support/disks.ts';
import { tool } from '../support/tools.ts';
import { Guest, guestSource } from './harness.ts';

const CALLS = 100_000;
const SEED = Number(process.env.RANDOM_CALLS_SEED ?? 1);

const names = (text) => text.trim().split(/\s+/);

/** Every call that can return with success to an unprivileged process. */
const MUST_SUCCEED = names(`
  FORK WAIT WAITPID BRK GETPID SETUID GETUID ALARM KILL SETGID GETGID SETSID GETPGRP SIGACTION SIGPENDING SIGPROCMASK
  READ WRITE OPEN CLOSE CREAT LINK UNLINK CHDIR TIME MKNOD CHMOD CHOWN STAT LSEEK FSTAT UTIME ACCESS SYNC RENAME MKDIR
  RMDIR PIPE TIMES IOCTL FCNTL UMASK`);
/** Errors from far inside the calls, as well as those from their first checks. */
const MUST_OCCUR = names(`
  EPERM ENOENT ESRCH EINTR ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT EBUSY EEXIST ENOTDIR EISDIR
  EINVAL EMFILE ENOTTY EFBIG ESPIPE EPIPE ENAMETOOLONG ENOSYS ENOTEMPTY`);

function numbersIn(header) {
  const text = readFileSync(packagePath(`images/minnow/include/${header}`), 'utf8');
  return new Map([...text.matchAll(/^#define (\w+) (?:_ERROR\()?(\d+)/gm)].map(([, name, number]) => [name, +number]));
}

const guest = new Guest({
  programs: ['fs/full'],
  seconds: 120,
  async files() {
    const sources = ['main', 'worker', 'arguments'].map((name) => guestSource(`random-calls/${name}`));
    return [{ path: '/bin/random-calls', bytes: await compileProgram(sources, { flags: ['-Werror'] }), mode: 0o755 }];
  },
});

let outcomes = [];
let processesBefore = [];
let diskAfter = new Uint8Array();

const processNames = async () => (await guest.run('ps')).output.match(/\S+$/gm).sort();
const count = (which) => outcomes.filter(which).reduce((sum, { times }) => sum + times, 0);

afterAll(() => guest.close());

beforeAll(async () => {
  processesBefore = await processNames();
  const { output, status } = await guest.run(`random-calls ${SEED} ${CALLS}`, 20_000);
  expect(status, output).toBe(0);
  outcomes = [...output.matchAll(/^(\d+) (\d+) (\d+)$/gm)].map(([, call, error, times]) => ({
    call: +call,
    error: +error,
    times: +times,
  }));
  await guest.run('sync');
  diskAfter = (await guest.boot()).machine.disk.slice();
});

test('100,000 calls are answered, without a panic or a hang', () => {
  expect(count(() => true)).toBeGreaterThanOrEqual(CALLS);
});

test('the calls get far: each succeeds at times, and the deep errors occur', () => {
  const [calls, errors] = ['minix/callnr.h', 'errno.h'].map(numbersIn);
  const successes = (name) => count(({ call, error }) => call === calls.get(name) && error === 0);
  const failures = (name) => count(({ error }) => error === errors.get(name));
  expect(MUST_SUCCEED.filter((name) => successes(name) === 0)).toEqual([]);
  expect(MUST_OCCUR.filter((name) => failures(name) === 0)).toEqual([]);
  expect(count(({ error }) => error === 0)).toBeGreaterThan(CALLS / 4);
});

test("root's files are as they were", async () => {
  const [before, after] = [openDisk(await guest.image()), openDisk(diskAfter)];
  const files = (disk) => [...disk.walk('/')].filter(([path, { kind }]) => kind === 'file' && !/^\/?tmp\//.test(path));
  const owners = (disk) => files(disk).map(([path, { mode, uid, gid }]) => ({ path, mode, uid, gid }));
  expect(owners(after)).toEqual(owners(before));
  expect(owners(after).length).toBeGreaterThan(20);
  expect(files(before).filter(([path]) => !sameBytes(before.readFile(`/${path}`), after.readFile(`/${path}`)))).toEqual(
    [],
  );
});

test.skipIf(!tool('fsck.minix'))('the file system is clean', () => {
  expect(fsckMinix(diskAfter)).toBe('');
});

test('the shell lives, and no process is left over', async () => {
  expect(await processNames()).toEqual(processesBefore);
});

test('no open file or pipe is left over', async () => {
  await guest.run('rm -r /tmp/play');
  await guest.runCase('fs/full', 'a_full_table_of_open_files_is_ENFILE');
  await guest.runCase('fs/full', 'a_full_table_of_pipes_is_ENFILE');
});
