import { describe, expect, test } from 'vitest';
import { GROUPS, POLICIES } from '../../src/exercise/groups.ts';
import { sum } from '../../src/judge/numbers.ts';
import { budgetsByFormula, example, experiment } from '../support/guest.ts';

const column = (verdict, field) => GROUPS.map((group) => verdict.groups[group][field]);

/** Works the shares out again, so that a fault in the verdict cannot hide one in the kernel. */
function expectRatio({ verdict, processes }, weights, measure = 'ticks') {
  expect(verdict.failures).toEqual([]);
  expect(verdict.kernel.ratio).toEqual(verdict.ratio);
  expect(column(verdict, 'judged')).toEqual(weights.map((weight) => weight > 0));
  const ticks = column(verdict, measure).map((value, index) => (weights[index] > 0 ? value : 0));
  for (const [index, group] of GROUPS.entries()) {
    if (weights[index] === 0) continue;
    expect(Math.abs(ticks[index] / sum(ticks) / (weights[index] / sum(weights)) - 1)).toBeLessThan(0.01);
    // Members get equal time, within a quantum per round.
    const members = processes.filter((process) => process.group === group).map((process) => process.ticks);
    expect(Math.min(...members)).toBeGreaterThan(0);
    expect(Math.max(...members) - Math.min(...members)).toBeLessThanOrEqual(6 * verdict.rounds + 1);
  }
  expect(verdict.idleTicks).toBe(0);
}

describe("the exercise's two examples", () => {
  test.each([
    { procs: [5, 5, 4], budgets: [20, 8, 4], dealt: [4, 4, 4, 4, 4, 2, 2, 2, 1, 1, 1, 1, 1, 1] },
    { procs: [5, 5, 1], budgets: [15, 6, 3], dealt: [3, 3, 3, 3, 3, 2, 1, 1, 1, 1, 3] },
  ])('$procs get $budgets, and 5:2:1 on both witnesses', async ({ procs, budgets, dealt }) => {
    const result = await experiment({ procs, tolerance: 1 });
    expectRatio(result, [5, 2, 1]);
    expect(column(result.verdict, 'budget')).toEqual(budgets);
    expect(result.processes.filter(({ group }) => group !== 'base').map(({ budget }) => budget)).toEqual(dealt);
    expect(result.verdict.windowTicks).toBe(5760);
    expect(result.verdict.loops.error).toBeLessThan(0.01);
    const work = column(result.verdict, 'work');
    expect(work[0] / work[2]).toBeCloseTo(5, 1);
  });
});

describe.each(POLICIES)('under %s', (policy) => {
  // Smooth may be two ticks from a share, so io needs 200 for 1%.
  const short = { policy, seconds: policy === 'smooth' ? 27 : 16, tolerance: 1 };
  const kinds = ['cpu', 'calls'];
  const mixes = kinds.flatMap((int) => kinds.flatMap((cal) => kinds.map((io) => ({ load: [int, cal, io] }))));

  test.each(mixes)('loads $load', async ({ load }) => {
    const result = await experiment({ ...short, load });
    expectRatio(result, [5, 2, 1]);
    expect(column(result.verdict, 'load')).toEqual(load);
    expect(result.verdict.instructions.ratio.map((part) => part > 0)).toEqual([true, true, true]);
    expect(result.verdict.instructions.error).toBeLessThan(0.01);
  });

  test.each(
    ['1,1,1', '5,1,1', '16,3,1', '1,1,12', '0,3,2', '4,0,0', '50,50,40'].map((text) => [
      text,
      text.split(',').map(Number),
    ]),
  )('processes %s', async (_, procs) => {
    const result = await experiment({ ...short, procs });
    expectRatio(
      result,
      [5, 2, 1].map((weight, index) => (procs[index] ? weight : 0)),
    );
    expect(column(result.verdict, 'processes')).toEqual(procs);
    expect(column(result.verdict, 'budget')).toEqual(budgetsByFormula(procs, [5, 2, 1]).map(sum));
  });

  test.each([{ weights: [1, 1, 1] }, { weights: [3, 2, 1] }, { weights: [100, 10, 1] }])(
    'weights $weights',
    async ({ weights }) => expectRatio(await experiment({ ...short, weights }), weights),
  );

  test.each([
    { load: ['cpu', 'cpu', 'disk'], rest: [5, 2, 0], quiet: ['io'] },
    { load: ['disk', 'cpu', 'cpu'], rest: [0, 2, 1], quiet: ['int'] },
    { load: ['calls', 'calls', 'disk'], rest: [5, 2, 0], quiet: ['io'] },
    { load: ['think', 'cpu', 'calls'], rest: [0, 2, 1], quiet: ['int'] },
    { load: ['cpu', 'think', 'cpu'], rest: [5, 0, 1], quiet: ['cal'] },
    { load: ['think', 'cpu', 'disk'], rest: [0, 2, 0], quiet: ['int', 'io'] },
  ])('with loads $load the unused time goes to the others', async ({ load, rest, quiet }) => {
    const result = await experiment({ ...short, load, seconds: 27 });
    // Sleepers work between ticks, which only smooth bills.
    expectRatio(result, rest, policy === 'smooth' ? 'instructionShare' : 'ticks');
    for (const group of quiet) {
      expect(result.verdict.notes.join('\n')).toContain(`${group} did not want its share`);
      expect(result.verdict.groups[group].work).toBeGreaterThan(0);
    }
  });

  test('when all sleep, the CPU idles only while nobody can run, and the verdict says it judged nothing', async () => {
    const { verdict, spans } = await experiment({ ...short, load: ['think', 'think', 'disk'] });
    expect(verdict.idleTicks).toBeGreaterThan(0);
    expect(spans.filter(({ idle, wanting }) => idle && wanting.length > 0)).toEqual([]);
    expect(verdict).toMatchObject({ outcome: 'inconclusive', doubts: [expect.stringContaining('no ratio to judge')] });
  });
});

test("under smooth, a caller that gets the rest of a sleeper's tick keeps its own turn", async () => {
  const mix = { policy: 'smooth', seconds: 24, procs: [1, 20, 4], load: ['cpu', 'think', 'calls'] };
  const { verdict } = await experiment(mix);
  const ticks = verdict.processes.filter(({ group }) => group === 'io').map((process) => process.ticks);
  expect(Math.max(...ticks) - Math.min(...ticks)).toBeLessThanOrEqual(1);
});

describe('counting quanta in sched()', () => {
  test('lets a group that makes system calls take more than its share', async () => {
    const load = ['cpu', 'cpu', 'calls'];
    const { verdict } = await experiment({ patches: [example('counting-in-sched')], load, seconds: 16 });
    expect(verdict.ok).toBe(false);
    expect(verdict.groups.io.share).toBeGreaterThan((1 / 8) * 1.25);
  });
});
