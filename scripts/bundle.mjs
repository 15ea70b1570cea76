// Compiles src/ into dist/ when a source file has changed since the last time.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
// `npm pack` comes here first, even in a fresh clone.
import './install.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const stampFile = join(dist, '.stamp');

function sourceStamp() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) => join('src', name));
  return [...sources, 'scripts/bundle.mjs', 'scripts/ascii-width.mjs', 'package.json']
    .map((name) => `${name} ${statSync(join(root, name)).mtimeMs}`)
    .join('\n');
}

function bundledStamp() {
  return statSync(stampFile, { throwIfNoEntry: false }) ? readFileSync(stampFile, 'utf8') : '';
}

/** The licences of the packages that went into a bundle, as a comment. */
function licences({ inputs }) {
  const folders = new Set(Object.keys(inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${basename(folder)}\n\n${readFileSync(join(root, folder, file), 'utf8').trim()}\n`;
  });
  // A browser drops carriage returns before it checks an inline script's hash.
  return texts.length > 0 ? `/*!\n${texts.join('\n').replaceAll('\r', '')}*/\n` : '';
}

/** An import would be loaded at the start of every command. These are loaded when the code that needs them first runs. */
const requireOnFirstUse = {
  name: 'require-on-first-use',
  setup(build) {
    build.onResolve({ filter: /^(node:|zod|yaml|csv-|fflate|fast-check)/ }, ({ path, namespace }) =>
      namespace === 'required' ? { path, external: true } : { path, namespace: 'required' },
    );
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

/** Each src/NAME/worker.ts is started by its path, as dist/NAME-worker.js. */
function workers() {
  const entries = readdirSync(join(root, 'src')).map((name) => [`${name}-worker`, `src/${name}/worker.ts`]);
  return Object.fromEntries(entries.filter(([, path]) => existsSync(join(root, path))));
}

async function bundle() {
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const common = { absWorkingDir: root, bundle: true, write: false, metafile: true };
  const forNode = { ...common, outdir: dist, platform: 'node', format: 'esm' };
  const results = await Promise.all([
    build({ ...forNode, entryPoints: { cli: 'src/cli/launch.ts' } }),
    // Node takes about as long to find and load a file as to skim 100 KB, so the commands are one file.
    build({
      ...forNode,
      entryPoints: { commands: 'src/cli/main.ts' },
      format: 'cjs',
      define: { 'import.meta.url': 'entryUrl' },
      plugins: [requireOnFirstUse],
      banner: { js: "(function (module, require, entryUrl, importModule) {'use strict';" },
      footer: { js: '})' },
      external: ['node-fetch', '*-proxy-agent', 'proxy-from-env'],
      alias: { 'string-width': './scripts/ascii-width.mjs' },
    }),
    build({
      ...forNode,
      entryPoints: { index: 'src/index.ts', ...workers() },
      splitting: true,
      external: Object.keys(dependencies),
    }),
    build({
      ...common,
      entryPoints: [
        { in: 'src/report/page.ts', out: 'report' },
        { in: 'src/report/report.css', out: 'report' },
        { in: 'src/grade/overview-page.ts', out: 'overview' },
        { in: 'src/grade/overview.css', out: 'overview' },
        { in: 'src/web/lab/main.ts', out: 'lab' },
        { in: 'src/web/lab/lab.css', out: 'lab' },
      ],
      outdir: join(dist, 'browser'),
      minify: true,
      target: 'es2022',
    }),
  ]);
  return results.flatMap(({ outputFiles, metafile }) =>
    outputFiles.map(({ path, text }) => {
      const output = metafile.outputs[relative(root, path).replaceAll(sep, '/')];
      // src/cli/launch.ts runs the commands as a script, which cannot import by itself.
      const code = basename(path) === 'commands.js' ? text.replaceAll(/\bimport\("/g, 'importModule("') : text;
      return { path, contents: code + licences(output) };
    }),
  );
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
