import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/host.ts';

/** A folder that goes away with the test. Its name has a space, so every test covers such paths. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'minix sched-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the command line as a user would. */
export function cli(args, { cwd = scratchFolder(), input = '', env = {} } = {}) {
  const child = spawn(process.execPath, [packagePath('dist/cli.js'), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const result = { status: null, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      result[stream] += text;
    });
  }
  // A command that refuses its input may stop reading it.
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve) => child.on('close', (status) => resolve({ ...result, status })));
}
