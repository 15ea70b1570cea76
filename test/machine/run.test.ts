import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runJob } from '../../src/guest/job.ts';
import { openDisk } from '../../src/guest/open.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { cli, scratchFolder } from '../support/cli.ts';

const image = await buildImage();

const textOf = (bytes) => Buffer.from(bytes).toString();

function folderWithImage() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in.img'), image);
  return { cwd, run: (...args) => cli(['run', '--image', 'in.img', ...args], { cwd }) };
}

test('one argument is a command line of any length, and its output and status come back exactly', async () => {
  const wide = 'é\t '.repeat(1000);
  const loop = 'i=0; while [ $i -lt 500 ]; do echo "# $i"; i=$((i+1)); done';
  const { run } = folderWithImage();
  const result = await run('--', `cat; echo '${wide}'; ${loop}\necho 'Kernel panic' >&2; echo -n '=3='; exit 42`);
  const lines = Array.from({ length: 500 }, (_, index) => `# ${index}\n`).join('');
  expect(result).toMatchObject({ status: 42, stdout: `${wide}\n${lines}=3=` });
  expect(result.stderr).toMatch(/^Kernel panic$/m);
});

test('several arguments are words, and stay text', async () => {
  const words = ['010', '1e3', '0x10', '--help', '--', '', "it's", '$HOME', '`id`', '*', 'a;b', 'a  b', 'x\ny', '#'];
  const { cwd, run } = folderWithImage();
  writeFileSync(join(cwd, 'show'), '#!/bin/sh\nfor word in "$@"; do echo "<$word>"; done\n');
  const result = await run('--add', 'show', '--', './show', ...words);
  expect(result).toMatchObject({ status: 0, stdout: words.map((word) => `<${word}>\n`).join('') });
});

test('files and folders go in and come out, and a missing one costs nothing else', async () => {
  const { cwd, run } = folderWithImage();
  const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index % 251));
  mkdirSync(join(cwd, 'a folder/deep'), { recursive: true });
  writeFileSync(join(cwd, 'a folder/deep/data'), bytes);
  const transfers = ['--add', 'a folder:/in', '--get', 'nothing', '--get', '/tmp/copy:out/', '--save', 'saved.img'];
  const result = await run(...transfers, '--', 'cp /in/deep/data /tmp/copy');

  expect(result.status).toBe(2);
  expect(result.stderr).toContain('/root/nothing');
  expect(readFileSync(join(cwd, 'out/copy')).equals(bytes)).toBe(true);
  const names = (disk) => [...openDisk(disk).walk('/').keys()];
  const added = names(readFileSync(join(cwd, 'saved.img'))).filter((name) => !names(image).includes(name));
  expect(added.sort()).toEqual(['in', 'in/deep', 'in/deep/data', 'tmp/copy']);
  expect(readFileSync(join(cwd, 'in.img')).equals(image)).toBe(true);
});

test('a command that never ends exits 3 with its output so far, and saves nothing', async () => {
  const { cwd, run } = folderWithImage();
  const result = await run('--timeout', '5', '--save', 'saved.img', '--', 'echo started; ./int1');
  expect(result).toMatchObject({ status: 3, stdout: 'started\n' });
  expect(result.stderr).toContain('still running after 5 guest seconds');
  expect(existsSync(join(cwd, 'saved.img'))).toBe(false);
});

test.each([
  [[], 'name a command'],
  [['--timeout', '0', '--', 'ls'], '--timeout'],
  [['--add', 'missing:x', '--', 'ls'], 'cannot read missing'],
  [['--add', ':x', '--', 'ls'], 'HOST:GUEST'],
  [['--save', 'in.img', '--', 'ls'], 'inputs are never changed'],
  [['--get', 'a:in.img', '--', 'ls'], 'inputs are never changed'],
  [['--save', 'in.img/below', '--', 'ls'], 'cannot write'],
])('run %j is refused', async (args, cause) => {
  const { cwd, run } = folderWithImage();
  const result = await run(...args);
  expect(result).toMatchObject({ status: 2, stdout: '' });
  expect(result.stderr).toContain(cause);
  expect(readdirSync(cwd)).toEqual(['in.img']);
});

test('output arrives while the command runs, and each piece is the start of the whole', async () => {
  const pieces = new Set();
  const command = ['echo one; ./int1& sleep 60; echo two >&2; sleep 60; echo three'];
  const onOutput = ({ stdout, stderr }) => pieces.add(`${textOf(stdout)}|${textOf(stderr)}`);
  await runJob({ image, command, seconds: 600, onOutput });
  expect([...pieces].filter((piece) => piece !== '|')).toEqual(['one\n|', 'one\n|two\n']);
});

test('a command may halt the system itself', async () => {
  const result = await runJob({ image, command: ['echo last words; halt'], seconds: 60, shutDown: true });
  expect([result.status, textOf(result.stdout)]).toEqual([0, 'last words\n']);
});

test('a kernel that floods the console does not disturb a job', async () => {
  const patch = join(scratchFolder(), 'chatty.patch');
  writeFileSync(patch, '@@ in src/kernel/clock.c\n@@ insert at start of clock_handler\nprintf("tick\\n");\n');
  const chatty = await buildImage({ patches: [patch] });
  const result = await runJob({ image: chatty, command: ['echo heard'], seconds: 60, shutDown: true });
  expect([result.status, textOf(result.stdout)]).toEqual([0, 'heard\n']);
});

describe('a kernel that a patch has broken', () => {
  test.each([
    ['panic("test");', /kernel panicked.*Kernel panic: test/s],
    ['lock(); for (;;) continue;', /hangs/],
    ['static const char none[6]; __asm__ volatile("lidt %0; int3" : : "m"(none));', /triple fault/],
  ])('%s', async (statement, message) => {
    const patch = join(scratchFolder(), 'broken.patch');
    const edit = `@@ in src/kernel/clock.c\n@@ insert at start of clock_handler\nif (isuserp(bill_ptr) && bill_ptr->user_time > 30) { ${statement} }\n`;
    writeFileSync(patch, edit);
    const result = await cli(['run', '--patch', patch, '--', './int1']);
    expect(result.status).toBe(3);
    expect(result.stderr).toMatch(message);
    expect(result.stderr).toMatch(/The console ends with:.*Minnow/s);
  });
});
