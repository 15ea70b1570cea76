import { createTwoFilesPatch } from 'diff';
import { expect, test } from 'vitest';
import { applyPatches } from '../../src/patch/apply.ts';
import { clang, folderOf } from './compiler.ts';
import { patched, patchOf, text, treeOf } from './helpers.ts';

const BASE = '#include "a.h"\nint one;\nint two;\nvoid f(void)\n{\n\tone = 1;\n}\nint three;\n';
const PLACES = '@@ insert after includes\nint first;\n@@ replace body of f\n\ttwo = 2;\n';
const PATCHED = patched(BASE, PLACES);
const diffOf = (before, from, to, name = 'a/src/a.c') =>
  createTwoFilesPatch(name, name, before, before.replace(from, to));

test.each([
  ['the base', BASE],
  ['the patched text', PATCHED],
  ['the patched text with #line', patched(BASE, PLACES, { lineDirectives: true })],
])('a diff against %s goes on top of other patches', (_, version) => {
  const diff = diffOf(version, 'int one;\n', 'long one;\nint more;\n');
  expect(patched(BASE, [PLACES, diff])).toBe(PATCHED.replace('int one;\n', 'long one;\nint more;\n'));
});

test('a diff of lines that an earlier patch replaced is refused', () => {
  expect(() => patched(BASE, [PLACES, diffOf(BASE, 'one = 1', 'one = 5')])).toThrow('already changed src/a.c:6');
  expect(() => patched(BASE, [PLACES, diffOf(BASE, '\tone = 1', '\tg();\n\tone = 1')])).toThrow(
    'already changed src/a.c:6',
  );
});

test('the same diff twice is refused', () => {
  const diff = diffOf(BASE, 'int one;\n', 'int one;\nint more;\n');
  expect(() => patched(BASE, [diff, diff])).toThrow('already has the changes');
});

test('a diff follows the line ends of the file, and finds lines that have moved', () => {
  const moved = `/* \xb1 */\n\n${BASE}`.replaceAll('\n', '\r\n');
  expect(patched(moved, diffOf(BASE, 'two', '\xea'))).toBe(moved.replace('two', '\xea'));
});

test('blank lines after a diff are ignored', () => {
  expect(patched(BASE, `${diffOf(BASE, 'two', 'six')}  \n\n`)).toContain('int six;');
});

test('a diff may extend a last line that has no line end', () => {
  expect(patched('int a;', diffOf('int a;', ';', ';\nint b;\n'))).toBe('int a;\nint b;\n');
});

test.each(['a.c', 'b/images/minnow/src/a.c', 'C:\\work\\src\\a.c'])('a diff may call the file %s', (name) => {
  expect(patched(BASE, diffOf(BASE, 'two', 'six', name))).toContain('int six;');
});

test('a mail from git format-patch creates, edits and deletes files', () => {
  const mail = [
    'From 0123 Mon Sep 17 00:00:00 2001\nSubject: [PATCH] Try\n\n---\n src/a.c | 2 +-\n',
    'diff --git a/x/src/new.c b/x/src/new.c\nnew file mode 100644\n--- /dev/null\n+++ b/x/src/new.c\n@@ -0,0 +1 @@\n+new',
    'diff --git a/src/old.c b/src/old.c\ndeleted file mode 100644\n--- a/src/old.c\n+++ /dev/null\n@@ -1 +0,0 @@\n-old',
    'diff --git a/src/a.c b/src/a.c\n--- a/src/a.c\n+++ b/src/a.c\n@@ -1 +1 @@\n-a\n+b\n-- \n2.39.5\n\n',
  ].join('\n');
  const { tree } = applyPatches(treeOf({ 'src/a.c': 'a\n', 'src/old.c': 'old\n' }), [patchOf(mail)]);
  expect([...tree].map(([path, contents]) => [path, text(contents)])).toEqual([
    ['src/a.c', 'b\n'],
    ['src/new.c', 'new\n'],
  ]);
});

test.each([
  [diffOf('int x;\n', 'x', 'y'), 'a.c.patch:5: this hunk does not fit src/a.c'],
  [diffOf(BASE, 'two', 'six', 'b.c'), 'there is no file b.c'],
  [diffOf(BASE, 'two', 'six').slice(0, -12), 'a.c.patch is a damaged unified diff'],
  ['--- /dev/null\n+++ b/src/../../x\n@@ -0,0 +1 @@\n+x\n', 'is not below src/ or include/'],
  ['--- /dev/null\n+++ b/src/a.c\n@@ -0,0 +1 @@\n+x\n', 'the diff creates src/a.c, which exists already'],
])('a diff that cannot apply is refused: %#', (diff, message) => {
  expect(() => patched(BASE, diff)).toThrow(message);
});

