import { describe, expect, test } from 'vitest';
import { Stall } from '../../src/guest/failures/stall.ts';
import { stockSymbols } from '../../src/guest/failures/stock-symbols.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { openSystem } from '../../src/guest/open.ts';
import { startMachine } from '../../src/guest/start.ts';
import { packagePath } from '../../src/host.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { installed, latin1, rootFiles, treeEntries, usrFiles } from '../support/disks.ts';
import { stockGuest } from '../support/stock-guest.ts';

describe('the stand-in, with an idle task that spins,', () => {
  const patches = loadPatches(packagePath('test/fixtures/bugs/stock.patch'));
  let image: Promise<Uint8Array> | undefined;

  test.each([
    ['kill 9999', /^the guest's memory manager panicked: on purpose\n/],
    ['umask 1', /^the guest's file system panicked: on purpose\n/],
    ['sleep 4; umask 3', /^the guest hangs in FS: no user process has run for 3 seconds\n/],
  ])('fails at "%s"', async (command, expected) => {
    image ??= stockGuest({ patches, idleSpins: true });
    const disk = await image;
    const machine = await startMachine({ disk });
    const shell = new GuestShell(await openSystem(disk).rootShell(machine));
    await expect(shell.run(command, { seconds: 10 })).rejects.toThrow(expected);
  });
});

describe("a kernel file's symbols", () => {
  const text = Uint8Array.from({ length: 200 }, (_, index) => index);
  const [TEXT, DATA] = [2, 4];
  const symbols = [
    ['_sched', 100, TEXT],
    ['_pick_pr', 0, TEXT],
    ['_proc', 110, DATA],
    ['_do_clos', 150, TEXT],
  ].map(([name, address, section]) =>
    Buffer.concat([latin1(name.padEnd(8, '\0')), Buffer.from([address, 0, 0, 0, section, 0, 2, 0])]),
  );
  const header = Buffer.alloc(32);
  header.set([1, 3, 0x20, 0x10, 32, 0, 0, 0, text.length]);
  header.writeUInt32LE(16 * symbols.length, 28);
  const files = new Map([
    ['src/kernel/kernel', Buffer.concat([header, text, ...symbols])],
    ['src/kernel/a.c', latin1('FORWARD void pick_proto(void);\nPRIVATE void pick_proc()\n{\n}\n')],
  ]);
  const disk = installed(rootFiles([]), usrFiles(treeEntries(files)));

  /** At 500 lies a frame that returns into sched, and at 520 the outermost. */
  const stack = { 500: 520, 504: 120, 520: 0, 524: 160 };
  const namesWith = (code, part = 'kernel') =>
    stockSymbols(disk)
      .callChain({
        part,
        eip: 10,
        esp: 480,
        ebp: 500,
        readWord: (at) => stack[at],
        readCode: (at, n) => code.subarray(at, at + n),
      })
      .map(({ name }) => name);

  test('name the callers, in full where the sources have the name', () => {
    expect(namesWith(text)).toEqual(['pick_proc', 'sched', 'do_clos...']);
  });

  test("are not used for another build's code, or another program's", () => {
    expect(namesWith(text.map((byte) => byte + 1))).toEqual([]);
    expect(namesWith(text, 'mm')).toEqual([]);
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
