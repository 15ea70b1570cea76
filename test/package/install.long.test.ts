// Installs the package as a user would. npm takes the dependencies from its cache, or else from the registry.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { cachePath, packagePath } from '../../src/host.ts';
import { sevenZip } from '../archive/pack.ts';
import { write } from '../project/support.ts';
import { scratchFolder } from '../support/cli.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';

const UNTRACKED = /^(node_modules|dist|\.git|.*\.(img|log|tgz))$/;

const home = mkdtempSync(join(tmpdir(), 'minix sched home-'));
afterAll(() => rmSync(home, { recursive: true, force: true }));

function run(program, args, cwd, env = {}) {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env: { ...process.env, ...env } }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Through Node where possible, because on Windows `npm` is a batch file. */
function npm(args, cwd, env) {
  const script = process.env.npm_execpath;
  const quiet = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_update_notifier: 'false' };
  return run(script ? process.execPath : 'npm', script ? [script, ...args] : args, cwd, { ...quiet, ...env });
}

function copyOfSources() {
  const folder = scratchFolder();
  cpSync(packagePath(), folder, { recursive: true, filter: (path) => !UNTRACKED.test(basename(path)) });
  return folder;
}

async function tarball() {
  const folder = copyOfSources();
  await npm(['pack'], folder);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

async function gitUrl() {
  const folder = copyOfSources();
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Copy']])
    await run(tool('git'), args, folder);
  return `git+${pathToFileURL(folder).href}`;
}

function fileTimes(folder) {
  return readdirSync(folder, { recursive: true }).map((name) => `${name} ${statSync(join(folder, name)).mtimeMs}`);
}

async function install(spec) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await npm(['install', spec], cwd);
  expect(['esbuild', 'typescript'].filter((name) => existsSync(join(cwd, 'node_modules', name)))).toEqual([]);
  return cwd;
}

async function expectInstallWorks(cwd) {
  const installed = fileTimes(join(cwd, 'node_modules'));
  const temporary = join(home, 'tmp');
  mkdirSync(temporary, { recursive: true });
  const env = {
    HOME: home,
    XDG_CACHE_HOME: '',
    LOCALAPPDATA: home,
    TMPDIR: temporary,
    MINIX_SCHED_CACHE: '',
    NODE_DISABLE_COMPILE_CACHE: '1',
    npm_config_cache: scratchFolder(),
  };
  // test/build covers a build from nothing.
  cpSync(cachePath('build'), join(home, '.cache/minix-sched/build'), { recursive: true });
  const npx = (...args) => npm(['exec', '--no', '--offline', '--', 'minix-sched', ...args], cwd, env);
  expect(await npx('boot', '--report', 'report.html')).toContain('within 2% of 5:2:1');
  await npx('web', '--out', 'site');
  expect(readdirSync(cwd)).toContain('report.html');
  expect(readdirSync(join(cwd, 'site'))).toContain('index.html');

  // Each of these starts a worker, which is a file of its own in dist/.
  expect(await npx('stress', '--runs', '2', '--jobs', '2')).toMatch(/^PASS/m);
  const sources = stockTree();
  write(join(cwd, 'usr'), Object.fromEntries(sources));
  write(cwd, { 'lab.7z': await sevenZip({ 'proc.c': `${sources.get('src/kernel/proc.c')}int mine;\n` }, '-t7z') });
  expect(await npx('patch', 'usr', '--solution', 'lab.7z', '--diff')).toContain('\n+int mine;\n');

  // npx finds the package from a project folder too.
  await npx('init', 'mine');
  const inProject = ['exec', '--no', '--offline', '--', 'minix-sched', 'handin'];
  expect(await npm(inProject, join(cwd, 'mine/src'), env)).toContain('It builds on Minnow');

  cpSync(new URL('user-program.mts', import.meta.url), join(cwd, 'program.mts'));
  mkdirSync(join(cwd, 'class/nothing'), { recursive: true });
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  await run(process.execPath, [tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.mts'], cwd);
  const { names, ...result } = JSON.parse(await run(process.execPath, ['program.mjs'], cwd, env));
  expect(result).toEqual({
    output: 'hello\n',
    outcome: 'pass',
    grades: ['nothing error'],
    ok: true,
    expected: [3, 2, 1],
    reports: ['<!doctype html>', '<?xml'],
    refusals: [true, true],
    clocksUntouched: true,
  });
  const manual = readFileSync(join(cwd, 'node_modules/minix-sched/docs/library.md'), 'utf8');
  expect(names.filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(manual))).toEqual([]);

  expect(fileTimes(join(cwd, 'node_modules'))).toEqual(installed);
  const inHome = readdirSync(home, { recursive: true }).filter((name) => statSync(join(home, name)).isFile());
  expect(inHome.filter((name) => name.includes('translations'))).not.toEqual([]);
  expect(inHome.filter((name) => !/^(\.cache|Library.Caches).minix-sched|^minix-sched.Cache/.test(name))).toEqual([]);
}

const filesIn = (cwd) => readdirSync(join(cwd, 'node_modules/minix-sched'), { recursive: true }).sort();
let packed = [];

test('packed in a fresh clone and installed, the command and the library work and write only where they may', async () => {
  const cwd = await install(await tarball());
  packed = filesIn(cwd);
  await expectInstallWorks(cwd);
});

test.skipIf(!tool('git'))('installed from a git URL, it has the same files', async () => {
  const cwd = await install(await gitUrl());
  expect(filesIn(cwd)).toEqual(packed);
  expect(await npm(['exec', '--no', '--offline', '--', 'minix-sched', '--version'], cwd)).toMatch(/^\d+\.\d+/);
});
