// A small course, a solution for it, and the shapes in which that may be handed in.
import { basename, join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { changedPaths } from '../../src/patch/show.ts';
import { laySolution } from '../../src/solution/lay.ts';
import { folderOf } from '../patch/compiler.ts';
import { bytes, text } from '../patch/helpers.ts';
import { installed, rootFiles, usrFiles } from '../support/disks.ts';
import { stockTree } from '../support/stock-trees.ts';

export const MAKEFILE = 'OBJECTS = proc.o clock.o\nkernel: $(OBJECTS)\n\tcc $(OBJECTS)\n';
export const COURSE = stockTree()
  .set('src/kernel/Makefile', bytes(MAKEFILE))
  .set('src/kernel/main.c', bytes('#include "kernel.h"\nvoid main() { start_tasks(); restart(); }\n'))
  .set('src/lib/ansi/clock.c', bytes('long clock() { struct tms t; times(&t); return t.tms_utime; }\n'));
export const original = (path) => text(COURSE.get(path));
export const grown = (path, more) => [path, `${original(path)}\n${more}\n`];

export const SOLUTION = Object.fromEntries([
  grown('include/minix/com.h', '#define SYS_TEAM 22'),
  ['include/minix/teams.h', '#define NR_TEAMS 2\n'],
  grown('src/fs/table.c', '/* one more no_sys */'),
  grown('src/kernel/clock.c', 'int quantum[2];'),
  grown('src/kernel/proc.c', '#include <minix/teams.h>\nint team;'),
  grown('src/mm/main.c', 'int do_team() { return 0; }'),
  grown('src/mm/table.c', '/* do_team */'),
]);
export const TEST_PROGRAM = '#include <stdio.h>\nint main(int argc, char **argv) { for (;;); }\n';
export const EXTRAS = { 'README.md': '# Lab 2\n', 'report.pdf': '%PDF', 'test/main.c': TEST_PROGRAM };

export const mapped = (change, files = SOLUTION) =>
  Object.fromEntries(Object.entries(files).map(([name, contents]) => change(name, contents)));
export const under = (top, files = SOLUTION) => mapped((name, contents) => [top + name, contents], files);
export const raw = (contents) => (typeof contents === 'string' ? bytes(contents) : contents);
export const folder = (files) =>
  folderOf(new Map(Object.entries(files).map(([name, contents]) => [name, raw(contents)])));
export const file = (name, contents) => join(folder({ [name]: contents }), name);
export const flatName = (path) => (path === 'src/fs/table.c' ? 'table (2).c' : basename(path));
export const FLAT = mapped((name, contents) => [flatName(name), contents]);
export const WHOLE = mapped((name, contents) => [name, text(contents)], Object.fromEntries(COURSE));

export function diffOf(oldName, newName = oldName, files = SOLUTION) {
  return Object.entries(files)
    .map(([path, after]) =>
      COURSE.has(path)
        ? createTwoFilesPatch(oldName(path), newName(path), original(path), after)
        : createTwoFilesPatch('/dev/null', newName(path), '', after),
    )
    .join('');
}
export const DIFF = diffOf(
  (path) => `a/${path}`,
  (path) => `b/${path}`,
);

export const lay = (path) => laySolution(COURSE, path);
export const changesOf = ({ tree }) =>
  Object.fromEntries(changedPaths(COURSE, tree).map((path) => [path, text(tree.get(path))]));
export const reasons = ({ leftOut }) => Object.fromEntries(leftOut.map(({ from, why }) => [from, why]));
export const EARLIER = Object.fromEntries([grown('src/kernel/proc.c', 'int first_try;')]);

/** An installed system with these files below /usr. */
export function diskOf(files) {
  const entries = Object.entries(files).map(([path, contents]) => ({ path, bytes: raw(contents) }));
  return installed(rootFiles([], { blocks: 64, inodes: 32 }), usrFiles(entries, { blocks: 200, inodes: 96 }));
}
