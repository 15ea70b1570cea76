import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exercisePatches } from '../../src/build/exercise.ts';
import { patchedSources } from '../../src/build/sources.ts';
import { packagePath } from '../../src/host.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { cli, scratchFolder } from '../support/cli.ts';

/** A block of C takes the place of the function or the section that starts with the same line. */
function typeIn(file, code) {
  const text = readFileSync(file, 'utf8');
  const start = text.indexOf(code.slice(0, code.indexOf('\n') + 1));
  expect(start, code).toBeGreaterThan(0);
  const end = code.startsWith('@@') ? text.indexOf('\n@@', start) : text.indexOf('\n}\n', start) + 3;
  writeFileSync(file, text.slice(0, start) + code + text.slice(end));
}

test("the tutorial's own blocks lead from the blank exercise to a pass, into the trap and out of it", async () => {
  const cwd = scratchFolder();
  const file = join(cwd, 'my-scheduler/src/kernel/proc.c.patch');
  const runs = [];
  for (const [, kind, block] of readFileSync(packagePath('docs/tutorial.md'), 'utf8').matchAll(
    /^```(\w+)\n(.*?)^```$/gms,
  )) {
    for (const line of block.trimEnd().split('\n')) {
      if (kind === 'sh') runs.push(await cli(line.replace('npx minix-sched ', '').split(' '), { cwd }));
      if (kind === 'text') expect(runs.at(-1).stdout).toContain(line);
    }
    if (kind === 'c') typeIn(file, block);
  }
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 0, 1, 0]);
  expect(runs[1].stderr).toContain('compute_budgets() is not written yet');
  expect(runs.map(({ stderr }) => stderr).join()).not.toContain('warning');
  expect(readFileSync(file, 'utf8')).not.toMatch(/TO DO \d/);
});

test('the exercise holds nothing of our policies or budgets', () => {
  const words = /counter_sched|smooth_sched|refill_counter|p_quanta = /;
  expect(schedulerPatches().filter(({ bytes }) => words.test(String(bytes)))).toHaveLength(3);
  expect(exercisePatches().filter(({ bytes }) => words.test(String(bytes)))).toEqual([]);
});

test("the exercise's one file is refused without its folder", () => {
  const patches = exercisePatches().filter(({ name }) => name.endsWith('proc.c.patch'));
  expect(() => patchedSources({ patches })).toThrow('give --patch the whole folder');
});
