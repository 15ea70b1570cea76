// Experiments that once got a wrong verdict, or a right one without its cause.
import { describe, expect, test } from 'vitest';
import { compileStudentProgram } from '../../src/build/compile-program.ts';
import { review } from '../../src/exercise/verify.ts';
import { defineExperiment } from '../../src/experiment/define.ts';
import { experimentFromFlags } from '../../src/experiment/flags.ts';
import { judge } from '../../src/experiment/judge.ts';
import { loadExperiment } from '../../src/experiment/load.ts';
import { openDisk } from '../../src/guest/open.ts';
import { addFile } from '../../src/guest/transfer.ts';
import { packagePath } from '../../src/host.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { told } from '../measure/story.ts';
import { stockGuest } from '../support/stock-guest.ts';

const fixture = (name) => packagePath('test/fixtures/judge', name);
const file = (name) => loadExperiment(fixture(`${name}.yaml`));
const flags = (picks, expected, start = []) => {
  const groups = picks.map((pick, index) => ({ name: 'AB'[index], pick }));
  return experimentFromFlags({ groups, start, expect: expected, seconds: 20 });
};

/** The log alone must give the same verdict. */
async function verdictOf(image, experiment) {
  const { verdict, log } = await judge(image, experiment);
  expect(review(log).verdict).toEqual(verdict);
  return verdict;
}

describe('on Minnow', () => {
  const patched = async (patch) =>
    (await prepareSystem({ groups: false, patches: [fixture(patch)], programs: [fixture('spin.c')] })).bytes;

  test('a kernel that idles half of the time fails', async () => {
    const verdict = await verdictOf(await patched('idles.patch'), flags(['./spin', './spin'], [1, 1]));
    expect(told(verdict)).toMatch(/^fail The CPU idled for \d{3} ticks while a process could run.$/);
  });

  test('turns that are two quanta too long are named as the cause', async () => {
    const experiment = flags(['@pid even', '@pid odd'], [1, 2], ['./spin', './spin']);
    expect(told(await verdictOf(await patched('two-quanta.patch'), experiment))).toMatch(/^fail .*two quanta too long/);
  });

  test.each([
    ['crash-finishes', 'A'],
    ['dies-late', 'C'],
  ])('in %s a crash fails, and is told first', async (name, group) => {
    const { bytes } = await prepareSystem({ programs: [fixture('p.c')] });
    const crash = new RegExp(`^fail p \\(pid \\d+\\) of ${group} crashed with signal 11 \\(SIGSEGV\\)`);
    expect(told(await verdictOf(bytes, file(name)))).toMatch(crash);
  });
});

describe('on a stock system', () => {
  async function install(patches = []) {
    const image = await stockGuest({ patches });
    const disk = openDisk(image);
    for (const name of ['spin', 'set', 'late', 'four', 'call']) {
      addFile(disk, `${disk.home}/${name}`, await compileStudentProgram(fixture(`${name}.c`), { groups: false }));
    }
    return image;
  }
  let plain: Promise<Uint8Array> | undefined;
  async function onStock(experiment) {
    plain ??= install();
    return verdictOf(await plain, experiment);
  }

  test('first come, first served passes, though each child names its class only when it runs', async () => {
    const verdict = await verdictOf(await install(loadPatches(fixture('fcfs.patch'))), file('late-call'));
    expect(told(verdict)).toBe('pass ');
  });

  test('a child that is still to be forked asks for more seconds', async () => {
    expect(told(await onStock(file('never-forked')))).toMatch(
      /^inconclusive .*child 2 had not been forked yet.*seconds/,
    );
  });

  test('a setter whose main returns nothing gets a verdict, with a note', async () => {
    const notes = [expect.stringMatching(/^"\.\/set" ended with status \d+.*"return 0;"/)];
    expect(await onStock(file('setter-status'))).toMatchObject({ outcome: 'pass', notes });
  });

  test.each([66, 69])('call %i tells processes apart', async (number) => {
    const start = [`./call ${number} 0`, `./call ${number} 1`];
    const verdict = await onStock(flags(['@call m1_i1=0', '@call m1_i1=1'], [1, 1], start));
    expect(verdict).toMatchObject({ outcome: 'pass', processes: [{ group: 'A' }, { group: 'B' }] });
  });

  test('a miss beside a refused call says that it was refused', async () => {
    const { outcome, notes } = await onStock(flags(['./call 78 0', './call 78 1'], [1, 2]));
    expect(outcome).toBe('fail');
    expect(notes).toContainEqual(expect.stringMatching(/made call 78 .* refused with error \d+/));
  });

  test('a call that a command makes between phases can be expected to be refused', async () => {
    const spec = { start: 'true', run: './call 78 5 & sleep 1', seconds: 1, expect: { refused: { m1_i1: 5 } } };
    expect(told(await onStock(defineExperiment(spec)))).toBe('pass ');
  });

  test('each phase has its own output, without the line that started the run', async () => {
    const long = '1234567890'.repeat(12);
    const { phases } = await onStock(
      defineExperiment({
        start: `echo ${long}; for a in 1 2 3 4 5 6 7 8; do for b in 1 2 3 4 5 6; do echo $a$b; done; done; exit 3`,
        phases: [
          { seconds: 9, expect: { output: [long, '11\n12', '85\n86', 'judge'], status: 3 } },
          { run: 'echo second', seconds: 1, expect: { output: ['second', '11'], status: 0 } },
        ],
      }),
    );
    expect(phases.map(({ failures }) => failures.map((text) => text.split('.')[0]))).toEqual([
      ['The output lacks "judge"'],
      ['The output lacks "11"', expect.stringContaining('ended with status 3; status 0 was expected')],
    ]);
  });

  test('a workload has output too', async () => {
    const spec = { groups: { A: { do: [{ work: 2 }, { run: 'echo done' }] } }, expect: { output: 'done', status: 0 } };
    expect(told(await onStock(defineExperiment(spec)))).toBe('pass ');
  });
});
