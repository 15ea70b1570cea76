import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFileSystem } from '../../src/disk/mkfs.ts';
import { openDisk } from '../../src/guest/open.ts';
import { readSources } from '../../src/guest/stock/sources.ts';
import { packagePath, readFolder } from '../../src/host.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';
import { folderOf } from './compiler.ts';
import { bytes, edited, text } from './helpers.ts';

const TREE = stockTree('student');
const texts = (tree) => Object.fromEntries([...tree].map(([path, contents]) => [path, text(contents)]));
const PATCHED = texts(patchStockTree(TREE, schedulerPatches()).tree);
const contentsOf = (...path) => texts(readFolder(join(...path)));
const onWindows = process.platform === 'win32';

/** A working folder with the tree in it under `name`. */
function workFolder(name = 'mine', tree = TREE) {
  const cwd = scratchFolder();
  folderOf(tree, join(cwd, name));
  return cwd;
}

test('a folder is patched into a copy, with a list of the changes', async () => {
  const cwd = workFolder();
  const { status, stdout } = await cli(['patch', 'mine', '--out', 'new'], { cwd });
  expect(status).toBe(0);
  expect(contentsOf(cwd, 'new')).toEqual(PATCHED);
  expect(contentsOf(cwd, 'mine')).toEqual(texts(TREE));
  expect(stdout).toContain('include/minix/callnr.h\n  added system call SETPROCGROUP as number 83\n');
  expect(stdout).toContain('set NR_RS_LINES to 1');
  expect(stdout).toMatch(/replaced the body of sched, which was:\n.*\|\tlast->p_pri\+\+;/s);

  const again = await cli(['patch', 'new', '--out', 'newer'], { cwd });
  expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining('new is already patched') });
  expect(readdirSync(cwd)).toEqual(['mine', 'new']);
});

test('changed files are newer than every object, and the other files keep their times', async () => {
  const tree = new Map(TREE).set('src/kernel/proc.o', bytes('object')).set('bin/tool', bytes('tool'));
  const cwd = workFolder('disk/usr', tree);
  for (const path of tree.keys()) utimesSync(join(cwd, 'disk/usr', path), 1000, path.endsWith('.o') ? 5000 : 1000);
  chmodSync(join(cwd, 'disk/usr/src/kernel/proc.c'), 0o444);
  expect((await cli(['patch', 'disk', '--out', 'new'], { cwd })).status).toBe(0);
  const status = (path) => statSync(join(cwd, 'new/usr', path));
  const paths = ['src/kernel/proc.c', 'src/kernel/proc.o', 'src/mm/mproc.h', 'bin/tool'];
  expect(paths.map((path) => status(path).mtimeMs / 1000)).toEqual([5001, 5000, 1000, 1000]);
  expect(status('src/kernel/proc.c').mode & 0o777).toBe(0o444);
});

test.skipIf(onWindows)('links in the input are never written through', async () => {
  const cwd = workFolder();
  renameSync(join(cwd, 'mine/include'), join(cwd, 'elsewhere'));
  symlinkSync(join(cwd, 'elsewhere'), join(cwd, 'mine/include'));
  symlinkSync('..', join(cwd, 'mine/src/loop'));
  symlinkSync('nowhere', join(cwd, 'mine/src/broken'));
  const before = contentsOf(cwd, 'elsewhere');
  expect((await cli(['patch', 'mine', '--out', 'new'], { cwd })).status).toBe(0);
  expect(contentsOf(cwd, 'elsewhere')).toEqual(before);
  expect(readFileSync(join(cwd, 'new/include/minix/com.h'), 'latin1')).toBe(PATCHED['include/minix/com.h']);
  expect(readlinkSync(join(cwd, 'new/src/loop'))).toBe('..');
});

for (const [program, ...args] of [
  ['patch', '-p1'],
  ['git', 'apply'],
]) {
  test.skipIf(!tool(program)).each(['', 'my usr'])(
    `${program} takes the diff of CRLF and Latin-2 files in "%s"`,
    (inner) => {
      const cwd = workFolder(inner);
      const diff = spawnSync(process.execPath, [packagePath('dist/cli.js'), 'patch', '.', '--diff'], { cwd });
      expect(contentsOf(cwd, inner)).toEqual(texts(TREE));
      expect(spawnSync(tool(program), args, { cwd, input: diff.stdout }).status).toBe(0);
      expect(contentsOf(cwd, inner)).toEqual(PATCHED);
    },
  );
}

