import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { createProject } from '../../src/project/create.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { stockProject, write } from './support.ts';

const inZip = (path) => unzipSync(readFileSync(path));
const refusal = (status, message) => ({ status, stderr: expect.stringMatching(message) });

test('handin packs the changed files and the tests, and only if they build', async () => {
  const lab = await stockProject();
  const [proc, zip] = [join(lab, 'src/kernel/proc.c'), join(lab, 'handin.zip')];
  appendFileSync(proc, '#include "mine.h"\n');
  write(lab, {
    'src/kernel/mine.h': 'int mine;',
    'src/kernel/proc.c~': 'a backup',
    'src/kernel/proc (1).c': 'a copy',
    'src/kernel/clock.c': readFileSync(join(lab, 'src/kernel/clock.c'), 'utf8').replaceAll('\n', '\r\n'),
    'tests/try.sh': 'echo',
    'tests/serial.log': '',
    'report.pdf': '',
    'join.yaml': '',
  });
  const { status, stdout } = await cli(['handin'], { cwd: join(lab, 'src') });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Not in it: report\.pdf\..*\nIt builds on the untouched disk/);
  const files = inZip(zip);
  expect(Object.keys(files)).toEqual([
    'minix_usr/src/kernel/mine.h',
    'minix_usr/src/kernel/proc.c',
    'tests/shares.yaml',
    'tests/try.sh',
    'join.yaml',
  ]);
  expect(Buffer.from(files['minix_usr/src/kernel/proc.c'])).toEqual(readFileSync(proc));
  expect(String(Buffer.from(files['minix_usr/src/kernel/mine.h']))).toBe('int mine;\n');

  write(lab, { 'tests/test.c': 'int main() {\nBREAK_HERE\n}\n' });
  expect(await cli(['handin'], { cwd: lab })).toMatchObject(
    refusal(3, /^tests.test\.c:2:.*is still the earlier one/ms),
  );
  appendFileSync(proc, 'BREAK_HERE\n');
  expect(await cli(['handin'], { cwd: lab })).toMatchObject(refusal(3, /^(\/usr\/)?src.kernel.proc\.c:\d+: /m));
  expect(inZip(zip)).toEqual(files);
  expect((await cli(['handin', '--no-check', '--out', 'as is.zip'], { cwd: lab })).stdout).toContain(
    'It was not built',
  );
  expect(Object.keys(inZip(join(lab, 'as is.zip')))).toContain('tests/test.c');
});

test('handin refuses a zip that would be empty, misread, or made against an edited disk', async () => {
  const lab = await stockProject();
  expect(await cli(['handin'], { cwd: lab })).toMatchObject(refusal(2, /nothing to hand in/));
  appendFileSync(join(lab, 'src/kernel/proc.c'), 'int mine;\n');
  write(lab, { 'tests/clock.c': `${readFileSync(join(lab, 'src/kernel/clock.c'))}int attempt;\n` });
  expect(await cli(['handin'], { cwd: lab })).toMatchObject(refusal(2, /tests\/clock\.c would be laid over src/));
  write(lab, { '../course.img': await stockGuest() });
  expect(await cli(['handin'], { cwd: lab })).toMatchObject(refusal(2, /not those that this project began with/));
  expect(existsSync(join(lab, 'handin.zip'))).toBe(false);
  expect(await cli(['handin'])).toMatchObject(refusal(2, /no minix-sched\.yaml here or above/));
});

test('a Minnow project hands in its patches', async () => {
  const cwd = scratchFolder();
  await createProject(cwd, {});
  expect((await cli(['handin'], { cwd })).stdout).toContain('It builds on Minnow');
  const names = Object.keys(inZip(join(cwd, 'handin.zip')));
  expect(names).toContain('src/kernel/proc.c.patch');
  expect(names.filter((name) => !name.endsWith('.patch'))).toEqual([]);
});
