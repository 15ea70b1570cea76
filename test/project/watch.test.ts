import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Snapshot } from '../../src/project/saves.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { watch, write } from './support.ts';

const experiment = (part, seconds = 20) => `groups:
  A: { count: 1, do: spin }
  B: { count: 2, do: spin }
seconds: ${seconds}
tolerance: 10
expect: { shares: { A: 1, B: ${part} } }
`;

test('--watch judges each save, keeps the last verdict in view, and drops a run that is out of date', async () => {
  const lab = write(scratchFolder(), { 'minix-sched.yaml': 'experiment: a.yaml\n', 'a.yaml': experiment(2) });
  const watcher = watch(['judge', '--watch'], lab);
  const after = (files, pattern) => {
    write(lab, files);
    return watcher.next(pattern);
  };
  expect(await watcher.next()).toMatch(/^PASS/m);
  const firstLog = readFileSync(join(lab, 'serial.log'), 'utf8');
  expect(await after({ 'a.yaml': experiment(5) })).toMatch(/a\.yaml changed\n.*was PASS.*^FAIL/ms);
  expect(await after({ 'a.yaml': 'groups: [' })).toMatch(/a\.yaml:1: .*\n\nThe last verdict, at [\d:]+, was FAIL/);

  await after({ 'b.yaml': `name: a\n${experiment(2)}`, 'a.yaml': experiment(7, 3000) }, /changed/);
  const output = await after({ 'minix-sched.yaml': 'experiment: b.yaml\n' });
  expect(output).toContain('so the run before it is dropped');
  expect(output.match(/^(PASS|FAIL).*/gm)).toEqual(['PASS: within 10% of 1:2']);

  // A process that has served a run already gives the same log as a new one.
  expect(await after({ 'minix-sched.yaml': 'experiment: b.yaml\n' })).toMatch(/^PASS/m);
  expect(readFileSync(join(lab, 'serial.log'), 'utf8')).toBe(firstLog);
});

test('run --watch keeps its command, and follows a file that it copies in', async () => {
  const cwd = write(scratchFolder(), { 'a.txt': 'first\n' });
  const watcher = watch(['run', '--watch', '--add', 'a.txt:a', '--', 'cat', 'a'], cwd);
  expect(await watcher.next()).toMatch(/^first$/m);
  expect((await watcher.time(() => write(cwd, { 'a.txt': 'second\n' }))).output).toMatch(/^second$/m);
});

test("a save counts however the editor makes it, but logs and editors' own files do not", async () => {
  const lab = write(scratchFolder(), { 'src/proc.c': 'old', 'src/got.c': '' });
  const nextSave = () => new Snapshot({ paths: [lab], neighbours: [], outputs: [join(lab, 'src/got.c')] }).nextSave();
  const saved = nextSave();
  write(lab, { 'serial.log': '', 'src/.proc.c.swp': '', 'src/proc.c~': '', 'src/got.c': 'out', 'src/next': 'new' });
  renameSync(join(lab, 'src/next'), join(lab, 'src/proc.c'));
  expect(await saved).toEqual([join(lab, 'src/proc.c')]);
  const created = nextSave();
  write(lab, { 'include/new/mine.h': '' });
  expect(await created).toEqual([join(lab, 'include/new/mine.h')]);
});

test('with nothing to watch, --watch says so', async () => {
  expect(await cli(['boot', '--watch'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no file to watch'),
  });
});
