#!/usr/bin/env node
// Starts the command line, which is bundled as one function. Compiling that is a good part of a short run, so the
// commands that are run again and again keep the compiled code in the cache.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { digest, Store } from '../build/cache.ts';
import { InputError } from '../errors.ts';
import { packagePath } from '../host.ts';

const REPEATED = ['boot', 'judge', 'stress'];
/** Any higher status may mean that the command has not got far, and so has compiled little. */
const VERDICT_STATUS = 1;

// Node 20 optimises WebAssembly so eagerly that a short run is slower for it. Kept code fits only the same flags.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--wasm-tiering-budget=20000000');

function compile(filename: string, command: string): Script {
  const bytes = readFileSync(filename);
  if (!REPEATED.includes(command)) return new Script(bytes.toString(), { filename });
  const store = new Store('translations');
  const key = digest(bytes, process.version, process.arch, command);
  const cachedData = store.read(key)?.bytes;
  const script = new Script(bytes.toString(), { filename, cachedData });
  if (cachedData && !script.cachedDataRejected) return script;
  process.on('exit', (status) => {
    try {
      if (status <= VERDICT_STATUS && !process.argv.includes('--help')) store.write(key, script.createCachedData());
    } catch (error) {
      // A bad setting of the cache is for the command to report.
      if (!(error instanceof InputError)) throw error;
    }
  });
  return script;
}

const main = compile(packagePath('dist/commands.js'), process.argv[2] ?? '').runInThisContext();
const bundle = { exports: { finished: Promise.resolve() } };
main(bundle, createRequire(import.meta.url), import.meta.url, (name: string) => import(name));
await bundle.exports.finished;
