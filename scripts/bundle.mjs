// Compiles src/ into dist/ when a source file has changed since the last time.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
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

/** A page travels without node_modules, so it carries the licences of the libraries in it. */
function licences(...packages) {
  const texts = packages.map((name) => `${name}\n\n${readFileSync(join(root, 'node_modules', name, 'LICENSE'))}`);
  return `/*!\n${texts.join('\n').replaceAll('\r', '')}*/`;
}

async function bundle() {
  const { build } = await import('esbuild');
  const common = { absWorkingDir: root, bundle: true, write: false };
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
      outdir: dist,
      splitting: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    }),
    build({
      ...common,
      entryPoints: [
        { in: 'src/report/page.ts', out: 'report' },
        { in: 'src/report/report.css', out: 'report' },
        { in: 'src/web/lab/main.ts', out: 'lab' },
        { in: 'src/web/lab/lab.css', out: 'lab' },
      ],
      outdir: join(dist, 'browser'),
      minify: true,
      target: 'es2022',
      banner: { js: licences('uplot', 'fflate') },
    }),
  ]);
  return results.flatMap(({ outputFiles }) => outputFiles);
}

// Files are swapped in by rename because another command may be starting from them.
function replaceDist(files) {
  for (const { path, contents } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, contents, { mode: basename(path) === 'cli.js' ? 0o755 : 0o644 });
    renameSync(`${path}.${process.pid}`, path);
  }
  const current = new Set(files.map(({ path }) => path));
  for (const path of readdirSync(dist).map((name) => join(dist, name))) {
    if (path.endsWith('.js') && !current.has(path)) rmSync(path, { force: true });
  }
}

const stamp = sourceStamp();
if (stamp !== bundledStamp()) {
  replaceDist(await bundle());
  writeFileSync(stampFile, stamp);
}
