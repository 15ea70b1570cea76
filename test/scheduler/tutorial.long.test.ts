import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { cli, scratchFolder } from '../support/cli.ts';

/** A block of C takes the place of the function or the section that starts with the same line. */
function typedIn(text, code) {
  const start = text.indexOf(code.slice(0, code.indexOf('\n') + 1));
  expect(start, code).toBeGreaterThan(0);
  const end = code.startsWith('@@') ? text.indexOf('\n@@', start) : text.indexOf('\n}\n', start) + 3;
  return text.slice(0, start) + code + text.slice(end);
}

function edited(text, diff) {
  const [before, after] = diff.split('\n').map((line) => line.slice(1));
  expect(text).toContain(before);
  return text.replace(before, after);
}

test("the tutorial's own blocks lead from the blank exercise, through both faults, to a pass", async () => {
  let cwd = scratchFolder();
  const runs = [];
  const file = join(cwd, 'my-scheduler/src/kernel/proc.c.patch');
  const tutorial = readFileSync(packagePath('docs/tutorial.md'), 'utf8');
  for (const [, kind, block] of tutorial.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    for (const line of block.trimEnd().split('\n')) {
      const words = line.replaceAll('"', '').split(' ');
      if (kind === 'sh' && words[0] === 'cd') cwd = join(cwd, words[1]);
      else if (kind === 'sh') runs.push(await cli(words.slice(2), { cwd }));
      else if (kind === 'text') expect(runs.at(-1).stdout).toContain(line);
    }
    const edit = { c: typedIn, diff: edited }[kind];
    if (edit) writeFileSync(file, edit(readFileSync(file, 'utf8'), block));
  }
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 0, 1, 0, 0, 1, 0, 0]);
  expect(runs[1].stderr).toContain('compute_budgets() is not written yet');
  expect(runs.map(({ stderr }) => stderr).join()).not.toContain('warning');
  expect(readFileSync(file, 'utf8')).not.toMatch(/TO DO \d/);
});
