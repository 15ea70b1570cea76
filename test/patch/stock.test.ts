import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffArrays } from 'diff';
import { describe, expect, test } from 'vitest';
import { inspectTree } from '../../src/patch/inspect.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { stockTree } from '../support/stock-trees.ts';
import { clang, folderOf } from './compiler.ts';
import { bytes, edited, patchOf, text } from './helpers.ts';

const patch = (tree, ...own) => patchStockTree(tree, [...schedulerPatches(), ...own]);
/** Old-style definitions and Latin-2 comments are valid C89, though clang remarks on them. */
const ALLOWED = ['-Wno-deprecated-non-prototype', '-Wno-strict-prototypes', '-Wno-invalid-utf8'];
const STRICT = ['-std=c89', '-pedantic-errors', '-Wall', '-Werror', ...ALLOWED];
const compile = (tree) =>
  clang(folderOf(tree), ...STRICT, '-fsyntax-only', ...[...tree.keys()].filter((path) => path.endsWith('.c')));

describe.each([
  ['2.0.0', '2.0.0', 77, 21, 2],
  ['2.0.2', '2.0.2', 77, 21, 2],
  ['2.0.3', '2.0.3', 78, 22, 0],
  ['2.0.4', '2.0.4', 78, 22, 0],
  ['student', '2.0.3', 83, 23, 0],
])('a tree in the style of %s', (style, version, call, taskCall, serialLines) => {
  const before = stockTree(style);

  test('gets the next free numbers and a serial line', () => {
    const { tree, numbers } = patch(before);
    const calls = { SETPROCGROUP: call, SETSCHEDULE: call + 1, GETSCHEDULE: call + 2 };
    expect(numbers).toMatchObject({ ...calls, SYS_SETPROCGROUP: taskCall });
    expect(inspectTree(before)).toMatchObject({ patched: false, version, serialLines, processSlots: 32 });
    expect(inspectTree(tree)).toMatchObject({ patched: true, calls, serialLines: serialLines || 1 });
  });

  test('is strict C89 afterwards', () => {
    expect(compile(patch(before).tree)).toMatchObject({ status: 0, stderr: '' });
  });

  test('keeps every other byte', () => {
    const { tree, changes } = patch(before);
    const oldBody = changes.find(({ removed }) => removed).removed;
    expect(oldBody).toMatch(/^ {2}struct proc \*last.*pick_proc\(\);$/s);
    for (const [path, contents] of before) {
      const linesOf = (source) => source.split(/\r?\n/);
      const after = text(tree.get(path));
      const lost = diffArrays(linesOf(text(contents).replace(oldBody, '')), linesOf(after))
        .flatMap(({ removed, value }) => (removed ? value : []))
        .filter((line) => line !== '' && !/^#define (NCALLS|NR_RS_LINES)/.test(line));
      // What is left are lines that got a comma, or that were split to make room.
      for (const line of lost) {
        const [start, end] = line.split(/(?=\t\t\/\*|return)/);
        expect(
          after.includes(`${start},${end}`) || (after.includes(`${start}\r\n`) && after.includes(`\n${end}`)),
          line,
        ).toBe(true);
      }
      expect(after, path).not.toMatch(style === 'student' ? /(?<!\r)\n/ : /\r/);
      if (!changes.some((change) => change.path === path)) expect(tree.get(path)).toBe(contents);
    }
  });

  test('is recognised when patched again', () => {
    expect(() => patch(patch(before).tree)).toThrow(`is already patched (SETPROCGROUP is call ${call}, `);
  });
});

test.each([
  '// comment',
  'long long a;',
  'void f(void) { sys_task(); }',
  'void f(void) { lock(); int a; a = 0; lock_sched(); }',
])('the C89 check refuses %s', (code) => {
  const { tree } = patch(stockTree(), patchOf(`@@ append to file\n${code}\n`, 'proc.c.patch'));
  expect(clang(folderOf(tree), ...STRICT, '-fsyntax-only', 'src/kernel/proc.c').status).toBe(1);
});

test('the headers that assembly includes get nothing but macros', () => {
  const { stdout } = clang(
    folderOf(patch(stockTree()).tree),
    '-E',
    '-P',
    '-x',
    'assembler-with-cpp',
    'src/kernel/entry.s',
  );
  expect(stdout.trim()).toMatch(/^\.long\s+-1$/);
});

test('no function that the system or clock task runs takes a quarter of their 512 bytes of stack', () => {
  const folder = folderOf(patch(stockTree()).tree);
  for (const name of ['system', 'clock', 'proc']) {
    expect(clang(folder, '-w', '-O0', '-fstack-usage', '-c', `src/kernel/${name}.c`).status).toBe(0);
    const frames = readFileSync(join(folder, `${name}.su`), 'utf8').match(/(?<=\t)\d+/g);
    expect(Math.max(...frames.map(Number))).toBeLessThan(128);
  }
});

describe('name clashes', () => {
  const END = /$/;
  test.each([
    [
      'src/kernel/proc.h',
      'int p_flags;',
      'int p_flags, group;',
      'group is already a field of struct proc at src/kernel/proc.h:11',
    ],
    [
      'src/kernel/proc.h',
      'int p_flags;',
      'int p_flags;\n#if MINE\nchar *counter[2];\n#endif',
      'counter is already a field',
    ],
    ['include/minix/const.h', END, '#define counter p_nr\n', 'counter is already a macro'],
    ['src/kernel/proc.h', '#define TASK_Q', '#define GROUP_IO 7\n#define TASK_Q', 'GROUP_IO is already a macro'],
    ['src/kernel/dmp.c', END, 'enum { GROUP_CAL };\n', 'GROUP_CAL is already a constant'],
    ['src/kernel/clock.c', 'step = 1', 'step = 1, GROUP_INT', 'GROUP_INT is already a local variable'],
    ['src/mm/main.c', END, '\nint do_setschedule(a) int a; { return a; }\n', 'do_setschedule is already a function'],
    ['src/mm/table.c', END, 'PRIVATE int do_getschedule;\n', 'do_getschedule is already a variable'],
    [
      'include/minix/callnr.h',
      'SVRCTL',
      'SETPROCGROUP',
      'SETPROCGROUP is already defined at include/minix/callnr.h:10',
    ],
    ['include/minix/com.h', 'SYS_GETSP', 'SYS_SETSCHEDULE', 'SYS_SETSCHEDULE is already defined'],
  ])('%s with %s as %j is refused', (path, from, to, message) => {
    expect(() => patch(edited(stockTree(), path, from, to))).toThrow(message);
  });

  const own = patchOf(
    '@@ append to file\nint mine;\nPRIVATE int hidden;\nint f(int pid) { return pid; }\n',
    'src/kernel/proc.c',
  );
  const withFile = (path, source) => stockTree().set(path, bytes(source));

  test('the names come from the patch, and public ones clash across a program', () => {
    expect(() => patch(withFile('src/kernel/x.c', 'long mine = 1;\n'), own)).toThrow(
      'mine is already a variable at src/kernel/x.c:1',
    );
    expect(() => patch(stockTree(), { ...own, name: 'mm/main.c.patch' })).toThrow(
      'pid is already a macro at src/mm/param.h:1',
    );
  });

  test.each([
    ['src/kernel/x.c', 'PRIVATE int mine;\nint hidden;\n'],
    [
      'src/kernel/x.c',
      '#include "proc.h"\nstruct s { int group; };\ng() { int mine; char *s = "GROUP_IO"; } /* GROUP_IO */\n',
    ],
    ['src/kernel/x.c', '#include "proc.h"\n#if CHIP == M68000\nint mine;\n#endif\n'],
    ['src/fs/x.c', 'int mine, GROUP_IO;\nint do_setschedule() {}\n'],
  ])('%s with %j is no clash', (path, source) => {
    expect(inspectTree(patch(withFile(path, source), own).tree).patched).toBe(true);
  });

  test("FS may use its own macro group, though the kernel's patch brings that name", () => {
    const use = patchOf('@@ append to file\nint g(void) { return group; }\n', 'fs/table.c.patch');
    expect(inspectTree(patch(stockTree(), use).tree).patched).toBe(true);
  });

  test('a macro that a patch sets, redefines or only defaults is no clash', () => {
    const steps =
      '@@ set define NR_PROCS 64\n@@ append to file\n#undef IBM_PC\n#define IBM_PC 1\n#ifndef INTEL\n#define INTEL 1\n#endif\n';
    expect(inspectTree(patch(stockTree(), patchOf(steps, 'config.h.patch')).tree).processSlots).toBe(64);
  });
});

describe('missing names', () => {
  const renamed = (name, style = '2.0.3') =>
    new Map(
      [...stockTree(style)].map(([path, contents]) => [
        path,
        bytes(text(contents).replace(new RegExp(`\\b${name}\\b`, 'g'), `my_${name}`)),
      ]),
    );

  test.each([
    ['USER_Q', /proc\.c\.patch:\d+: USER_Q is not declared in src\/kernel\/proc\.c/],
    ['p_nextready', 'no struct has a field p_nextready'],
    ['pick_proc', 'there is no function pick_proc'],
    ['sched_ticks', 'sched_ticks is not declared in src/kernel/clock.c'],
    ['rpc', 'rpc is not declared'],
    ['mm_in', 'mm_in is not declared in src/mm/main.c'],
    ['isemptyp', 'P_SLOT_FREE is not declared'],
  ])('a tree that has renamed %s is refused', (name, message) => {
    expect(() => patch(renamed(name))).toThrow(message);
  });

  test.each(['int a = GONE + 1;', 'int a[GONE];', 'struct s { char a[2 * GONE]; };'])('%s is refused', (code) => {
    expect(() => patch(stockTree(), patchOf(`@@ append to file\n${code}\n`, 'proc.c.patch'))).toThrow(
      'GONE is not declared',
    );
  });

  test('a name counts only where it can be seen', () => {
    const parameter = /(?<=void ready\(rp\).*)\brp\b(?=.*void unready\(rp\))|(?<=void ready\()rp/gs;
    expect(() => patch(edited(stockTree(), 'src/kernel/proc.c', parameter, 'process'))).toThrow('rp is not declared');
    expect(() => patch(edited(stockTree(), 'src/kernel/proc.h', 'USER_Q', 'USER_A'))).toThrow('USER_Q is not declared');
  });

  test('so does one that ends an initialiser', () => {
    const own = patchOf('@@ append to file\nint mine = NOWHERE;\n', 'proc.c.patch');
    expect(() => patch(stockTree(), own)).toThrow('NOWHERE is not declared');
  });

  test('names that come from elsewhere, or that may never be compiled, pass', () => {
    const tree = stockTree()
      .set('src/kernel/Makefile', bytes('CFLAGS = -DFROM_MAKE=1\n'))
      .set('src/kernel/fast.s', bytes('.define _in_assembly\n'))
      .set('src/lib/other/aid.c', bytes('int in_library() { return 0; }\n'));
    const own = patchOf(
      `@@ append to file
#define EACH(p) for (struct proc *p = proc; p < END_PROC_ADDR; p++)
#define IGNORE(x) 0
struct { int inner; } odd __attribute__((aligned(8)));
int mine(int given) {
  enum { ONE, TWO } kind = TWO;
  int (*hook)(int unused) = 0, list[2], last = IGNORE(nothing);
  EACH(each) { long deep = each->p_nr; if (deep) goto done; }
  for (int i = 0; i < odd.inner; i++) list[i] = kind + given + __LINE__;
#if ENABLE_EXTRAS
  only_with_extras++;
#endif
done:
  return in_assembly() + in_library() + sys_task() + FROM_MAKE + hook(last);
}
`,
      'proc.c.patch',
    );
    expect(text(patch(tree, own).tree.get('src/kernel/proc.c'))).toContain('int mine(');
    tree.delete('src/lib/other/aid.c');
    expect(() => patch(tree, own)).toThrow(/lacks:\n {2}proc.c.patch:14: in_library is not declared in [^\n]*\nIf/);
  });
});

test('another version of MINIX is refused by name', () => {
  const old = edited(stockTree(), 'include/minix/config.h', /"2.0"(.*)"3"/s, '"1.7"$1"5"');
  expect(() => patch(old)).toThrow('holds the sources of MINIX 1.7.5, and only 2.0.x is supported');
});

test('sources for another processor, or of something else, are refused', () => {
  const config = 'include/minix/config.h';
  expect(() => patch(edited(stockTree(), config, '_WORD_SIZE\t4', '_WORD_SIZE\t2'))).toThrow('for the 16-bit 8086');
  expect(() => patch(edited(stockTree(), config, 'MACHINE\tIBM_PC', 'MACHINE\tATARI'))).toThrow(
    'sets MACHINE to ATARI',
  );
  expect(() => patch(stockTree().set('src/mm/mm', bytes('\x01\x03\x20\x04')))).toThrow('built for the 16-bit 8086');
  expect(() => patch(new Map())).toThrow('does not hold the sources of MINIX 2.0.x');
});
