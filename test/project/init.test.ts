import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { readFolder } from '../../src/host.ts';
import { createProject } from '../../src/project/create.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { REBUILD } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { courseDisk, stockProject, write } from './support.ts';

const read = (...path) => readFileSync(join(...path), 'utf8');

test("a project has the disk's sources as they are, and files that fit the schemas which they name", async () => {
  const lab = await stockProject();
  const sources = [...readFolder(lab)].filter(([path]) => /^(src|include)\//.test(path));
  expect(new Map(sources)).toEqual(stockTree('2.0.3'));
  for (const [folder, name] of [
    [lab, 'minix-sched.yaml'],
    [join(lab, 'tests'), 'shares.yaml'],
  ]) {
    const text = read(folder, name);
    const schema = z.fromJSONSchema(JSON.parse(read(folder, /\$schema=(.*)/.exec(text)[1])));
    expect(schema.safeParse(parse(text)).error).toBeUndefined();
    expect(schema.safeParse({ ...parse(text), stray: 1 }).success).toBe(false);
  }
});

test('init starts from earlier work, and keeps hidden files that are there', async () => {
  const mine = `${stockTree('2.0.3').get('src/kernel/proc.c')}int mine;\n`;
  const cwd = write(scratchFolder(), { 'a disk.img': await courseDisk(), 'old/proc.c': mine, 'lab/.gitignore': 'own' });
  const flags = ['--image', 'a disk.img', '--rebuild', 'a: "b" # c', '--solution', 'old'];
  expect((await cli(['init', 'lab', ...flags], { cwd })).status).toBe(0);
  expect([read(cwd, 'lab/src/kernel/proc.c'), read(cwd, 'lab/.gitignore')]).toEqual([mine, 'own']);
  expect(parse(read(cwd, 'lab/minix-sched.yaml'))).toMatchObject({ image: '../a disk.img', rebuild: 'a: "b" # c' });
  const { stdout } = await cli(['patch', '--diff'], { cwd: join(cwd, 'lab/src/mm') });
  expect(stdout.match(/^\+.*/gm)).toEqual([expect.stringContaining('b/src/kernel/proc.c'), '+int mine;']);
});

test('init never overwrites work, and leaves nothing behind when it fails', async () => {
  const home = write(scratchFolder(), { 'lab/notes.txt': 'mine', 'bad.img': 'no disk', file: '' });
  for (const name of ['lab', 'file'])
    await expect(createProject(join(home, name), {})).rejects.toThrow('not an empty folder');
  expect(readdirSync(join(home, 'lab'))).toEqual(['notes.txt']);
  await expect(createProject(join(home, 'new'), { image: join(home, 'bad.img'), rebuild: REBUILD })).rejects.toThrow(
    'bad.img',
  );
  expect(existsSync(join(home, 'new'))).toBe(false);
});

test.each([
  [['--image', 'course.img'], "It is in your course's notes"],
  [['--rebuild', 'go'], '--rebuild needs --image'],
])('init lab %j is refused', async (flags, message) => {
  expect(await cli(['init', 'lab', ...flags])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