test('an edited copy of the patch replaces the built-in one, and other patches go on top', async () => {
  const cwd = workFolder();
  cpSync(packagePath('patches'), join(cwd, 'copy'), { recursive: true });
  writeFileSync(join(cwd, 'copy/src/kernel/proc.c.patch'), '@@ append to file\nint from_copy;\n', { flag: 'a' });
  writeFileSync(join(cwd, 'proc.c.patch'), '@@ append to file\nint on_top;\n');
  const { status } = await cli(['patch', '--patch', 'copy', '--patch', 'proc.c.patch', 'mine', '--out', 'new'], {
    cwd,
  });
  expect(status).toBe(0);
  const parts = contentsOf(cwd, 'new')['src/kernel/proc.c'].split('int from_copy;\r\n');
  expect(parts).toHaveLength(2);
  expect(parts.join('')).toBe(`${PATCHED['src/kernel/proc.c']}int on_top;\r\n`);
});

test('a disk image is patched into a copy', async () => {
  const cwd = scratchFolder();
  const entries = [...TREE].map(([path, contents]) => ({ path: `/${path}`, bytes: contents }));
  const image = makeFileSystem({ blocks: 1440, inodes: 128, time: 1000 }, entries);
  writeFileSync(join(cwd, 'usr.img'), image);
  const { status, stdout, stderr } = await cli(['patch', 'usr.img', '--out', 'new.img', '--diff'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^--- a\/include\/minix\/callnr.h/);
  expect(stderr).toContain('replaced the body of sched');
  const disk = openDisk(readFileSync(join(cwd, 'new.img')));
  expect(texts(readSources(disk))).toEqual(PATCHED);
  expect(disk.stat('/usr/src/kernel/proc.c').mtime).toBeGreaterThan(1000);

  expect((await cli(['patch', 'usr.img', '--out', './usr.img'], { cwd })).stderr).toContain('inputs are never changed');
  expect(readFileSync(join(cwd, 'usr.img')).equals(image)).toBe(true);
});

test.each([
  [['mine'], 'give --out PATH'],
  [['gone', '--diff'], 'cannot read gone: no such file'],
  [['mine/src', '--diff'], 'name the folder above it'],
  [['.', '--diff'], 'several source trees (clash, mine)'],
  [['mine', '--out', 'mine'], 'inputs are never changed'],
  [['mine', '--out', 'mine/src/new'], 'inputs are never changed'],
  [['mine', '--out', 'clash'], 'clash exists already'],
  [['clash', '--out', 'new'], 'group is already a field of struct proc'],
])('patch %j is refused and writes nothing', async (args, message) => {
  const cwd = workFolder();
  folderOf(edited(TREE, 'src/kernel/proc.h', 'p_pri', 'group'), join(cwd, 'clash'));
  const before = contentsOf(cwd);
  expect(await cli(['patch', ...args], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(contentsOf(cwd)).toEqual(before);
});

test.skipIf(onWindows).each(['SIGKILL', 'SIGINT'])(
  '%s during the copy harms neither input nor output',
  async (signal) => {
    const cwd = workFolder();
    mkdirSync(join(cwd, 'mine/bin'));
    for (let n = 0; n < 2000; n++) writeFileSync(join(cwd, `mine/bin/${n}`), 'x');
    const before = contentsOf(cwd, 'mine');
    const watcher = watch(cwd, () => child.kill(signal));
    const child = spawn(process.execPath, [packagePath('dist/cli.js'), 'patch', 'mine', '--out', 'new'], { cwd });
    await once(child, 'close');
    watcher.close();
    expect(contentsOf(cwd, 'mine')).toEqual(before);
    if (existsSync(join(cwd, 'new'))) expect(contentsOf(cwd, 'new')).toEqual({ ...before, ...PATCHED });
    if (signal === 'SIGINT') expect(readdirSync(cwd).filter((name) => name.endsWith('.partial'))).toEqual([]);
  },
);
