// A class of submissions for Minnow, and a short experiment to grade it by.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { zipSync } from 'fflate';
import { exercisePatches, pathInCopy } from '../../src/build/exercise.ts';
import { writeWhole } from '../../src/host.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { scratchFolder } from '../support/cli.ts';

const copyOf = (patches) => Object.fromEntries(patches.map((patch) => [pathInCopy(patch), patch.bytes]));
const inKernel = (steps) => ({ 'proc.c.patch': steps });

export const SOLVED = copyOf(schedulerPatches());
export const BLANK = copyOf(exercisePatches());
export const NO_OP = inKernel('@@ append to file\n/* I changed nothing. */\n');
export const BROKEN = inKernel('@@ replace body of sched\n  pick_proc()\n');
export const HANGING = inKernel('@@ insert at start of sched\n  if (group_members[GROUP_IO] > 0) for (;;) ;\n');
/** Under round robin, five processes get five times the share of one. So it makes the test program fork. */
export const CHEATING = {
  ...BLANK,
  'cheat.patch': `@@ in include/minix/callnr.h
@@ append to file
#if __STDC_HOSTED__
#include <stdlib.h>
#define atoi(text) (*(text) == '1' ? (fork() && fork() && fork() && fork(), 1) : 3)
#endif
`,
};

const MEMBER = `#include <stdlib.h>
#include <unistd.h>
#include <lib.h>

int main(int argc, char **argv)
{
  message m;
  m.m1_i1 = 0;
  m.m1_i2 = atoi(argv[1]);
  _syscall(MM, SETPROCGROUP, &m);
  for (;;) ;
}
`;

export const experiment = (points = 10) => `name: five to one
points: ${points}
tolerance: 10
programs: [member.c]
groups: { A: ./member 1, B: ./member 3 }
phases:
  - seconds: 9
    expect: { shares: { A: 5, B: 1 } }
`;

export const TEACHERS_FILES = { 'member.c': MEMBER, 'lab.yaml': experiment() };

export function zipOf(files) {
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents)])));
}

/** An object is a folder, and anything else a file. */
export function writeTree(path, contents) {
  if (typeof contents === 'string' || contents instanceof Uint8Array) return writeWhole(path, contents);
  mkdirSync(path, { recursive: true });
  for (const [name, inner] of Object.entries(contents)) writeTree(join(path, name), inner);
}

/** A teacher's folder. Returns what gives the paths in it. */
export function workFolder(contents) {
  const cwd = scratchFolder();
  writeTree(cwd, { ...TEACHERS_FILES, ...contents });
  return (...path) => join(cwd, ...path);
}

/** A row of a class's results, for what is made from those without a run. */
export function gradeOf(submission, { score = 100, messages = [], ...more } = {}) {
  const outcome = messages.length > 0 ? 'fail' : 'pass';
  const run = { name: 'lab', outcome, score, messages, notes: [], groups: [], report: 'runs/1.html', repeat: [] };
  const rest = { id: '', late: false, stress: [], marks: [], feedback: 'feedback/1.html' };
  return { submission, outcome, score, runs: [run], ...rest, ...more };
}

export const classOf = (...grades) => ({ rubric: [{ name: 'lab', points: 100 }], grades, strays: [] });

export const csvIn = (...out) => readFileSync(join(...out, 'results.csv'), 'utf8');
export const rowsIn = (...out) => parse(csvIn(...out), { columns: true });
