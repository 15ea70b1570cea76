import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Builder } from '../../src/build/builder.ts';
import { baseSources } from '../../src/build/sources.ts';
import { openDisk } from '../../src/guest/open.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';

const SECRET = 'the_answers_are_here';
const SCRIPT = 'SECTIONS { .text : { *(.text* .data* .rodata*) } }';

function hostFile(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

/** Links the sources among these files. Gives the result as text, or the error. */
async function build(files, options = {}) {
  const tree = new Map(
    Object.entries({ 'src/a.ld': SCRIPT, ...files }).map(([path, text]) => [path, Buffer.from(text)]),
  );
  return Builder.use(tree, options, async (builder) => {
    const objects = await builder.compile(builder.sourcesIn('src'));
    return Buffer.from(await builder.link({ name: 'a', script: 'src/a.ld', objects, format: 'flat' })).toString();
  }).catch((error) => `${error.name}: ${error.message}`);
}

describe.skipIf(process.platform === 'win32')('a file outside the tree', () => {
  test.each([
    ['#include', 'a.c', '#include "PATH"'],
    ['#include with <>', 'a.c', '#include <PATH>'],
    ['#include with ..', 'a.c', `#include "${'../'.repeat(20)}PATH"`],
    ['a digraph, a comment and a split line', 'a.c', '%: /* */ inc\\\nlude "PATH"'],
    ['#import', 'a.c', '#import "PATH"'],
    ['#include_next', 'a.c', '#include_next "PATH"'],
    ['a macro', 'a.c', '#define NAME "PATH"\n#include NAME'],
    ['#embed', 'a.c', 'char a[] = {\n#embed "PATH"\n};'],
    ['a pragma', 'a.c', '#pragma GCC dependency "PATH"'],
    ['#include in assembly', 'a.S', '#include "PATH"'],
    ['.incbin', 'a.S', '.incbin "PATH"'],
    ['.include', 'a.S', '.include "PATH"'],
    ['.incbin in pieces of C', 'a.c', '__asm__(".inc" "bin \\"PATH\\"");'],
    ['.incbin in a function', 'a.c', 'void f(void) { __asm__(".INCBIN \\"PATH\\""); }'],
    ["an assembler's macro", 'a.S', '.macro take end\n.inc\\end "PATH"\n.endm\ntake bin'],
  ])('cannot be reached by %s', async (_, name, text) => {
    const result = await build({ [`src/${name}`]: text.replace('PATH', hostFile('secret.h', SECRET)) });
    expect(result).toMatch(/^BuildError: .*(not found|could not find)/is);
    expect(result).not.toContain(SECRET);
  });

  test('is not seen by __has_include, nor linked by a pragma', async () => {
    const path = hostFile('secret.h', SECRET);
    const text = `#pragma comment(lib, "${path}")
      #if __has_include("${path}") || __has_embed("${path}") || !__has_include("b.h")
      #error wrong
      #endif
      char a[] = "unseen";`;
    expect(await build({ 'src/a.c': text, 'src/b.h': '' })).toBe('unseen\0');
  });

  test.each(['INCLUDE "PATH"', 'INPUT("PATH")', 'GROUP("PATH")'])(
    'cannot be named by the linker script %s',
    async (text) => {
      const script = text.replace('PATH', hostFile('secret.h', SECRET));
      expect(await build({ 'src/a.c': 'int a;', 'src/a.ld': script })).toMatch(/may not name other files$/);
    },
  );

  test('cannot be made by a patch, or by a name in the tree', async () => {
    const patch = hostFile('new.diff', '--- /dev/null\n+++ b/src/../../new.c\n@@ -0,0 +1 @@\n+int a;\n');
    await expect(buildImage({ patches: [patch] })).rejects.toThrow('is not below src/ or include/');
    expect(await build({ 'src/../../new.c': 'int a;' })).toContain('cannot be the name of a file');
  });
});

test.each([
  ['a.c', '%: /* */ inc\\\nlude "b.h"', 'char a[] = "inside";'],
  ['a.c', 'char a[] = {\n#embed "b.h"\n};', 'inside'],
  ['a.c', '__asm__(".incbin \\"src/b.h\\"");', 'inside'],
  ['a.S', 'a: .incbin "b.h"', 'inside'],
  ['a.S', '.include "b.h"\nsay ins', '.macro say start\n.ascii "\\start\\()ide"\n.endm'],
])('the tree itself can be read: %s: %j', async (name, text, header) => {
  expect(await build({ [`src/${name}`]: text, 'src/b.h': header })).toMatch(/^inside/);
});

test('16-bit code stays 16-bit on its way through assembly', async () => {
  const [sizePrefix] = await build({ 'src/a.c': '__asm__(""); void f(void) {}' }, { flags: ['-m16'] });
  expect(sizePrefix).toBe('\x66');
});

describe.skipIf(process.platform !== 'linux')('a tool is stopped', () => {
  const doubling = (first, name = 'A') =>
    Array.from({ length: 40 }, (_, n) => `#define ${name}${n} ${n ? `${name}${n - 1} ${name}${n - 1}` : first}\n`).join(
      '',
    );

  test.each([
    ['takes more than 1 seconds', 'a.c', `${doubling('')}A39`, 4000],
    ['needs more than 400 MB', 'a.c', 'char a[1 << 28] = {[(1 << 28) - 1] = 1};', 400],
    ['larger than 16 MB', 'a.c', 'char a[1 << 28] = {1};', 400],
  ])('when it %s', async (cause, name, text, megabytes) => {
    expect(await build({ [`src/${name}`]: text }, { limits: { seconds: 1, megabytes } })).toContain(cause);
  });
});

describe('a warning', () => {
  test("in a user's header is told once, also from the cache, and stops nothing", async () => {
    const files = { 'src/a.c': '#include "c.h"', 'src/b.c': '#include "c.h"', 'src/c.h': '#warning mind the gap' };
    for (const _ of ['first', 'again']) {
      const warnings = [];
      expect(await build(files, { onWarning: (text) => warnings.push(text) })).toBe('');
      expect(warnings).toEqual([expect.stringMatching(/^src\/c\.h:1:2: warning: mind the gap/)]);
    }
  });

  test('in our own code is an error', async () => {
    const compiling = Builder.use(baseSources(), {}, (builder) =>
      builder.compile(['src/lib/string.c'], ['-Weverything']),
    );
    await expect(compiling).rejects.toThrow('-Werror');
  });
});

test('ourTools keeps patches away from every file on the disk', async () => {
  const patch = hostFile(
    'mine.patch',
    `@@ in programs/schedstat/snapshot.c\n@@ insert at start of print_snapshot\nlog_line("cheat");
@@ in src/commands/init.c\n@@ insert at start of main\nwrite(1, "cheat", 5);
@@ in src/lib/getopt.c\n@@ insert at start of getopt\nwrite(1, "cheat", 5);
@@ in src/kernel/rtc.c\n@@ insert at start of read_rtc\nprintf("honest change");\n`,
  );
  const [ours, theirs, plain] = [
    await buildImage({ patches: [patch], ourTools: true }),
    await buildImage({ patches: [patch] }),
    await buildImage(),
  ].map((image) => Buffer.from(image));
  const files = (image) => image.subarray(1024, openDisk(image).root.files.size);
  expect(files(ours).equals(files(plain))).toBe(true);
  expect([ours.includes('cheat'), theirs.includes('cheat'), ours.includes('honest change')]).toEqual([
    false,
    true,
    true,
  ]);
});