test("the compiler reports each error at its own file's own line", () => {
  const source = [
    '#include "a.h"\n/* one\n   two */\n#define M 1 + \\\n 2\n#if 0\nint skipped;\n#endif\nint x = at_9;',
    '#define N 1\nvoid f(void)\n{\n\tat_13++;\n}\nint y = N;\n',
  ].join('\n');
  const hunks = source
    .replace('   two', '   more\n   two')
    .replace(' 2\n', ' 3 + \\\n 2\n')
    .replace('int skipped;', 'int skipped;\nint too;')
    .replace('\tat_13', '\tin_diff++;\n\tat_13');
  const diff = createTwoFilesPatch('a.c', 'a.c', source, hunks);
  const patches = [
    patchOf(diff, 'my.diff'),
    patchOf('Text.\n@@ insert at end of f\n\n\tin_places++;\n@@ set define N in_define\n', 'za\u017c "x"\\a.c.patch'),
  ];
  const { tree } = applyPatches(treeOf({ 'src/a.c': source, 'src/a.h': '' }), patches, { lineDirectives: true });
  const report = Buffer.from(clang(folderOf(tree), '-fsyntax-only', 'src/a.c').stderr, 'latin1').toString();
  expect([...report.matchAll(/^(.*:\d+):\d+: (?:error|note: expanded)/gm)].map((match) => match[1])).toEqual([
    'src/a.c:9',
    `my.diff:${diff.split('\n').indexOf('+\tin_diff++;') + 1}`,
    'src/a.c:13',
    'za\u017c "x"\\a.c.patch:4',
    'src/a.c:15',
    'za\u017c "x"\\a.c.patch:5',
  ]);
});

test.each([1, 4, 8])('a diff whose tabs became %i spaces applies, and the file keeps its own tabs', (width) => {
  const diff = createTwoFilesPatch(
    'a.c',
    'a.c',
    BASE,
    BASE.replace('}\n', '\ttwo = 2;\n}\n'),
    '2024-01-02 10:00',
    '2024-01-02 11:00',
  );
  const spaces = ' '.repeat(width);
  expect(patched(BASE, diff.replaceAll('\t', spaces))).toBe(BASE.replace('}\n', `${spaces}two = 2;\n}\n`));
});

test('a command that such a diff adds to a makefile gets its tab back', () => {
  const before = 'all:\n\tcc a.c\n';
  const diff = diffOf(before, /$/, '\tcc b.c\n', 'src/Makefile').replaceAll('\t', '    ');
  const { tree } = applyPatches(treeOf({ 'src/Makefile': before }), [patchOf(diff)]);
  expect(text(tree.get('src/Makefile'))).toBe(`${before}\tcc b.c\n`);
});

test('a bare name that fits several files means the one that has the lines', () => {
  const files = treeOf({ 'src/mm/a.c': 'int other;\n', 'src/fs/a.c': BASE });
  const { changes } = applyPatches(files, [patchOf(diffOf(BASE, 'two', 'six', 'a.c'))]);
  expect(changes.map(({ path }) => path)).toEqual(['src/fs/a.c']);
});

const fenced = (body, language = '', fence = '```') => `${fence}${language}\n${body}${fence}\n`;
const [FIRST, SECOND] = PLACES.split(/(?=@@ replace)/);

test.each([
  ['a fence', fenced(PLACES, 'c')],
  ['tildes', fenced(PLACES, '', '~~~~')],
  ['a closing fence alone', `${PLACES}\`\`\``],
  ['prose', `Here's the patch:\n\n${fenced(PLACES, 'c')}\nThat's all {really}. Run:\n${fenced('make /*\n', 'sh')}`],
  ['a fence for each place', `${fenced(FIRST)}Then replace f:\n${fenced(SECOND, 'c')}Done.\n`],
  ['fences below the headings', PLACES.replace(/^[^@].*\n/gm, (line) => fenced(line, 'c'))],
  ['a list item', `1. Apply:\n\n${fenced(PLACES, 'c').replace(/^(?=.)/gm, '   ')}2. Boot.\n`],
])('Markdown with %s stays out of the C', (_, markdown) => {
  expect(patched(BASE, markdown)).toBe(PATCHED);
});

test('a fenced diff applies, lines keep their numbers, and backquotes in a comment are C', () => {
  const diff = diffOf(BASE, 'two', 'six');
  expect(patched(BASE, `Try:\n${fenced(diff, 'diff')}- it works\n+ really\n`)).toBe(BASE.replace('two', 'six'));
  expect(() => patched(BASE, `${fenced(FIRST)}\n${fenced('@@ replace body of g\n')}`)).toThrow('a.c.patch:7:');
  const comment = `/*\n${fenced('example\n')}*/\nint last;\n`;
  expect(patched(BASE, `@@ append to file\n${comment}`)).toBe(BASE + comment);
});
