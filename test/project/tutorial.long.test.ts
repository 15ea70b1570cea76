// Follows docs/course-tutorial.md on the stand-in, and on a real 2.0.3 if one is named as docs/development.md says.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { cli, scratchFolder } from '../support/cli.ts';
import { REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { watch, write } from './support.ts';
import { makeEdit, patchOf, STEPS } from './tutorial.ts';

const { MINIX_SCHED_STOCK_IMAGE: realImage, MINIX_SCHED_STOCK_REBUILD: realRebuild } = process.env;
const edits = STEPS.flatMap(({ edit }) => edit ?? []);

/** The stand-in compiles nothing, so its kernels are made beforehand, from the page's own C. One for each verdict. */
function standIn() {
  const call = edits.filter(({ heading }) => heading).map(({ file, heading, code }) => patchOf(file, heading, code));
  // The stand-in's tables are longer than those of its sources.
  call.push(
    patchOf('src/mm/main.c', 'insert at start of no_sys', 'if (mm_in.m_type == SETGROUP) return do_setgroup();'),
  );
  const [first, mended] = edits.filter(({ file }) => file === 'src/kernel/proc.c');
  const withSched = (code) => call.join('') + patchOf(first.file, 'insert at start of sched', code);
  const patches = [call.join(''), withSched(first.code), withSched(first.code.replace(mended.replaces, mended.code))];
  const folder = write(scratchFolder(), Object.fromEntries(patches.map((text, index) => [`${index}.patch`, text])));
  const kernels = Object.fromEntries(patches.map((_, index) => [`step${index}`, [join(folder, `${index}.patch`)]]));
  return stockGuest({ sources: stockTree('2.0.3'), kernels });
}

async function follow(disk, rebuild, beforeVerdict = () => {}) {
  let cwd = write(scratchFolder(), { 'course.img': disk });
  let watcher = null;
  let unsaved = [];
  let output = '';
  const outputs = [];
  for (const { command, edit, printed } of STEPS) {
    const args = command?.slice(2).map((word) => (word === 'COMMAND' ? rebuild : word));
    if (edit) unsaved.push(edit);
    else if (command?.[0] === 'cd') cwd = join(cwd, command[1]);
    else if (args?.includes('--watch')) {
      watcher = watch(args, cwd);
      output = await watcher.next();
    } else if (args) {
      await watcher?.close();
      const { status, stdout, stderr } = await cli(args, { cwd });
      expect(status, stderr).toBe(0);
      output = stdout;
    } else {
      if (unsaved.length > 0) {
        for (const one of unsaved) makeEdit(cwd, one);
        beforeVerdict(cwd, outputs.length - 1);
        unsaved = [];
        output = await watcher.next();
      }
      expect(output.split('\n')).toContain(printed);
      outputs.push(output);
    }
  }
  expect(outputs).toHaveLength(5);
  for (const row of [/^A1 .* 12 ticks /m, /^B1 .* 18 ticks /m]) expect(outputs[2]).toMatch(row);
  const handedIn = Object.keys(unzipSync(readFileSync(join(cwd, 'handin.zip'))));
  const edited = new Set(edits.map(({ file }) => (file.startsWith('tests/') ? file : `minix_usr/${file}`)));
  expect(handedIn.sort()).toEqual([...edited].sort());
  expect(handedIn.filter((name) => name.startsWith('minix_usr/'))).toHaveLength(9);

  const asTeacher = ['judge', 'lab/tests/shares.yaml', '--image', 'course.img', '--solution', 'lab/handin.zip'];
  const { stdout } = await cli([...asTeacher, '--rebuild', rebuild], { cwd: join(cwd, '..') });
  expect(stdout).toContain('PASS: within 2% of 1:2');
}

test('the course tutorial gives what it promises on the stand-in', async () => {
  const chooseKernel = (lab, step) => appendFileSync(join(lab, 'src/kernel/proc.c'), `/* KERNEL step${step} */\n`);
  await follow(await standIn(), REBUILD, chooseKernel);
});

test.runIf(realImage && realRebuild)('and on a real 2.0.3', () => follow(readFileSync(realImage), realRebuild));
