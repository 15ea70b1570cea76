import { execFileSync } from 'node:child_process';
import { readdirSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { entriesIn, listEntries, readEntries } from '../../src/archive/entries.ts';
import { readMembers } from '../../src/archive/seven-zip.ts';
import { newWindow, serve } from '../../src/archive/window.ts';
import { readSolution } from '../../src/solution/files.ts';
import { inTime } from '../../src/solution/time-limit.ts';
import { bytes, text } from '../patch/helpers.ts';
import { COURSE, file, folder, reasons, SOLUTION } from '../solution/sample.ts';
import { cli } from '../support/cli.ts';
import { pattern } from '../support/disks.ts';
import { tool } from '../support/tools.ts';
import { PACKERS, rar4, rar5, sevenZip, tar, unicodePath, zip } from './pack.ts';

/** Each file's contents, or why it cannot be read. */
function unpacked(name, archive) {
  const entries = listEntries(file(name, archive), name);
  const read = (entry) => entry.refused ?? text(readEntries([entry], name)[0]);
  return Object.fromEntries(entries.map((entry) => [entry.name, read(entry)]));
}

const FILES = { 'first.c': 'one', 'Żółć/empty': '', [`${'long name '.repeat(12)}.h`]: 'two'.repeat(300) };

describe.each(Object.entries(PACKERS))('%s', (name, pack) => {
  test('gives every file, whatever the archive is called', async () => {
    expect(unpacked('upload', await pack(FILES))).toEqual(FILES);
  });

  test('is refused when it is cut off', async () => {
    const whole = await pack({ 'a.c': pattern(4000) });
    expect(() => unpacked(name, whole.subarray(0, whole.length / 2))).toThrow(`cannot unpack ${name}: it is cut off`);
  });
});

test.each(['lab.zip', 'lab.tar.gz', 'lab.7z'])(
  '%s may be larger than the window that it is read through',
  async (name) => {
    const files = { 'a.c': text(pattern(600_000)), 'b.c': 'last' };
    expect(unpacked(name, await PACKERS[name](files))).toEqual(files);
  },
);

test.skipIf(!tool('git')).each(['zip', 'tar.gz'])('what git packs as %s is read', (format) => {
  const git = (...args) => execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@b', ...args], { cwd });
  const cwd = folder(FILES);
  for (const command of ['init -q', 'add .', 'commit -qm first']) git(...command.split(' '));
  expect(unpacked('download', git('archive', `--format=${format}`, 'HEAD'))).toEqual(FILES);
});

test("a tar's links and folders do not shift the files behind them", () => {
  const members = [
    { name: 'a.c', contents: 'first' },
    { name: 'soft.c', type: '2', link: 'a.c' },
    { name: 'hard.c', type: '1', link: 'a.c' },
    { name: 'folder/', type: '5' },
    { name: 'a\n\nPath = b', contents: 'odd' },
    { name: 'z.c', contents: 'last' },
  ];
  const link = 'a link within an archive';
  expect(unpacked('lab.tar', tar(members))).toEqual({
    'a.c': 'first',
    'soft.c': link,
    'hard.c': link,
    'a__Path = b': 'odd',
    'z.c': 'last',
  });
});

test('a tar whose files do not add up to its list is not cut into pieces', async () => {
  const archive = tar({ 'a.c': 'first', 'z.c': 'last' });
  const source = { size: archive.length, read: (start, length) => archive.subarray(start, start + length) };
  const read = (offset) => readMembers(source, 'tar', [{ offset, size: 4, rowSize: offset + 4 }]);
  expect((await read(5)).map(text)).toEqual(['last']);
  await expect(read(0)).rejects.toThrow('other sizes than it lists');
});

test('padding after an archive, and a file that a rar keeps as a copy of another, are no damage', () => {
  const padded = (archive) => Buffer.concat([archive, Buffer.alloc(900)]);
  expect(unpacked('lab.tgz', padded(gzipSync(tar(FILES))))).toEqual(FILES);
  expect(unpacked('lab.zip', padded(zip(FILES)))).toEqual(FILES);
  const twins = [
    { name: 'a.c', contents: 'same' },
    { name: 'b.c', contents: 'same', copyOf: 'a.c' },
  ];
  expect(unpacked('lab.rar', rar5(twins))).toEqual({ 'a.c': 'same', 'b.c': 'same' });
});

test.each([
  ['lab.zip', () => sevenZip(FILES, '-tzip', '-pword'), 'it is encrypted'],
  ['lab.7z', () => sevenZip(FILES, '-t7z', '-pword'), 'it is encrypted'],
  ['names.7z', () => sevenZip(FILES, '-t7z', '-pword', '-mhe'), 'it is encrypted'],
  ['lab.part2.rar', () => rar4(FILES, { flags: 1 }), 'it is one of several volumes'],
  ['lab.rar', () => bytes(text(rar5(FILES)).replace('one', 'ONE')), 'it is cut off or damaged (CRC Failed)'],
  ['page.7z', () => '<html>Sign in</html>', 'it is cut off or damaged, or is not an archive'],
])('%s is refused with its cause', async (name, make, cause) => {
  const archive = await make();
  expect(() => unpacked(name, archive)).toThrow(`cannot unpack ${name}: ${cause}`);
});

describe('names', () => {
  const namesIn = (members, pack = zip) => Object.keys(unpacked('lab', pack(members)));

  test.each([
    ['UTF-8 without its flag', Buffer.from('Łukasz Żółć'), 'Łukasz Żółć'],
    ["macOS's separate accents", Buffer.from('Gęś'.normalize('NFD')), 'Gęś'],
    ["Polish Windows's CP852", bytes('\x9dukasz \xbd\xa2\x88\x86'), 'Łukasz Żółć'],
    ['CP852 with one such letter', bytes('Pawe\x88 Nowak'), 'Paweł Nowak'],
    ['CP852 in Czech', bytes('Dvo\xfd\xa0k'), 'Dvořák'],
    ['CP437 in German', bytes('J\x81rgen Gro\xe1'), 'Jürgen Groß'],
    ['CP437 in Spanish', bytes('Jos\x82 Mu\xa4oz'), 'José Muñoz'],
    ['CP437 in Swedish', bytes('H\x86kan'), 'Håkan'],
    ['CP437 in French', bytes('H\x82l\x8ane'), 'Hélène'],
    ['Windows-1250', bytes('\x8cwi\xb9tek Micha\xb3'), 'Świątek Michał'],
    ['backslashes', bytes('lab\\src\\proc.c'), 'lab/src/proc.c'],
  ])('are read from %s', (_, name, meant) => {
    expect(namesIn([{ name }])).toEqual([meant]);
  });

  test('are read from Latin-2 in a tar', () => {
    expect(namesIn([{ name: bytes('\xa6wi\xb1tek Micha\xb3') }], tar)).toEqual(['Świątek Michał']);
  });

  test("are taken from a zip's Unicode field, unless that belongs to another name", () => {
    const members = [
      { name: '__.c', extra: unicodePath('__.c', '日本.c') },
      { name: 'renamed.c', extra: unicodePath('__.c', '日本.c') },
    ];
    expect(namesIn(members)).toEqual(['日本.c', 'renamed.c']);
  });
});

describe('limits', () => {
  test('a compressed file is measured before it is kept', () => {
    const entry = { name: 'zeros.gz', place: { bytes: gzipSync(Buffer.alloc(3 * 2 ** 20)) } };
    expect(entriesIn(entry, 'zeros.gz', 3 * 2 ** 20)).toMatchObject([{ name: 'zeros', size: 3 * 2 ** 20 }]);
    expect(() => entriesIn(entry, 'zeros.gz', 2 * 2 ** 20)).toThrow('over the limit of 2 MB, unpacked');
  });

  test('a file that is larger than its zip says is damage', () => {
    const lying = zip([{ name: 'proc.c', contents: Buffer.alloc(1e6), size: 10 }]);
    expect(() => unpacked('lab.zip', lying)).toThrow('cut off or damaged');
  });

  test('sizes and numbers over the limit are refused unread', () => {
    const read = (members) => () => readSolution(file('lab.zip', zip(members)), 'lab.zip');
    const claims = (count, size, ending) => Array.from({ length: count }, (_, n) => ({ name: n + ending, size }));
    expect(read(claims(40, 4e6, '.c'))).toThrow('lab.zip is over the limit of 128 MB');
    expect(read(claims(1, 2 ** 30 + 1, '.img'))).toThrow('lab.zip is over the limit of 1024 MB');
    const many = claims(20_001, 0, '.c').map((entry) => ({ ...entry, place: { bytes: bytes('') } }));
    expect(() => readSolution(many)).toThrow('over the limit of 20000 files');
  });

  test('archives within archives count together, in memory and in depth', () => {
    const inner = zip([{ name: 'lab.img', size: 2 ** 30 }, { name: 'a.c' }]);
    expect(reasons(readSolution(folder({ 'lab.zip': inner })))).toEqual({
      'lab.zip/lab.img': 'with the archives around it, over the limit of 1024 MB',
    });
    const nested = (depth) => zip(depth === 0 ? { 'a.c': 'int a;' } : { 'in.zip': nested(depth - 1) });
    expect(readSolution(file('lab.zip', nested(3))).files).toHaveLength(1);
    expect(readSolution(file('lab.zip', nested(4))).doubts).toEqual([expect.stringMatching(/within too many others/)]);
  });

  test('a large file or a long path is left out, and named', () => {
    const path = folder({ 'lab.tar': tar({ [`${'x'.repeat(2000)}.c`]: '' }), 'dump.c': '' });
    truncateSync(join(path, 'dump.c'), 5e6);
    expect(readSolution(path).doubts).toEqual([
      'dump.c was left out: too large for a source file.',
      `lab.tar/${'x'.repeat(100)} was left out: its path is too long.`,
    ]);
  });

  test('lines count too, but a long log is merely left out', () => {
    const read = (...files) =>
      readSolution(files.map(([name, lines]) => ({ name, size: lines, place: { bytes: Buffer.alloc(lines, '\n') } })));
    expect(read(['run.log', 3e6], ['proc.c', 2e5], ['clock.c', 2e5 + 1]).doubts).toEqual([
      'clock.c was left out: too large for a source file.',
    ]);
    expect(() => read(...Array.from({ length: 11 }, (_, n) => [`${n}.c`, 2e5]))).toThrow('limit of 2000000 lines');
  });

  test('laying that does not end is stopped', () => {
    const endless = () => /(a+)+$/.test(`${'a'.repeat(99)}b`);
    expect(() => inTime('lab.zip', endless, 0.01)).toThrow('lab.zip takes more than 0.01 seconds');
  });

  test('a thread that never answers is given up', () => {
    expect(serve(newWindow(), () => 0, 0.01)).toBe(false);
  });
});

test('no archive writes outside its place', async () => {
  const top = folder(Object.fromEntries([...COURSE].map(([path, contents]) => [`home/usr/${path}`, contents])));
  const climbing = ['../out.h', 'include/../../../out.h', '..\\out.h', join(top, 'out.h')];
  const members = [
    ...Object.entries(SOLUTION).map(([name, contents]) => ({ name, contents })),
    ...climbing.map((name) => ({ name, contents: 'int out;' })),
    { name: 'away', type: '2', link: top, mode: 0o120777 },
    { name: 'away/out.h', contents: 'int out;' },
  ];
  const all = zip({ 'a.zip': zip(members), 'b.tar': tar(members), 'c.rar': rar4(members), 'd.rar': rar5(members) });
  const solution = file('lab.zip', all);
  const listing = () => readdirSync(top, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  const before = listing();
  const cwd = join(top, 'home');
  const { status, stdout } = await cli(['patch', 'usr', '--solution', solution, '--out', 'new'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Check this: .*out\.h.* were left out: its path leads out of the archive/);
  expect(listing().filter((name) => !name.startsWith('home/new'))).toEqual(before);
  expect(listing().filter((name) => name.endsWith('out.h'))).toEqual([]);
  expect(readdirSync(dirname(solution))).toEqual(['lab.zip']);
});
