import { spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { scratchFolder } from '../support/cli.ts';

/** Runs `minix-sched web` until the test ends, and returns its address. */
export function startLabIn(cwd, ...args) {
  const server = spawn(process.execPath, [packagePath('dist/cli.js'), 'web', '--port', '0', ...args], { cwd });
  const closed = new Promise((resolve) => server.on('close', resolve));
  onTestFinished(async () => {
    server.kill();
    await closed;
  });
  let errors = '';
  server.stderr.on('data', (text) => {
    errors += text;
  });
  return new Promise((resolve, reject) => {
    server.stdout.once('data', (text) => resolve(/http\S+/.exec(text)[0]));
    closed.then(() => reject(new Error(errors)));
  });
}

export const startLab = (...args) => startLabIn(scratchFolder(), ...args);
