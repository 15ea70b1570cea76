import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeSymbolFiles } from '../../src/debug/symbol-files.ts';
import { describeChain } from '../../src/guest/failures/describe.ts';
import { ORIGINS_FILE, packOrigins, readOrigins } from '../../src/guest/failures/stock/origins.ts';
import { STAB } from '../../src/guest/failures/stock/program.ts';
import { stockSymbols } from '../../src/guest/failures/stock/symbols.ts';
import { runJob } from '../../src/guest/job.ts';
import { openDisk } from '../../src/guest/open.ts';
import { installedKernel } from '../../src/guest/stock/kernel-image.ts';
import { writeSources } from '../../src/guest/stock/sources.ts';
import { changedSources } from '../../src/image/changed-sources.ts';
import { noteOrigins, withLineNumbers } from '../../src/image/line-numbers.ts';
import { scratchFolder } from '../support/cli.ts';
import { installed, kernelFile, latin1, rootFiles, text, treeEntries, usrFiles } from '../support/disks.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';
import { executable, GLOBAL, objectFile, SECTION } from './linked-files.ts';

const SOURCE = `PRIVATE void pick_process(rp)
struct proc *rp;
{
  int left;
  left = rp->counter;
  rp->counter = 0;
}
PUBLIC void sched()
{
  pick_process(ready_head);
}
`;
const CODE = Buffer.from(Array.from({ length: 200 }, (_, index) => index));
const READY_HEAD = 0x300;
CODE.writeUInt32LE(READY_HEAD, 110);

const stab = (kind, name, value = 0, line = 0, section = SECTION.none) => [
  name,
  value,
  (STAB[kind] << 8) | section,
  line,
];
const line = (number, address) => stab('line', '', address, number, SECTION.text);
/** What -g adds. For a type, the place of the line holds its size. */
const STABS = [
  stab('local', 'int:t1=r1;-2147483648;2147483647;', 0, 4),
  stab('local', 'char:t2=r2;-128;127;', 0, 1),
  stab('local', 'proc:T3=s16p_next:4=*3,0,32;counter:1,32,32;p_name:5=ar1;0;7;2,64,64;;', 0, 16),
  stab('global', 'ready_head:G4'),
  stab('function', 'pick_process:f1', 0, 0, SECTION.text),
  stab('parameter', 'rp:p4', 8),
  stab('local', 'left:1', -4),
  line(5, 6),
  line(6, 20),
  stab('function', 'sched:F1', 100, 0, SECTION.text),
  line(10, 103),
];

/** Lines 5 and 6 are a patch's. */
function diskWith(stabs, booted = CODE) {
  const labels = [
    ['_pick_process', 0, SECTION.text | GLOBAL],
    ['_sched', 100, SECTION.text | GLOBAL],
  ];
  const symbols = [
    ...labels.map(([name, address]) => [name, address, SECTION.text]),
    ...stabs.map(([name, value, type]) => [name, name.includes(':G') ? READY_HEAD : value, type & 7]),
    ['_ready_head', READY_HEAD, SECTION.data],
    ['_do_close', 150, SECTION.text],
  ];
  const files = new Map([
    ['src/kernel/kernel', executable(CODE, symbols)],
    ['src/kernel/proc.o', objectFile(150, [['_ready_head', 0, GLOBAL], ...labels, ...stabs], [[110, 0]])],
    ['src/kernel/proc.c', latin1(SOURCE)],
  ]);
  const disk = openDisk(installed(rootFiles(), usrFiles(treeEntries(files))));
  const origins = SOURCE.split('\n').map((_, at) =>
    at === 4 || at === 5
      ? { file: 'my.patch', line: at - 1, isNew: true }
      : { file: '/usr/src/kernel/proc.c', line: at + 1, isNew: false },
  );
  const note = packOrigins(new Map([['/usr/src/kernel/proc.c', { size: SOURCE.length, origins }]]));
  disk.writeFile(ORIGINS_FILE, note, { time: 1 });
  disk.writeFile(installedKernel(disk).path, kernelFile(text(booted)), { time: 1 });
  return disk;
}

