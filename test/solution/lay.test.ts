import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readFolder } from '../../src/host.ts';
import { describeSolution } from '../../src/solution/describe.ts';
import { looksLikeStockSolution } from '../../src/solution/recognise.ts';
import { changeSources } from '../../src/solution/sources.ts';
import { folderOf } from '../patch/compiler.ts';
import { bytes, text } from '../patch/helpers.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import {
  COURSE,
  changesOf,
  DIFF,
  diffOf,
  EARLIER,
  EXTRAS,
  FLAT,
  file,
  flatName,
  folder,
  grown,
  lay,
  MAKEFILE,
  mapped,
  original,
  raw,
  reasons,
  SOLUTION,
  TEST_PROGRAM,
  under,
  WHOLE,
} from './sample.ts';

const zipOf = (files) => zipSync(mapped((name, contents) => [name, raw(contents)], files));
const OTHER_LAB = Object.fromEntries([grown('src/mm/table.c', '/* holes */'), grown('src/mm/mproc.h', 'int holes;')]);
const windows = (contents) => contents.replaceAll('\n', '\r\n');

describe.each([
  ['a folder', folder],
  ['a zip', (files) => file('lab.zip', zipOf(files))],
])('in %s', (_, save) => {
  test.each([
    ['src/ at the top', { ...SOLUTION, ...EXTRAS }],
    ['minix_usr/ deep down', { ...under('soi/src/lab 2/minix_usr/'), ...EXTRAS }],
    ['flat files', { ...FLAT, ...EXTRAS, 'clock_test.c': TEST_PROGRAM }],
    [
      'folders of its own',
      mapped((name, contents) => [name.replace('src/', '').replace('include/', 'include-'), contents]),
    ],
    [
      'names that say the folder',
      mapped((name, contents) => [name.replace(/.*\/(mm|fs)\//, '$1_').replace(/.*\//, ''), contents]),
    ],
    ['misleading folders', { ...under('kernel/', FLAT), 'kernel/main.c': undefined, 'minix/main.c': FLAT['main.c'] }],
    ['upper-case names', mapped((name, contents) => [`USR/${name.toUpperCase()}`, contents])],
    ['.txt after each name', mapped((name, contents) => [`${name}.txt`, contents])],
    ['CRLF and a byte-order mark', mapped((name, contents) => [name, `\xef\xbb\xbf${windows(contents)}`])],
    ['UTF-16', mapped((name, contents) => [name, Buffer.from(`\ufeff${windows(contents)}`, 'utf16le')], FLAT)],
    [
      'a whole /usr',
      under('usr/', {
        ...mapped((name, contents) => [name, windows(contents)], WHOLE),
        ...SOLUTION,
        'bin/ls': '\x01\x03\0',
      }),
    ],
    ['the originals beside it', { ...under('before/', WHOLE), ...under('after/') }],
    [
      'other labs',
      {
        ...under('lab1/usr/', OTHER_LAB),
        ...under('lab2/usr/'),
        ...under('lab3/', OTHER_LAB),
        'lab4/include/errno.h': 'int mine;\n',
      },
    ],
    ['other labs that are flat', { 'lab1/table.c': OTHER_LAB['src/mm/table.c'], ...under('lab2/', FLAT) }],
    [
      'backups',
      {
        ...SOLUTION,
        ...under('old/', EARLIER),
        ...mapped((name, contents) => [`${name}~`, contents], EARLIER),
        'src/kernel/proc_old.c': EARLIER['src/kernel/proc.c'],
      },
    ],
    ['a second try beside the file', { ...FLAT, 'proc2.c': EARLIER['src/kernel/proc.c'] }],
    ['nothing but a folder named as a copy', under('lab2 - Copy/', FLAT)],
    ['the same files twice', { ...under('usr/'), ...under('to send/', FLAT) }],
    ["macOS's twins", { ...SOLUTION, ...under('__MACOSX/', EARLIER), 'src/kernel/._proc.c': '\0\x05' }],
    ['a zip inside', { 'lab2.zip': zipOf(under('usr/')), ...EXTRAS }],
    ['a diff of the same changes', { ...SOLUTION, 'changes.diff': DIFF }],
    [
      'a diff for each file',
      mapped((name, contents) => [`${flatName(name)}.diff`, diffOf(basename, basename, { [name]: contents })]),
    ],
  ])('a solution with %s is laid whole', (_, files) => {
    const given = Object.fromEntries(Object.entries(files).filter(([, contents]) => contents !== undefined));
    const laid = lay(save(given));
    expect(changesOf(laid)).toEqual(SOLUTION);
    expect(laid.placed.map(({ to }) => to)).toEqual(Object.keys(SOLUTION));
  });
});

test.each([
  ["git's prefixes", DIFF],
  [
    'long prefixes',
    diffOf(
      (path) => `/home/me/src/clean/${path}`,
      (path) => `..\\lab 2\\minix_usr\\${path.replaceAll('/', '\\')}`,
    ),
  ],
  ['bare names', diffOf((path) => `${basename(path)}.orig`, basename)],
  ['a Markdown fence and CRLF', windows(`My changes:\n\`\`\`diff\n${DIFF}\`\`\`\nThanks\n`)],
  ['UTF-16', Buffer.from(`\ufeff${DIFF}`, 'utf16le')],
  [
    'notes, tests, pictures and deletions',
    [
      createTwoFilesPatch('a/README.md', 'b/README.md', 'old\n', 'new\n'),
      createTwoFilesPatch('a/test/main.c', 'b/test/main.c', 'int old;\n', TEST_PROGRAM),
      createTwoFilesPatch('a/src/mm/mm.h', '/dev/null', original('src/mm/mm.h'), ''),
      DIFF,
      'diff --git a/f1.png b/f1.png\nBinary files a/f1.png and b/f1.png differ\n',
    ].join(''),
  ],
  [
    'every file as a new one',
    Object.entries(under('usr/'))
      .map(([name, contents]) => createTwoFilesPatch('/dev/null', name, '', contents))
      .join(''),
  ],
])('a diff with %s is laid whole', (_, diff) => {
  expect(changesOf(lay(file('changes.txt', diff)))).toEqual(SOLUTION);
});

test('the list says where each file went, and why the others were left out', () => {
  const laid = lay(
    folder({ ...FLAT, ...EXTRAS, 'proc.c.bak': '', 'mm.h': original('src/mm/mm.h'), 'x.rar': '', 'y.h': 'int y;' }),
  );
  expect(laid.placed).toContainEqual({ from: 'table (2).c', to: 'src/fs/table.c' });
  expect(reasons(laid)).toEqual({
    'README.md': 'not a source file',
    'report.pdf': 'not a source file',
    'test/main.c': 'a program of its own, which --program can compile',
    'proc.c.bak': 'a backup copy',
    'mm.h': "the same as the course's",
    'x.rar': 'cannot unpack x.rar: it is cut off or damaged, or is not an archive',
    'y.h': "like none of the course's files, and no changed file uses it",
  });
  expect(describeSolution(laid)).toMatch(
    /table \(2\)\.c +-> \/usr\/src\/fs\/table\.c\n.*backup copy\):\n {2}proc\.c\.bak/s,
  );
});

test('new files of a flat solution go where they are looked for', () => {
  const { placed } = lay(
    folder({
      Makefile: MAKEFILE.replace('clock.o', 'clock.o teams.o'),
      'teams.c': '#include "a_long_name_for_it.h"\n',
      'A_LONG_NAME_FOR_IT.H': 'int teams;\n',
      'calls.h': '#include <lib.h>\n',
      'spin.c': `#include <calls.h>\n${TEST_PROGRAM}`,
    }),
  );
  expect(placed.map(({ to }) => to)).toEqual([
    'include/calls.h',
    'src/kernel/Makefile',
    'src/kernel/a_long_name_fo',
    'src/kernel/teams.c',
  ]);
});

test('Latin-2 keeps its bytes, and every line knows where it was written', () => {
  const contents = `/* \xb3\xb1ka */\n${original('src/kernel/proc.c')}`;
  const patch = file('more.patch', '@@ in src/kernel/proc.c\n@@ insert after includes\nint more;\n');
  const { tree, origins } = changeSources(COURSE, 'usr', {
    solution: folder({ 'k/proc.c': contents }),
    patches: [patch],
  });
  expect(text(tree.get('src/kernel/proc.c')).replace('int more;\n', '')).toBe(contents);
  expect(origins.get('src/kernel/proc.c').slice(5, 8)).toEqual([
    { file: 'k/proc.c', line: 6 },
    { file: patch, line: 3 },
    { file: 'k/proc.c', line: 7 },
  ]);
  expect(lay(file('x.diff', DIFF)).origins.get('src/mm/main.c').at(-1).file).toBe('x.diff');
});

test.each([
  [
    { ...under('v1/', EARLIER), ...under('v2/') },
    /src\/kernel\/proc.c: v1\/src.* and v2\/src.*name one of the folders v1\/ and v2\//,
  ],
  [{ ...SOLUTION, 'proc.c': EARLIER['src/kernel/proc.c'] }, 'two different versions of src/kernel/proc.c'],
  [
    { ...EARLIER, 'a/table.c': SOLUTION['src/mm/table.c'], 'b/table.c': OTHER_LAB['src/mm/table.c'] },
    'a/table.c and b/table.c',
  ],
  [
    {
      'table.c': `${original('src/mm/table.c').replace('"mm.h"', '"fs.h" PUBLIC com param').replace('do_own', 'x')}mm`,
    },
    'table.c could be src/fs/table.c or src/mm/table.c',
  ],
  [
    { 'x.diff': DIFF.replace(' #define PROC2', ' #define OTHER') },
    /x.diff:\d+: this hunk does not fit include\/minix\/com.h/,
  ],
  [{ 'x.diff': '3c3\n< old\n---\n> new\n' }, 'make it again with diff -u'],
  [EXTRAS, /changes none of the course's sources.*README.md/s],
  [{}, 'It holds no files'],
  [{ 'lab.zip': zipOf(SOLUTION).subarray(0, 300) }, /cannot unpack lab.zip: it is cut off/],
])('what is ambiguous or unusable is an error that names it (%#)', (files, message) => {
  expect(() => lay(folder(files))).toThrow(message);
});

describe('an archive or a link reaches nothing outside', () => {
  test('paths that climb are left out, and absolute ones stay inside', () => {
    const laid = lay(
      file('lab.zip', zipOf({ ...under('/usr/'), '../../src/kernel/out.c': 'x', 'include/../../out.h': 'x' })),
    );
    expect(changesOf(laid)).toEqual(SOLUTION);
    expect(Object.values(reasons(laid))).toEqual(Array(2).fill('its path leads out of the archive'));
  });

  test('an #include cannot send a file out of the sources', () => {
    const proc = `${original('src/kernel/proc.c')}#include "../../../etc/out.h"\n#include "/etc/out.h"\n`;
    expect(lay(folder({ 'proc.c': proc, 'out.h': 'x' })).placed).toEqual([{ from: 'proc.c', to: 'src/kernel/proc.c' }]);
  });

  test.skipIf(process.platform === 'win32')("a link to one of the host's files is not followed", () => {
    const path = folder(SOLUTION);
    symlinkSync(file('secret.h', 'secret'), join(path, 'include/secret.h'));
    symlinkSync('..', join(path, 'src/loop'));
    expect(changesOf(lay(path))).toEqual(SOLUTION);
  });

  test('the size limit counts what zips within zips unpack to', () => {
    const inner = zipOf({ 'zeros.c': new Uint8Array(4e6) });
    const zip = zipOf(Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`${n}.zip`, inner])));
    expect(() => lay(file('bomb.zip', zip))).toThrow('over the limit of 128 MB');
  });

  test('a changed byte is noticed', () => {
    const zip = Buffer.from(zipSync({ 'proc.c': bytes(SOLUTION['src/kernel/proc.c']) }, { level: 0 }));
    zip.write('X', zip.indexOf('int team'));
    expect(() => lay(file('lab.zip', zip))).toThrow('wrong checksum');
  });
});

