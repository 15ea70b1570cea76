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
    'report/released.ts',
  ]);
});
