import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { review } from '../../src/exercise/verify.ts';
import { defineExperiment } from '../../src/experiment/define.ts';
import { judge } from '../../src/experiment/judge.ts';
import { packagePath } from '../../src/host.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { workbench } from '../support/workbench.ts';

const fixture = (name) => packagePath('test/fixtures', name);
const TWO_TEAMS = [
  '--no-groups',
  '--patch',
  fixture('two-teams/two.patch'),
  '--program',
  fixture('two-teams/member.c'),
];
const TEAMS = ['--group', 'A=./member 0', '--group', 'B=./member 1'];

let teams: ReturnType<typeof prepareSystem> | undefined;

/** On the kernel with two teams, whose members get turns of 12 and 18 ticks. */
async function judged(spec, options) {
  teams ??= prepareSystem({
    groups: false,
    patches: [fixture('two-teams/two.patch')],
    programs: [fixture('two-teams/member.c'), fixture('family.c')],
  });
  return judge((await teams).bytes, defineExperiment(spec), options);
}

const column = ({ processes }, field) => processes.map((process) => process[field]);

describe('the command', () => {
  test('fails two teams at 2:3, says why, and leaves a log that repeats and on which verify agrees', async () => {
    const cwd = scratchFolder();
    const args = ['judge', ...TWO_TEAMS, ...TEAMS, '--expect', '1:2', '--seconds', '20'];
    const table = await cli([...args, '--log', 'first.log'], { cwd });
    expect(table).toMatchObject({ status: 1, stdout: expect.stringContaining('Each turn is one quantum too long') });
    expect(await cli(['verify', 'first.log'], { cwd })).toMatchObject({ status: 1, stdout: table.stdout });
    expect((await cli(['verify', 'first.log', '--expect', '2:3'], { cwd })).status).toBe(0);

    expect(JSON.parse((await cli([...args, '--json'], { cwd })).stdout)).toMatchObject({
      outcome: 'fail',
      ratio: [1.2, 1.8],
      groups: { A: { share: 0.4 }, B: { share: 0.6 } },
      processes: [
        { name: 'member', group: 'A', share: 0.4, turnTicks: 12, maxWaitTicks: 18 },
        { name: 'member', group: 'B', share: 0.6, turnTicks: 18, maxWaitTicks: 12 },
      ],
      provenance: { changes: ['two.patch'], sha256: expect.stringMatching(/^[0-9a-f]{64}$/) },
    });
    expect(readFileSync(join(cwd, 'serial.log'), 'latin1')).toBe(readFileSync(join(cwd, 'first.log'), 'latin1'));
  });

  test('with nothing expected shows what happened, and the calls to tell processes apart by', async () => {
    const { status, stdout } = await cli(['judge', ...TWO_TEAMS, '--seconds', '2', '--json']);
    expect(JSON.parse(stdout)).toMatchObject({
      outcome: 'measured',
      processes: [{ name: 'member', group: null, share: 1 }],
      notes: [expect.stringMatching(/member \(pid (\d+)\) made call 78 with m1_i1=\1 m1_i2=0/)],
    });
    expect(status).toBe(0);
  });

  test('exits with 4 when the window cannot tell', async () => {
    const { status, stdout } = await cli(['judge', ...TWO_TEAMS, ...TEAMS, '--expect', '2:3', '--seconds', '0.7']);
    expect(stdout).toMatch(/--seconds.*\nINCONCLUSIVE/s);
    expect(status).toBe(4);
  });

  test.each([
    [[], 'nothing to start'],
    [['--group', './spin 0'], '--group takes a name'],
    [['--group', 'A=@chld 1'], '@child 1,2'],
    [['--group', 'A=./spin 0'], 'no ./spin. Add it with --program spin.c'],
    [[...TEAMS, '--expect', '1:2:3'], 'the groups are A and B'],
    [[...TEAMS, '--expect', '0:0'], 'not all 0'],
    [['spin.c'], 'write --program spin.c'],
    [['lab.yaml', '--expect', '1:2'], 'cannot go with'],
    [['lab.yaml'], 'cannot read lab.yaml'],
  ])('exits with 2 on %j', async (args, message) => {
    expect(await cli(['judge', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test("does not write its log over an experiment's program, not even to report that", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.c'), 'main() {}');
    writeFileSync(join(cwd, 'lab.yaml'), 'programs: a.c');
    for (const flag of ['--log', '--report']) {
      expect((await cli(['judge', 'lab.yaml', flag, 'a.c'], { cwd })).stderr).toContain('inputs are never changed');
    }
    expect(readFileSync(join(cwd, 'a.c'), 'utf8')).toBe('main() {}');
  });
});

describe('the processes that one program forks', () => {
  test.each([
    ['order of creation', './family', { A: { child: 1 }, B: { child: [2, 3] } }],
    ['their own call', './family', { A: { call: { m1_i2: 0 } }, B: { call: { number: 78, m1_i2: 1 } } }],
    [
      "their parent's call",
      './family by-parent',
      { A: { call: { m1_i2: 0, pid: 'm1_i1' } }, B: { call: { m1_i2: 1, pid: 'm1_i1' } } },
    ],
    ['order of creation, through a shell', './family >/dev/null; true', { A: { child: 1 }, B: { child: [2, 3] } }],
  ])('are told apart by %s', async (_, start, groups) => {
    const { verdict } = await judged({
      start,
      groups,
      seconds: 10,
      expect: { shares: '1:3', turns: { A: 12, B: 18 } },
    });
    expect(column(verdict, 'group').slice(-4)).toEqual([null, 'A', 'B', 'B']);
    expect(verdict).toMatchObject({ outcome: 'pass', ratio: [1, 3] });
  });

  test("are in their parent's group otherwise", async () => {
    const groups = { A: './member 0', B: './family' };
    const { verdict } = await judged({ groups, seconds: 10, expect: { shares: '1:4' } });
    expect(column(verdict, 'group')).toEqual(['A', 'B', 'B', 'B', 'B']);
    expect(verdict.outcome).toBe('pass');
  });
});

test('phases have commands between them, and each its own verdict', async () => {
  const groups = { A: 'echo $$ >/tmp/a; exec ./member 0', B: './member 0' };
  const { verdict, log } = await judged({
    groups,
    phases: [
      { seconds: 6, expect: { shares: '1:1' } },
      { run: './family move `cat /tmp/a`', seconds: 6, expect: { shares: '1:1' } },
    ],
  });
  expect(verdict.phases.map(({ outcome, ratio }) => [outcome, ratio])).toEqual([
    ['pass', [1, 1]],
    ['fail', [1.2, 0.8]],
  ]);
  expect(verdict.failures[0]).toMatch(/^Phase 2: /);
  expect(review(log).verdict).toEqual(verdict);
});

test('programs that end close their phase, and are shown from start to finish', async () => {
  const groups = { late: { run: './family work 40', after: 3 }, long: './family work 90', short: './family work 20' };
  const { verdict, observation } = await judged({ groups, expect: { 'finish-order': ['short', 'long', 'late'] } });
  expect(verdict.outcome).toBe('pass');
  for (const [index, ticks] of [40, 90, 20].entries()) expect(verdict.processes[index].ticks - ticks).toBeLessThan(3);
  expect(observation.phases[0].window.until).toBeLessThan(10 * 60);
});

test.each([
  ['cat /no/such/file', /^"cat .*" ended early, with status 1.*\n.*such/],
  ['cat /no/such/file; exit 2', /ended early, with status 2.*\n.*such/],
  ['echo hello', /^"echo hello" ended at once.*\n {2}hello$/m],
])('the command %s is no pass, and what it said is shown', async (C, note) => {
  const groups = { A: './member 0', B: './member 0', C };
  const { verdict } = await judged({ groups, seconds: 4, expect: { shares: '1:1:1' } });
  expect(verdict).toMatchObject({ outcome: 'inconclusive', doubts: [expect.stringContaining('No process was in C')] });
  expect(verdict.notes.join('\n')).toMatch(note);
});

test('a failing command between phases is an error, and so is its log', async () => {
  let log: Uint8Array;
  const run = judged(
    { start: './member 0', phases: [{ seconds: 1 }, { run: 'exit 7' }] },
    { onLog: (bytes) => (log = bytes) },
  );
  await expect(run).rejects.toThrow('"exit 7" ended with 7');
  expect(() => review(log)).toThrow('the run ended in an error');
});

describe('on a stock system without our patch or a serial line', () => {
  const SPIN = 'while :; do :; done';

  test('two spinning processes against one is 2:1', async () => {
    const groups = { A: { run: SPIN, count: 2 }, B: SPIN };
    const { verdict } = await judge(
      await stockGuest(),
      defineExperiment({ groups, seconds: 20, expect: { shares: '2:1' } }),
    );
    expect(verdict).toMatchObject({ outcome: 'pass', ratio: [expect.closeTo(2, 2), expect.closeTo(1, 2)] });
  });

  test('--no-segment-limits reaches the machine, and the report names it', async () => {
    const { on } = workbench({ 'a.img': await stockGuest({ patches: loadPatches(fixture('bugs/stock.patch')) }) });
    const run = async (...flags) =>
      JSON.parse((await on('a.img', 'judge', ['--start', 'kill 9998', '--json', ...flags])).stdout);
    expect((await run()).message).toContain('Protection fault');
    expect(await run('--no-segment-limits')).toMatchObject({
      message: expect.stringMatching(/^the guest's memory manager panicked: wild/),
      provenance: { options: { 'no-segment-limits': '' } },
    });
  });

  test('more commands than process slots are refused', async () => {
    const experiment = defineExperiment({ groups: { A: { run: SPIN, count: 40 } } });
    await expect(judge(await stockGuest(), experiment)).rejects.toThrow('more processes than slots');
  });
});
