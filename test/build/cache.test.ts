import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { Builder } from '../../src/build/builder.ts';
import { cachePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';

const SOURCES = {
  'src/a.c': '#include <outer.h>\nint a = VALUE + EXTRA;',
  'src/b.c': 'int b = 2;',
  'include/outer.h': '#include "inner.h"',
  'include/inner.h': '#define VALUE 1',
};

beforeEach(() => {
  vi.stubEnv('MINIX_SCHED_CACHE', scratchFolder());
  return () => vi.unstubAllEnvs();
});

/** How many tools ran, and what came of a.c. */
async function compile(changes = {}, flags = ['-DEXTRA=0']) {
  const tree = new Map(Object.entries({ ...SOURCES, ...changes }).map(([path, text]) => [path, Buffer.from(text)]));
  let runs = 0;
  const [a] = await Builder.use(tree, { flags, onProgress: () => runs++ }, (b) => b.compile(b.sourcesIn('src')));
  return { runs, hash: a.hash };
}

test.each([
  ['the source', { 'src/a.c': 'int a = 3;' }, undefined, 1],
  ['a header that a header includes', { 'include/inner.h': '#define VALUE 7' }, undefined, 1],
  ['a flag', {}, ['-DEXTRA=5'], 2],
])('an edit to %s compiles again what it touches, and nothing else', async (_, changes, flags, runs) => {
  const cold = await compile();
  expect(cold.runs).toBe(2);
  expect(await compile()).toEqual({ runs: 0, hash: cold.hash });
  const edited = await compile(changes, flags);
  expect(edited.runs).toBe(runs);
  expect(edited.hash).not.toBe(cold.hash);
});

test('a header named by a macro is followed too', async () => {
  const source = { 'src/a.c': '#define NAME <inner.h>\n#include NAME\nint a = VALUE;' };
  const before = await compile(source);
  expect((await compile({ ...source, 'include/inner.h': '#define VALUE 7' })).hash).not.toBe(before.hash);
});

test('a damaged cache entry is built again', async () => {
  const cold = await compile();
  for (const name of readdirSync(cachePath('build'))) writeFileSync(cachePath('build', name), 'x'.repeat(100));
  expect(await compile()).toEqual(cold);
});

test('a build needs no temporary folder but the cache, and leaves only its entries there', async () => {
  vi.stubEnv('TMPDIR', cachePath('missing', 'folder'));
  expect((await compile()).runs).toBe(2);
  expect(readdirSync(cachePath())).toEqual(['build']);
});

test('a cold build gives the usual image, and an edit to a patch costs one compile and one link', async () => {
  const patch = join(scratchFolder(), 'proc.c.patch');
  const build = async (weight) => {
    writeFileSync(patch, `@@ insert at start of sched\n  group_weight[GROUP_IO] = ${weight};\n`);
    let runs = 0;
    const image = await buildImage({ patches: [patch], onProgress: () => runs++ });
    return { runs, image };
  };
  const cold = await build(1);
  expect((await build(1)).runs).toBe(0);
  const edited = await build(2);
  expect(edited.runs).toBe(2);
  expect(Buffer.compare(edited.image, cold.image)).not.toBe(0);

  // The usual cache was filled in other scratch folders.
  vi.unstubAllEnvs();
  expect(Buffer.compare((await build(1)).image, cold.image)).toBe(0);
});
