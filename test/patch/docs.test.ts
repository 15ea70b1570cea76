import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { baseSources } from '../../src/build/sources.ts';
import { packagePath } from '../../src/host.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { withScheduler } from '../../src/patch/load.ts';
import { PLACES } from '../../src/patch/places.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { stockTree } from '../support/stock-trees.ts';
import { clang, folderOf } from './compiler.ts';
import { patchOf } from './helpers.ts';

const PAGE = readFileSync(packagePath('docs/patches.md'), 'utf8');

test('the page lists every place', () => {
  for (const { syntax } of PLACES) expect(PAGE).toContain(`| \`@@ ${syntax}\` |`);
});

test("the page's examples apply and compile, on Minnow and on a stock-style tree", () => {
  const patches = withScheduler([...PAGE.matchAll(/```c\n(.*?)```/gs)].map(([, example]) => patchOf(example)));
  for (const { tree, numbers } of [applyPatches(baseSources(), patches), patchStockTree(stockTree(), patches)]) {
    expect(numbers.GETSLOT).toBe(81);
    const files = ['src/kernel/proc.c', 'src/mm/main.c', 'src/mm/table.c', 'src/fs/table.c'];
    expect(clang(folderOf(tree), '-D_SYSTEM', '-fsyntax-only', ...files).status).toBe(0);
  }
});
