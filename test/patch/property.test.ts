import { createTwoFilesPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { stockTree } from '../support/stock-trees.ts';
import { bytes, patched, text } from './helpers.ts';

const SEED = { seed: 521, numRuns: 300 };

/** Lines that change nothing for the compiler but look like places to a careless reader. */
const noise = fc
  .array(
    fc.constantFrom(
      '\n',
      '/* f() { return; } */\n',
      '/* \xb3\xf3d\xbc "\n#if X\n struct s { */\n',
      "// it's f() {\n",
      "#if 0\nf() { default: don't\n#endif\n",
      '#\tif (CHIP == M68000)\n} f() { return 0;\n#\tendif\n',
      '#ifdef X\n#else\n#endif\n',
      '#define M "/*" } \\\n f() {\n',
    ),
    { maxLength: 3 },
  )
  .map((lines) => lines.join(''));

const SKELETON = [
  ...['struct s {', 'int a;', '};', 'int t[] = {', '1,', '};', 'int f(a)', 'int a;', '{', 'int b;'],
  ...['switch (a) {', 'case 1: break;', 'default: b = 0;', '}', 'return b;', '}'],
];
/** Each place, and the line of the skeleton that it comes before. */
const PLACES = Object.entries({
  'append to struct s': 2,
  'append to table t': 5,
  'insert at start of f': 10,
  'add case to f': 12,
  'insert before last return of f': 14,
  'insert at end of f': 14,
  'append to file': 16,
});

test('whatever surrounds a place, new code lands there, outside the noise, and all else stays', () => {
  const noises = fc.array(noise, { minLength: SKELETON.length + 1, maxLength: SKELETON.length + 1 });
  fc.assert(
    fc.property(noises, fc.constantFrom(...PLACES), fc.constantFrom('\n', '\r\n'), (gaps, [place, line], lineEnd) => {
      const build = (parts) =>
        parts
          .map((gap, at) => gap + (SKELETON[at] ? `${SKELETON[at]}\n` : ''))
          .join('')
          .replaceAll('\n', lineEnd);
      const result = patched(build(gaps), `@@ ${place}\nNEW\n`);
      const pieces = gaps[line].match(/\/\*.*?\*\/\n|#\s*if.*?endif\n|#define.*?\{\n|.*?\n/gs) ?? [];
      const allowed = [...pieces, ''].map((_, at) => build(gaps.with(line, pieces.toSpliced(at, 0, 'NEW\n').join(''))));
      expect(allowed).toContain(result);
    }),
    SEED,
  );
});

test('a unified diff of any two texts turns the first into the second', () => {
  const file = fc
    .array(fc.constantFrom('a\n', 'b\n', '\n', '-- \n', '@@ x\n', '\\\n', '\xe6\n'), { minLength: 1 })
    .map((lines) => lines.join(''));
  fc.assert(
    fc.property(file, file, (before, after) => {
      fc.pre(before !== after);
      expect(patched(before, createTwoFilesPatch('a.c', 'a.c', before, after))).toBe(after);
    }),
    SEED,
  );
});

test('a damaged tree is patched or refused, and never crashes the engine', () => {
  const tree = stockTree('student');
  const patches = schedulerPatches();
  const junk = fc.constantFrom(
    '',
    '{',
    '}',
    '(',
    ')',
    '[',
    ',',
    '/*',
    '"',
    '\n#if X\n',
    '\n#else\n',
    '\n#endif\n',
    '\\\n',
    '\0',
  );
  fc.assert(
    fc.property(fc.constantFrom(...tree.keys()), fc.nat(), fc.nat(200), junk, (path, position, length, insert) => {
      const source = text(tree.get(path));
      const at = position % source.length;
      try {
        patchStockTree(
          new Map(tree).set(path, bytes(source.slice(0, at) + insert + source.slice(at + length))),
          patches,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { ...SEED, numRuns: 100 },
  );
});
