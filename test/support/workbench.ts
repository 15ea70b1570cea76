// A working folder in which the command line is used on disk images.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { cachePath } from '../../src/host.ts';
import { cli, scratchFolder } from './cli.ts';

const COMPILED = cachePath('build');

export function workbench(files = {}) {
  const cwd = scratchFolder();
  const write = (name, contents) => {
    const path = join(cwd, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
    return path;
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return {
    cwd,
    write,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name)),
    on: (image, command, args = [], input = '') => cli([command, '--image', image, ...args], { cwd, input }),
  };
}

/** For the rest of the test, the cache holds nothing that a guest has built. What the host compiled stays. */
export function forgetGuestBuilds() {
  const cache = scratchFolder();
  mkdirSync(COMPILED, { recursive: true });
  symlinkSync(COMPILED, join(cache, 'build'), 'junction');
  vi.stubEnv('MINIX_SCHED_CACHE', cache);
  onTestFinished(() => vi.unstubAllEnvs());
}

export function expectFailure(result, status, message) {
  expect(result.stderr).toMatch(message);
  expect(result.status).toBe(status);
}

export function expectSuccess(result) {
  expect(result.status, result.stderr).toBe(0);
  return result.stdout;
}
