import { expect, test } from 'vitest';
import { grade } from '../../src/grade/grade.ts';
import { packagePath } from '../../src/host.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { PACKERS } from '../archive/pack.ts';
import { REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { rowsIn, workFolder, zipOf } from './class.ts';

const COURSE = stockTree('student');
const [PROC, CALLS] = ['src/kernel/proc.c', 'include/minix/callnr.h'];
const changed = (path, line) => Buffer.concat([COURSE.get(path), Buffer.from(`\n${line}\n`)]);

/** The comment has the stand-in install the kernel with two teams, whose call follows five from earlier labs. */
const solution = (call) => ({
  [PROC]: changed(PROC, '/* KERNEL teams */'),
  [CALLS]: changed(CALLS, `#define ${call} 83`),
});

test("Canvas's download is graded on the course's disk, whatever was handed in", { timeout: 900_000 }, async () => {
  const download = zipOf({
    'corrected_1_901_proc.c': changed(PROC, '/* Not finished. */'),
    'corrected_1_902_proc-1.c': solution('SETGROUP')[PROC],
    'corrected_1_903_callnr.h': solution('SETGROUP')[CALLS],
    'disk_2_904_minix.img': await stockGuest({
      sources: new Map([...COURSE, ...Object.entries(solution('SETGROUP'))]),
    }),
    'other_3_905_lab.7z': await PACKERS['lab.7z'](solution('SETTEAM')),
    'other_3_906_join.yaml': 'join: { call: SETTEAM, m1_i1: pid, m1_i2: value }',
    'unnamed_4_907_lab.rar': PACKERS['rar5.rar'](solution('SETTEAM')),
  });
  const at = workFolder({
    'download.zip': download,
    'course.img': await stockGuest({ kernels: { teams: [packagePath('test/fixtures/two-teams/two.patch')] } }),
    'teams.yaml': `join: { call: SETGROUP, m1_i1: pid, m1_i2: value }
groups: { A: { value: 0 }, B: { value: 2 } }
seconds: 20
tolerance: 10
expect: { shares: { A: 1, B: 2 } }`,
  });
  const options = { out: at('out'), image: at('course.img'), rebuild: REBUILD, experiments: [at('teams.yaml')] };
  const { grades } = await grade(at('download.zip'), options);
  expect(rowsIn(at('out'))).toMatchObject([
    { submission: 'corrected', outcome: 'pass', check: expect.stringMatching(/proc\.c was left out.*proc-1\.c/) },
    { submission: 'disk', outcome: 'pass', check: '' },
    { submission: 'other', outcome: 'pass', check: '' },
    { submission: 'unnamed', outcome: 'error', reason: expect.stringContaining('SETTEAM (83)') },
  ]);
  expect(grades[3].offeredJoin).toContain('"unnamed (4)": { call: SETTEAM,');
  expect(grades[3].runs[0].repeat[0][1]).toContain(`--image course.img --rebuild "${REBUILD}" --solution .`);
});

test.each(['patches', 'test/fixtures/eff6782/patches'])(
  'a disk with our %s in its sources is refused',
  async (folder) => {
    const { tree } = applyPatches(COURSE, loadPatches(packagePath(folder)));
    const at = workFolder({ class: { one: solution('SETGROUP') }, 'course.img': await stockGuest({ sources: tree }) });
    const options = { out: at('out'), image: at('course.img'), rebuild: REBUILD };
    await expect(grade(at('class'), options)).rejects.toThrow('has our scheduler in its sources');
  },
);