test('changed files for stock are told from patches', () => {
  const stock = [
    folder(FLAT),
    file('lab.zip', zipOf(SOLUTION)),
    file(
      'x.diff',
      diffOf((path) => `minix_usr/${path}`),
    ),
  ];
  const others = ['patches', 'examples/round-robin.patch', folder(EXTRAS), 'no such file'];
  expect([...stock, ...others].filter(looksLikeStockSolution)).toEqual(stock);
  expect(() => changeSources(COURSE, 'usr', { patches: [stock[0]] })).toThrow('give it as --solution');
});

test('patch lays a solution without our patch, and --no-groups leaves ours out too', async () => {
  const cwd = scratchFolder();
  folderOf(COURSE, join(cwd, 'usr'));
  writeFileSync(join(cwd, 'lab.zip'), zipOf({ ...FLAT, ...EXTRAS }));
  const { status, stdout } = await cli(['patch', 'usr', '--solution', 'lab.zip', '--out', 'new'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/teams\.h +-> \/usr\/include\/minix\/teams\.h.*report\.pdf/s);
  expect(mapped((name, contents) => [name, text(contents)], Object.fromEntries(readFolder(join(cwd, 'new'))))).toEqual({
    ...WHOLE,
    ...SOLUTION,
  });
  expect(readdirSync(cwd)).toEqual(['lab.zip', 'new', 'usr']);

  writeFileSync(join(cwd, 'proc.c.patch'), '@@ append to file\nint mine;\n');
  const alone = await cli(['patch', 'usr', '--no-groups', '--patch', 'proc.c.patch', '--diff'], { cwd });
  expect(alone.stdout.match(/^\+[^+].*/gm)).toEqual([expect.stringContaining('NR_RS_LINES'), '+int mine;']);
});
