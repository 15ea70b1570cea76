import { expect, test } from 'vitest';
import { applyPatches } from '../../src/patch/apply.ts';
import { stockTree } from '../support/stock-trees.ts';
import { edited, patchOf, text } from './helpers.ts';

const CALL = '@@ add system call MINE\n/* my own */\n';
const MM = '@@ in mm/table.c\n@@ append to table call_vec\n\tdo_mine,\n';
const FS = '@@ in fs/table.c\n@@ append to table call_vec|call_vector\n\tno_sys,\n';
const apply = (tree, patch = CALL + MM + FS) => applyPatches(tree, [patchOf(patch, 'mine.patch')]);

test('a system call takes the next number and raises NCALLS, in whatever order the steps come', () => {
  for (const patch of [CALL + MM + FS, FS + MM + CALL]) {
    const { tree, numbers } = apply(stockTree('2.0.0'), patch);
    expect(numbers).toEqual({ MINE: 77 });
    expect(text(tree.get('include/minix/callnr.h'))).toMatch(
      /NCALLS\s+78\t.*REBOOT\t76\n#define MINE\t77\t\/\* my own \*\/\n$/s,
    );
  }
});

test('a task call follows the highest SYS_ number, and those that carry on under other names', () => {
  const add = (tree) => apply(tree, '@@ add task call SYS_MINE\n').numbers.SYS_MINE;
  expect(add(stockTree('2.0.0'))).toBe(21);
  expect(add(edited(stockTree(), 'include/minix/com.h', '#if 0', '#define MY_CALL 22\n#if 0'))).toBe(23);
});

test('a table with designators gets its new entries at the new numbers', () => {
  const sparse = edited(stockTree(), 'src/mm/table.c', /= \{.*?\n\};/s, '= {\n[FORK] = a,\n[EXIT] = b,\n};');
  expect(text(apply(sparse).tree.get('src/mm/table.c'))).toContain('[EXIT] = b,\n\t[78] =\n\tdo_mine,\n};');
});

test.each([
  ['src/mm/table.c', /\tno_sys,.*5, one.*\n/, '', 'call_vec in src/mm/table.c has 77 entries, but NCALLS is 78'],
  ['src/fs/table.c', '/*\tdo_old', 'extra, /*', 'call_vec in src/fs/table.c has 79 entries, but NCALLS is 78'],
  ['src/fs/table.c', '#else\n\tno_sys,\n', '', 'the length of call_vec (src/fs/table.c:6) depends on other macros'],
  ['include/minix/callnr.h', 'SVRCTL\t77', 'SVRCTL\t78', 'NCALLS is 78, but SVRCTL'],
  ['include/minix/callnr.h', 'SVRCTL', 'MINE', 'MINE is already defined at include/minix/callnr.h:10'],
  ['include/minix/callnr.h', '  78', 'MAX_CALLS', 'NCALLS (include/minix/callnr.h:1) is not a plain number'],
])('a tree whose %s has %s as %j is refused', (path, from, to, message) => {
  expect(() => apply(edited(stockTree(), path, from, to))).toThrow(message);
});

test('each new call needs one entry in each table', () => {
  expect(() => apply(stockTree(), CALL + MM)).toThrow('call_vec in src/fs/table.c has 78 entries, but NCALLS is 79');
  expect(() => apply(stockTree(), MM + FS)).toThrow('call_vec in src/mm/table.c has 79 entries, but NCALLS is 78');
});
