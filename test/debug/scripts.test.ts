import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { runJob } from '../../src/guest/job.ts';
import { openDisk } from '../../src/guest/open.ts';
import { contentsOfProgram, nameThePrograms } from '../../src/image/programs.ts';
import { scriptText, scriptWarning } from '../../src/image/scripts.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { findFiles } from '../../src/image/user-files.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { installed, rootFiles, text, usrFiles } from '../support/disks.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return (name) => join(folder, name);
}

const zipOf = (files) => zipSync(Object.fromEntries(Object.entries(files).map(([name, s]) => [name, Buffer.from(s)])));
const stockDisk = () => openDisk(installed(rootFiles(), usrFiles()));
const forGuest = (saved) => scriptText({ path: 'a.sh', bytes: Buffer.from(saved) }, (path) => path === '/bin/awk');

describe('a script', () => {
  test.each([
    ['#!/bin/bash\r\necho a\r\n', '#!/bin/sh\necho a\n'],
    ['\ufeff#!/usr/bin/env bash\necho a', '#!/bin/sh\necho a\n'],
    [Buffer.from('\ufeff#! /usr/bin/bash -e\r\necho a\r\n', 'utf16le'), '#!/bin/sh -e\necho a\n'],
    ['#!bin/sh --posix\recho a\r', '#!/bin/sh\necho a\n'],
    ['\n\n!#/bin/bash\necho a\n', '#!/bin/sh\n\n\necho a\n'],
    ['#!/bin/sh\n\u00a0\u00a0echo\u00a0a\n', '#!/bin/sh\n  echo a\n'],
    ['#!\necho a\n', '#!/bin/sh\necho a\n'],
    ['# My test\r\necho a\r\n', '#!/bin/sh\necho a\n'],
    ['#!/bin/awk -f\r\n', '#!/bin/awk -f\n'],
  ])('saved as %j keeps its line numbers', (saved, expected) => expect(forGuest(saved)).toBe(expected));

  test('gets a first line if it has none', () => {
    expect(forGuest('echo a\n#!/bin/bash\n')).toBe('#!/bin/sh\necho a\n#!/bin/bash\n');
  });

  test('for an interpreter that the guest lacks is refused', () => {
    expect(() => forGuest('#!/usr/bin/env python3\n')).toThrow('a.sh is a script for python3, which the guest lacks');
  });

  test('that --add copies draws a word only if the guest would stumble', () => {
    const warned = (path, saved, onStock = false) =>
      scriptWarning({ path, bytes: Buffer.from(saved) }, onStock) !== undefined;
    expect([warned('a.sh', 'ls\r\n'), warned('a', '#!/bin/bash\n')]).toEqual([true, true]);
    expect([warned('a.sh', '#!/bin/sh\nls\n'), warned('a.txt', 'a\r\n'), warned('a', 'a\r\n')]).not.toContain(true);
    expect([warned('a.sh', 'ls\n'), warned('a.sh', 'ls\n', true)]).toEqual([false, true]);
  });

  const files = {
    'test.sh': '#!/bin/bash\r\n# ./unused\r\ncc -o t t.c && ./t 1\r\nsh more.sh\r\ncat data.txt\r\n',
    'more.sh': './spin 2; [ -f never ] && ./test.sh\r\n',
    't.c': '#include "n.h"\nmain(argc, argv) char **argv; { printf("t %s %d\\n", argv[1], N); return 0; }\n',
    'n.h': '#define N 7\n',
    'spin.c': 'main(argc, argv) char **argv; { printf("spin %s\\n", argv[1]); }\n',
    spin: '\x7fELF\0',
    'unused.c': 'broken',
    'data.txt': 'as\r\nsaved',
  };

  test('runs on Minnow with the programs that it starts and compiles', async () => {
    const path = folderOf(files);
    const { bytes: image } = await prepareSystem({ programs: [path('test.sh'), path('data.txt')] });
    const { stdout, stderr } = await runJob({ image, command: ['./test.sh'], seconds: 60 });
    expect([text(stdout), text(stderr)]).toEqual(['t 1 7\nspin 2\nas\r\nsaved', '']);
  });

  test('brings its sources to a system that has a compiler, also out of a zip', () => {
    const inFolder = Object.fromEntries(Object.entries(files).map(([name, saved]) => [`lab/tests/${name}`, saved]));
    const zip = folderOf({ 'lab.zip': zipOf(inFolder) })('lab.zip');
    const programs = nameThePrograms(stockDisk(), ['test.sh'], zip);
    expect([...programs.keys()]).toEqual(['test.sh', 't.c', 'n.h', 'more.sh', 'spin']);
    expect(text(programs.get('test.sh').contents)).toContain('\ncc -o t t.c && ./t 1\n');
    expect(programs.get('spin').file.path).toBe(join(zip, 'lab/tests/spin.c'));
  });

  test('counts as changed when a program of its own has', () => {
    const contents = (more) => contentsOfProgram(folderOf({ ...files, ...more })('test.sh'));
    expect(contents({ 'unused.c': '' })).toEqual(contents({}));
    expect(contents({ 'n.h': '' })).not.toEqual(contents({}));
    expect(contents({ 'spin.c': '' })).not.toEqual(contents({}));
  });
});

