import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { zip } from '../archive/pack.ts';
import { NO_OP, workFolder, writeTree } from './class.ts';

const SUBMISSION_BYTES = 2 ** 19;

/** The most bytes that the grader holds on to, in the course of grading that many students. */
function heldFor(count) {
  const own = Object.entries({ ...NO_OP, 'notes.txt': randomBytes(SUBMISSION_BYTES) });
  const files = Array.from({ length: count }, (_, id) =>
    own.map(([name, contents]) => ({ name: `Student_${id}_assignsubmission_file/${name}`, contents })),
  );
  const at = workFolder({ 'download.zip': zip(files.flat(), { stored: true }) });
  const script = `
    import { grade } from '${pathToFileURL(packagePath('dist/index.js'))}';
    let [held, graded] = [0, 0];
    function onGrade() {
      if (++graded % 10 > 0) return;
      gc(), gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      held = Math.max(held, heapUsed + arrayBuffers);
    }
    await grade('download.zip', { out: 'out', experiments: ['lab.yaml'], jobs: 2, onGrade });
    console.log(JSON.stringify({ held, graded }));`;
  writeTree(at('measure.mjs'), script);
  const { held, graded } = JSON.parse(execFileSync(process.execPath, ['--expose-gc', 'measure.mjs'], { cwd: at() }));
  expect(graded).toBe(count);
  return held;
}

test("a class of 300 holds no more of its students' files than one of 30", { timeout: 480_000 }, () => {
  // To keep them all would take 270 times the size of one.
  expect(heldFor(300) - heldFor(30)).toBeLessThan(10 * SUBMISSION_BYTES);
});
