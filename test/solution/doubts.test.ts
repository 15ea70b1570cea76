// No file is dropped, and no rival version chosen, without a sentence that says so.
import { createTwoFilesPatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { describeSolution } from '../../src/solution/describe.ts';
import { readSolution } from '../../src/solution/files.ts';
import { laySolution } from '../../src/solution/lay.ts';
import { choosePatches } from '../../src/solution/patches.ts';
import { changeSources } from '../../src/solution/sources.ts';
import { PACKERS, tar, zip } from '../archive/pack.ts';
import { bytes, text } from '../patch/helpers.ts';
import { rootFiles } from '../support/disks.ts';
import { stockTree } from '../support/stock-trees.ts';
import {
  COURSE,
  changesOf,
  DIFF,
  diskOf,
  EARLIER,
  EXTRAS,
  FLAT,
  file,
  folder,
  grown,
  lay,
  mapped,
  original,
  reasons,
  SOLUTION,
  TEST_PROGRAM,
  under,
  WHOLE,
} from './sample.ts';

const PROC_H = 'src/kernel/proc.h';
const [OLD, NEW] = ['int first_try;', 'int corrected;'].map((more) => grown(PROC_H, more)[1]);
const asFiles = (tree) => mapped((name, contents) => [name, text(contents)], Object.fromEntries(tree));

function expectSound(laid) {
  expect(changesOf(laid)).toEqual(SOLUTION);
  expect(laid.doubts).toEqual([]);
}

test.each(Object.entries(PACKERS))('a solution in %s is laid whole, and raises no doubt', async (name, pack) => {
  expectSound(lay(file(name, await pack({ ...under('lab 2/minix_usr/'), ...EXTRAS }))));
});

describe('a whole disk', () => {
  const BUILT = { 'src/kernel/proc.o': '\x01\x03\0', 'src/kernel/kernel': '\x01\x03\0', 'ast/spin.c': TEST_PROGRAM };
  const ON_FLOPPY = Object.entries(under('lab/')).map(([path, contents]) => ({ path, bytes: bytes(contents) }));
  const DISK = diskOf({ ...WHOLE, ...SOLUTION, ...BUILT });

  test.each([
    ['alone', () => file('minix.img', DISK)],
    ['without an ending', () => file('minix203', DISK)],
    ['in a compressed tar, beside notes', () => file('lab.tgz', PACKERS['lab.tar.gz']({ 'a.img': DISK, ...EXTRAS }))],
    ['beside the same files', () => folder({ 'minix.img': DISK, ...FLAT })],
    ['as a floppy with just the changed files', () => file('fd.img', rootFiles(ON_FLOPPY))],
  ])("%s is compared with the course's", (_, save) => expectSound(lay(save())));

  test('gives way to files that were handed in beside it', () => {
    const laid = lay(folder({ 'minix.img': diskOf({ ...WHOLE, ...EARLIER }), ...FLAT }));
    expect(changesOf(laid)).toEqual(SOLUTION);
    expect(laid.doubts).toEqual([
      'minix.img/usr/src/kernel/proc.c was left out: on the disk, and the files beside it were taken instead.',
    ]);
  });

  test('may hold another version outside its sources', () => {
    const { doubts } = lay(file('minix.img', diskOf({ ...WHOLE, ...SOLUTION, 'ast/proc.h': NEW })));
    expect(doubts).toEqual(['usr/ast/proc.h was left out: on the disk, but outside its sources.']);
  });

  test.each([
    ['minix.img', diskOf(WHOLE), "changes none of the course's sources"],
    ['minix.img', DISK.subarray(0, DISK.length / 2), /minix.img .*is cut off/],
    ['minix.qcow2', 'QFI\xfb', 'qemu-img convert'],
  ])('that is of no use is refused (%#)', (name, disk, message) => {
    expect(() => lay(file(name, disk))).toThrow(message);
  });
});

describe.each([
  ['among the sources', 'src/kernel/', SOLUTION],
  ['in a flat folder', '', FLAT],
])('proc.h %s', (_, at, others) => {
  const withRival = (name, first) => lay(folder({ ...others, [`${at}proc.h`]: first, [at + name]: NEW }));

  test.each(['proc (1).h', 'proc-1.h', 'proc_final.h', 'proc_v2.h'])('gives way to %s, and says so', (name) => {
    for (const first of [OLD, original(PROC_H)]) {
      const laid = withRival(name, first);
      expect(changesOf(laid)).toEqual({ ...SOLUTION, [PROC_H]: NEW });
      expect(laid.doubts).toEqual([`${at}proc.h was left out: another version of ${at}${name}.`]);
      expect(describeSolution(laid)).toContain(`Check this: ${laid.doubts[0]}`);
    }
  });

  test.each(['proc2.h', 'newproc.h', 'final.h', 'proc - Copy.h', 'proc.h.new', 'proc_old.h'])(
    'is taken before %s, and says so',
    (name) => {
      const laid = withRival(name, OLD);
      expect(changesOf(laid)[PROC_H]).toBe(OLD);
      expect(laid.doubts).toEqual([expect.stringContaining(at + name)]);
    },
  );

  test('raises no doubt beside a copy of itself', () => expect(withRival('proc (1).h', NEW).doubts).toEqual([]));
});

test.each([
  ['a second upload of an archive', { 'lab.zip': zip({ 'proc.h': OLD }), 'lab-1.zip': zip({ 'proc.h': NEW }) }],
  ['a file beside its archive', { 'lab.zip': zip({ [PROC_H]: OLD }), 'proc.h': NEW }],
  [
    'a file that was added to a tar again',
    { 'lab.tar': tar([OLD, NEW].map((contents) => ({ name: 'proc.h', contents }))) },
  ],
  ['a folder beside one named as old', { 'old/proc.h': OLD, 'lab/proc.h': NEW }],
  [
    'a file beside a diff that disagrees',
    { 'proc.h': NEW, 'a.diff': createTwoFilesPatch(PROC_H, PROC_H, original(PROC_H), OLD) },
  ],
])('%s is the later version, and says so', (_, files) => {
  const laid = lay(folder(files));
  expect(changesOf(laid)).toEqual({ [PROC_H]: NEW });
  expect(laid.doubts).toEqual([expect.stringMatching(/proc\.h was left out/)]);
});

test('a new header that began as a copy raises no doubt once it is included', () => {
  const proc = grown('src/kernel/proc.c', '#include "proc2.h"')[1];
  expect(lay(folder({ 'src/kernel/proc.c': proc, 'src/kernel/proc2.h': NEW })).doubts).toEqual([]);
});

test('a project folder takes each file at its own path, and names the copies beside it', () => {
  const project = { 'minix-sched.yaml': '', [PROC_H]: OLD };
  const described = (files) => describeSolution(changeSources(COURSE, 'usr', { solution: folder(files) }).solution);
  expect(described(project)).toBe(`Changed: ${PROC_H}`);
  expect(described({ ...project, 'src/kernel/proc (1).h': NEW })).toMatch(/Check this: src\/kernel\/proc \(1\)\.h was/);
  expect(described({ ...project, 'src/kernel/proc-1.h': NEW })).toMatch(/Check this: src\/kernel\/proc-1\.h is like/);
});

test.each([
  ['more.7z', 'not an archive'],
  ['queue.c', 'int enqueue_team;\n'],
  ['proc.h.docx', 'PK'],
  ['proc.h.bak', NEW],
  ['.proc.h', NEW],
  ['proc.h', '\0\0\0\0'],
  ['notes.txt', DIFF],
  ['empty.patch', ''],
])('%s is left out, but may have been work', (name, contents) => {
  const laid = lay(folder({ ...FLAT, [name]: contents }));
  expect(changesOf(laid)).toEqual(SOLUTION);
  expect(laid.doubts).toEqual([expect.stringContaining(`${name} was left out: `)]);
});

test("another lab's two-line proto.h is not laid over a command's", () => {
  const prototypes = (...names) => names.map((name) => `_PROTOTYPE(void ${name}, (int size));\n`).join('');
  const course = new Map(COURSE).set('src/commands/talk/proto.h', bytes(prototypes('ring', 'answer')));
  const laid = laySolution(course, folder({ ...SOLUTION, 'lab1/proto.h': prototypes('do_count', 'do_sum') }));
  expect(laid.placed.map(({ to }) => to)).toEqual(Object.keys(SOLUTION));
  expect(reasons(laid)).toEqual({ 'lab1/proto.h': "like none of the course's files, and no changed file uses it" });
});

test('a header that includes itself from ever deeper folders is refused', () => {
  const proc = grown('src/kernel/proc.c', '#include "deep.h"')[1];
  expect(() => lay(folder({ 'proc.c': proc, 'deep.h': '#include "x/deep.h"\n' }))).toThrow('over 1000 new files');
});

describe('another version of MINIX', () => {
  test.each(['2.0.0', '2.0.2', '2.0.4'])('a tree of %s names both versions', (version) => {
    const [doubt] = lay(folder(asFiles(stockTree(version)))).doubts;
    expect(doubt).toBe(`include/minix/config.h is from MINIX ${version}, and the course has 2.0.3.`);
  });

  test('its further makefiles are new files, however alike all makefiles are', () => {
    const makefile = (name) => `${name}: ${[...'abcdefghijklmnopqrstuvwxyz'].join(' ')}\n`;
    const course = new Map(COURSE);
    for (const name of ['one', 'two']) course.set(`src/lib/${name}/Makefile`, bytes(makefile(name)));
    const { placed } = laySolution(course, folder({ ...SOLUTION, 'src/lib/regex/Makefile': makefile('regex') }));
    expect(placed).toContainEqual({ from: 'src/lib/regex/Makefile', to: 'src/lib/regex/Makefile' });
  });

  test('one file gives its version away by the names in it, and a refusal says so too', () => {
    const files = { [PROC_H]: stockTree('2.0.2').get(PROC_H) };
    const sentence = `${PROC_H} is from MINIX 2.0.0 or 2.0.2, and the course has 2.0.3.`;
    expect(lay(folder(files)).doubts).toEqual([sentence]);
    expect(() => lay(folder({ ...files, 'x.diff': '3c3\n< old\n---\n> new\n' }))).toThrow(sentence);
  });

  test('our own patch, which fits every version, is not taken for another', () => {
    expect(lay(folder(asFiles(changeSources(COURSE, 'usr', {}).tree))).doubts).toEqual([]);
  });

  test("a solution for another processor is named, and not only the course's disk", () => {
    const small = original('include/minix/config.h').replace('_WORD_SIZE\t4', '_WORD_SIZE\t2');
    const solution = file('lab.zip', zip({ 'config.h': small }));
    expect(() => changeSources(COURSE, 'usr', { solution })).toThrow(`usr with ${solution} is not for the i386`);
  });

  test("MINIX 3's table is never laid over ours", () => {
    const files = { 'servers/pm/table.c': SOLUTION['src/mm/table.c'] };
    expect(() => lay(folder(files))).toThrow('written for MINIX 3, and the course has 2.0.3');
  });
});

describe('of patches for Minnow', () => {
  const step = (...lines) => `@@ append to file\n${lines.join('\n')}\n`;
  const chosen = (files) => choosePatches(readSolution(folder(files)));

  test('a later upload is taken under its own name, and says so', () => {
    const { patches, doubts } = chosen({ 'proc.c.patch': step('int old;'), 'proc.c-1.patch': step('int right;') });
    expect(patches.map((patch) => [patch.name, text(patch.bytes)])).toEqual([['proc.c.patch', step('int right;')]]);
    expect(doubts).toEqual(['proc.c.patch was left out: another version of proc.c-1.patch.']);
  });

  test('two that look alike are both applied, and named', () => {
    const { patches, doubts } = chosen({
      'a/proc.c.patch': step('int a;', 'int b;'),
      'b/proc.c.patch': step('int a;'),
    });
    expect(patches).toHaveLength(2);
    expect(doubts).toEqual(['a/proc.c.patch and b/proc.c.patch look like two versions of one patch.']);
  });

  test('notes and test programs raise no doubt, and a loose source does', () => {
    const files = { 'proc.c.patch': step('int a;'), 'README.md': '# Lab\n', 'spin.c': TEST_PROGRAM };
    expect(chosen(files).doubts).toEqual([]);
    expect(chosen({ ...files, 'queue.c': 'int q;' }).doubts).toEqual([expect.stringContaining('queue.c was left out')]);
  });
});
