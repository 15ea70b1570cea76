import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { applyPatches, replacesScheduler } from '../../src/patch/apply.ts';
import { loadPatches, schedulerPatches, withScheduler } from '../../src/patch/load.ts';
import { folderOf } from './compiler.ts';
import { patchOf, text, treeOf } from './helpers.ts';

const PATCH = '@@ append to file\nint a;\n';
const TREE = treeOf({ 'src/kernel/proc.c': '', 'src/kernel/main.c': '', 'src/mm/main.c': '' });
const targetOf = (name, first = '') => applyPatches(TREE, [patchOf(first + PATCH, name)]).changes[0].path;

test.each([
  ['proc.c.patch', '', 'src/kernel/proc.c'],
  ['mine/proc.c.DIFF', '', 'src/kernel/proc.c'],
  ['proc.c.patch.txt', '', 'src/kernel/proc.c'],
  ['mine/src/kernel/proc.c', '', 'src/kernel/proc.c'],
  ['mine\\mm\\main.c.patch', '', 'src/mm/main.c'],
  ['proc.c.patch', '@@ in kernel/main.c\n', 'src/kernel/main.c'],
  ['idea.patch', '@@ in /usr/src/mm/main.c\n', 'src/mm/main.c'],
])('%s with %j patches %s', (name, first, path) => {
  expect(targetOf(name, first)).toBe(path);
});

test.each([
  ['main.c.patch', '', 'main.c.patch:1: main.c could be src/kernel/main.c or src/mm/main.c; name the file'],
  ['idea.patch', '', "idea.patch:1: the patch's name is not that of a source file; name the file"],
  ['idea.patch', '@@ in src/fs/proc.c\n', 'there is no file src/fs/proc.c'],
])('%s with %j has no target', (name, first, message) => {
  expect(() => targetOf(name, first)).toThrow(message);
});

test('a full path wins over a backup that ends in the same path', () => {
  const tree = new Map(TREE).set('src/old/src/kernel/proc.c', new Uint8Array());
  expect(applyPatches(tree, [patchOf(PATCH, 'src/kernel/proc.c.patch')]).changes[0].path).toBe('src/kernel/proc.c');
});

const SAVED = '@@ append to file\n/* \u017c */\nint a;\n';
test.each(
  Object.entries({
    'a BOM': Buffer.from(`\ufeff${SAVED}`),
    CRLF: Buffer.from(SAVED.replaceAll('\n', '\r\n')),
    CR: Buffer.from(SAVED.replaceAll('\n', '\r')),
    'UTF-16LE': Buffer.from(`\ufeff${SAVED}`, 'utf16le'),
    'UTF-16BE': Buffer.from(`\ufeff${SAVED}`, 'utf16le').swap16(),
    'UTF-16 and no BOM': Buffer.from(SAVED, 'utf16le'),
    'no-break spaces': Buffer.from(SAVED.replace('append to', 'append\u00a0to')),
    'colour codes': Buffer.from(SAVED.replace(/.+/g, '\x1b[32m$&\x1b[m')),
    'loose spacing': Buffer.from(`${SAVED.replace('@@ append to file', '@@Append  to\tfile ')}\n\n`),
  }),
)('a patch saved with %s reads the same', (_, bytes) => {
  const { tree } = applyPatches(TREE, [{ name: 'proc.c.patch', bytes }]);
  expect(text(tree.get('src/kernel/proc.c'))).toBe('/* \xc5\xbc */\nint a;\n');
});

test('a folder gives its patches in order, and not its other files', () => {
  const wanted = ['a.diff', 'b/proc.c', 'b/proc.h.patch'];
  const stray = ['README.md', 'a.diff~', 'a.diff.orig', 'a.patch.bak', '#a.diff#', '._a.diff', '.git/a.patch'];
  const files = Object.fromEntries([...stray, ...wanted.toReversed()].map((name) => [name, PATCH]));
  const folder = folderOf(treeOf({ ...files, 'test.c': 'int main;\n' }));
  expect(loadPatches(folder).map(({ name }) => relative(folder, name).replaceAll('\\', '/'))).toEqual(wanted);
  expect(() => loadPatches(folderOf(treeOf({ README: PATCH })))).toThrow('holds no patches');
  expect(() => loadPatches(join(folder, 'gone'))).toThrow('no such file or folder');
});

test('patches that add SETPROCGROUP stand in for the built-in ones, and others go on top', () => {
  const mention = [patchOf('@@ append to file\n/* @@ add system call SETPROCGROUP */\n')];
  const diff = patchOf('--- a/callnr.h\n+++ b/callnr.h\n@@ -1,0 +2 @@\n+#define SETPROCGROUP 78\n');
  expect(withScheduler(schedulerPatches())).toEqual(schedulerPatches());
  expect(withScheduler(mention)).toEqual([...schedulerPatches(), ...mention]);
  expect(replacesScheduler([diff])).toBe(true);
});

test('an edited copy of one built-in file takes its place, and another patch of that name goes on top', () => {
  const builtIn = schedulerPatches();
  const original = builtIn.find(({ name }) => name.endsWith('/proc.c.patch'));
  const copy = patchOf(text(original.bytes).replace('5,  2,  1', '3,  2,  1'), 'mine/proc.c.patch');
  const other = patchOf(PATCH, 'other/proc.c.patch');
  expect(withScheduler([other, copy])).toEqual([...builtIn.map((file) => (file === original ? copy : file)), other]);
});
