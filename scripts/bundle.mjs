// Compiles src/ into dist/ when a source file has changed since the last time.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const stampFile = join(dist, '.stamp');

function sourceStamp() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) => join('src', name));
  return [...sources, 'scripts/bundle.mjs', 'package.json']
    .map((name) => `${name} ${statSync(join(root, name)).mtimeMs}`)
    .join('\n');
}

function bundledStamp() {
  return statSync(stampFile, { throwIfNoEntry: false }) ? readFileSync(stampFile, 'utf8') : '';
}

async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
    outdir: dist,
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
  });
  return outputFiles;
}

// Files are swapped in by rename because another command may be starting from them.
function replaceDist(files) {
  mkdirSync(dist, { recursive: true });
  for (const { path, contents } of files) {
    writeFileSync(`${path}.${process.pid}`, contents, { mode: basename(path) === 'cli.js' ? 0o755 : 0o644 });
    renameSync(`${path}.${process.pid}`, path);
  }
  const current = new Set(files.map(({ path }) => basename(path)));
  for (const name of readdirSync(dist)) {
    if (name.endsWith('.js') && !current.has(name)) rmSync(join(dist, name), { force: true });
  }
}

const stamp = sourceStamp();
if (stamp !== bundledStamp()) {
  replaceDist(await bundle());
  writeFileSync(stampFile, stamp);
}