test.each([
  ['spin', '\x7fELF\0', 'was compiled for another system'],
  ['spin.cpp', '', 'is C++'],
  ['boot', 'ls\n', 'which the system needs'],
])('%s is refused as a program', (name, contents, cause) => {
  expect(() => nameThePrograms(stockDisk(), [folderOf({ [name]: contents })(name)])).toThrow(cause);
});

test('a file of a solution is found by the end of its path, and never guessed', () => {
  const zip = folderOf({ 'a.zip': zipOf({ 'one/test.sh': '1', 'two/test.sh': '2', 'two/run.sh': '3' }) })('a.zip');
  const read = (name) => text(findFiles([name], zip)[0].bytes);
  expect(['two\\test.sh', join(zip, 'one/test.sh'), join(zip, 'run.sh')].map(read)).toEqual(['2', '1', '3']);
  expect(() => read('test.sh')).toThrow('more than one test.sh (one/test.sh, two/test.sh)');
  expect(() => read('rum.sh')).toThrow('Did you mean "run.sh"?');
});

describe('run, on the stand-in,', () => {
  const run = async (files, ...args) => {
    const path = folderOf({ ...files, 'course.img': await stockGuest() });
    return cli(['run', '--image', 'course.img', ...args], { cwd: path('.') });
  };

  test('starts a script from a zip that has no first line, which a mere copy cannot do', async () => {
    const files = {
      'lab.zip': zipOf({
        'lab/t.sh': 'cat data\r\n',
        'lab/data': 'seen\n',
        'lab/callnr.h': `${text(stockTree('student').get('include/minix/callnr.h'))}#define MINE 1\n`,
      }),
      'copy.sh': 'echo no\n',
    };
    const options = [
      '--solution',
      'lab.zip',
      '--program',
      't.sh',
      '--add',
      'data',
      '--add',
      'copy.sh',
      '--add',
      'data:/tmp/d',
    ];
    const { stdout, stderr } = await run(files, ...options, '--', './t.sh; chmod 755 copy.sh; ./copy.sh; cat /tmp/d');
    expect(stdout, stderr).toBe('seen\n');
    expect(stderr).toMatch(/--add copies copy\.sh as it is.*MINIX empties \/tmp/s);
  });

  test("ends with status 3 and the console's words if /etc/fstab names a wrong /usr", async () => {
    const { status, stderr } = await run({ fstab: 'usr=/dev/hd9\n' }, '--add', 'fstab:/etc/fstab', '--', 'ls');
    expect(status).toBe(3);
    expect(stderr).toMatch(/could not mount \/usr.*\/etc\/fstab.*Mount \/dev\/hd9 \/usr failed/s);
  });

  test('shows output once the guest has written it to the disk', async () => {
    // The host looks only now and then, so the command goes on until its first line has been seen.
    let shown = '';
    const onOutput = ({ stdout }) => {
      shown = text(stdout);
      if (shown) throw new Error('seen enough');
    };
    const command = ['echo one; sync; sleep 30000; echo two'];
    const job = runJob({ image: await stockGuest(), command, seconds: 40_000, onOutput });
    await expect(job).rejects.toThrow();
    expect(shown).toBe('one\n');
  });
});