describe('a call chain on stock', () => {
  /** At 500 lies a frame that returns into sched, and at 520 the outermost. */
  const stack = { 500: 520, 504: 120, 520: 0, 524: 160 };
  const chainOf = (disk, { code = CODE, part = 'kernel' } = {}) =>
    describeChain(
      stockSymbols(disk.image, {}, 0).callChain({
        ...{ part, eip: 25, esp: 480, ebp: 500 },
        readWord: (at) => stack[at],
        readCode: (at, length) => code.subarray(at, at + length),
      }),
    ).slice(1);

  test('has whole names, the lines of calls, and the lines that the user changed', () => {
    expect(chainOf(diskWith([]))).toEqual([
      '  pick_process  after /usr/src/kernel/proc.c:1, changed at my.patch:3-4',
      '  sched         /usr/src/kernel/proc.c:10',
      '  do_clos...',
      'For the exact lines, run this again with --line-numbers.',
    ]);
  });

  test("has the user's exact line if the compiler kept it", () => {
    expect(chainOf(diskWith(STABS))).toEqual([
      '  pick_process  my.patch:4',
      '  sched         /usr/src/kernel/proc.c:10',
      '  do_clos...',
    ]);
  });

  test('goes by the disk once a file has been edited in the guest', () => {
    const disk = diskWith(STABS);
    disk.writeFile('/usr/src/kernel/proc.c', latin1(`${SOURCE}\n`), { time: 2 });
    expect(chainOf(disk)[0]).toBe('  pick_process  /usr/src/kernel/proc.c:6');
  });

  test("is not made from another build's code, or another program's", () => {
    expect(chainOf(diskWith([]), { code: CODE.map((byte) => byte + 1) })).toEqual([]);
    expect(chainOf(diskWith([]), { part: 'mm' })).toEqual([]);
  });
});

test.skipIf(!tool('gdb'))("gdb reads stock's functions, lines, variables and types", () => {
  const cwd = scratchFolder();
  const { script } = writeSymbolFiles(diskWith(STABS), 'kernel', cwd);
  const commands = [
    ...script.trim().split('\n'),
    'break proc.c:6',
    'list sched',
    'ptype *ready_head',
    'print &ready_head->counter',
    'print &ready_head',
    'info scope pick_process',
  ];
  const { stdout } = spawnSync('gdb', ['-batch', '-nx', ...commands.flatMap((command) => ['-ex', command])], {
    cwd,
    encoding: 'utf8',
  });
  expect(stdout).toContain('Breakpoint 1 at 0x10000014: file usr/src/kernel/proc.c, line 6.');
  expect(stdout).toContain('10\t  pick_process(ready_head);');
  expect(stdout).toMatch(/struct proc \*p_next;\s+int counter;\s+char p_name\[8\];/);
  expect(stdout).toContain('(int *) 0x4\n');
  expect(stdout).toContain('(struct proc **) 0x300');
  expect(stdout).toMatch(/Symbol rp is .* DW_OP_fbreg 0\s.*Symbol left is .* DW_OP_fbreg -12\s/s);
});

test('gdb is not given the symbols of another kernel than the one that boots', () => {
  const other = diskWith(
    STABS,
    CODE.map((byte) => byte + 1),
  );
  expect(() => writeSymbolFiles(other, 'kernel', scratchFolder())).toThrow(/fits the kernel it boots.* Add --rebuild/);
});

test("--line-numbers gives the compiler -g for the changed files and the scheduler's, and no others", async () => {
  const disk = openDisk(await stockGuest());
  disk.writeFile('/usr/bin/cc', latin1('#!/bin/sh\necho "$@"\n'), { time: 1, mode: 0o755 });
  const tree = new Map(['proc', 'main', 'tty'].map((name) => [`src/kernel/${name}.c`, new Uint8Array()]));
  const command = withLineNumbers('cc -c proc.c; cc -c main.c; cc -c tty.c', { tree, changed: ['src/kernel/main.c'] });
  const { stdout } = await runJob({ image: disk.image, command: [command], seconds: 60 });
  expect(text(stdout)).toBe('-g -c proc.c\n-g -c main.c\n-c tty.c\n');
});

test("a project's lines go by its own paths, in changed files and unchanged ones", () => {
  const [tree, lab] = [stockTree(), scratchFolder()];
  const [changed, unchanged] = ['src/kernel/proc.c', 'src/kernel/clock.c'];
  mkdirSync(join(lab, 'src/kernel'), { recursive: true });
  writeFileSync(join(lab, 'minix-sched.yaml'), '');
  writeFileSync(join(lab, changed), `int mine;\n${text(tree.get(changed))}`);
  writeFileSync(join(lab, unchanged), tree.get(unchanged));
  const sources = changedSources(tree, 'the disk', { solution: lab, groups: false });
  const disk = openDisk(installed(rootFiles(), usrFiles(treeEntries(tree))));
  writeSources(disk, sources.tree);
  noteOrigins(disk, sources);
  const originOf = readOrigins(disk);
  expect(
    [
      [changed, 1],
      [changed, 2],
      [unchanged, 9],
      ['src/mm/table.c', 3],
    ].map(([path, line]) => originOf(`/usr/${path}`, line)),
  ).toEqual([
    { file: join(lab, changed), line: 1, isNew: true },
    { file: join(lab, changed), line: 2, isNew: false },
    { file: join(lab, unchanged), line: 9, isNew: false },
    { file: '/usr/src/mm/table.c', line: 3, isNew: false },
  ]);
});
