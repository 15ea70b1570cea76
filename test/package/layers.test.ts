// The shape of src/, as docs/development.md gives it.
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath, readFolder, readInput } from '../../src/host.ts';

const page = String(readInput(packagePath('docs/development.md')));
const LAYERS = ['errors.ts', 'host.ts', ...[...page.matchAll(/^\| `src\/([\w.]+)\/?` \|/gm)].map(([, name]) => name)];
const sources = [...readFolder(packagePath('src'))]
  .filter(([path]) => path.endsWith('.ts'))
  .map(([path, bytes]) => ({ path, text: String(bytes) }));
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0]);
const importsOf = ({ path, text }) =>
  [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, to]) => posix.join(posix.dirname(path), to));

test('every folder has its place, and no import points up the stack', () => {
  expect(sources.filter(({ path }) => layerOf(path) < 0)).toEqual([]);
  const upward = sources.flatMap((file) =>
    importsOf(file).flatMap((to) => (layerOf(to) > layerOf(file.path) ? `${file.path} -> ${to}` : [])),
  );
  expect(upward).toEqual([]);
});

test('only the exercise and its edges know its three groups', () => {
  const knowing = sources.filter(({ text }) => /\bcal\b|\bTriple\b|\bGROUPS\b/.test(text)).map(({ path }) => path);
  expect(knowing.filter((path) => !path.includes('exercise'))).toEqual([
    'build/program-names.ts',
    'build/programs.ts',
    'cli/boot.ts',
    'index.ts',
    'released/reports.ts',
  ]);
});

function reachedFrom(folder) {
  const reached = new Set(sources.map(({ path }) => path).filter((path) => path.startsWith(folder)));
  for (const path of reached)
    for (const file of sources.filter((one) => one.path === path)) for (const to of importsOf(file)) reached.add(to);
  return [...reached];
}

test('the judge imports no machine and no guest, not even through another file', () => {
  const driving = (path) => /^(machine|guest)\//.test(path);
  expect(reachedFrom('judge/').filter(driving)).toEqual([]);
  expect(reachedFrom('experiment/').filter(driving)).toContain('machine/machine.ts');
});

test('one engine starts a guest for a verdict, and only the library imports the released edge', () => {
  const importers = (target) =>
    sources.filter((file) => importsOf(file).some((to) => to.startsWith(target))).map(({ path }) => path);
  const judging = (path) => /^(judge|log|exercise|experiment|stress|grade)\//.test(path);
  expect(importers('guest/start.ts').filter(judging)).toEqual(['experiment/engine.ts']);
  expect(importers('released/').filter((path) => !path.startsWith('released/'))).toEqual(['index.ts']);
});
