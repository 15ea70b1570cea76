import { describe, expect, test } from 'vitest';
import { review } from '../../src/exercise/verify.ts';
import { defineExperiment } from '../../src/experiment/define.ts';
import { judge } from '../../src/experiment/judge.ts';
import { loadExperiment } from '../../src/experiment/load.ts';
import { packagePath } from '../../src/host.ts';
import { renderTable } from '../../src/report/terminal.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { releasedImage, STAND_IN_CALL } from './released.ts';

const SCREEN_LINES = 40;
const LAB = {
  join: { call: 'SETPROCGROUP', m1_i1: 'pid', m1_i2: 'value' },
  groups: { int: { value: 1, count: 2 }, cal: { value: 2 }, io: { value: 3 } },
  seconds: 12,
  expect: { shares: '5:2:1' },
};

const judged = async (spec, image = releasedImage()) => judge(await image, defineExperiment({ ...LAB, ...spec }));
const withIo = (io, rest = {}) => judged({ groups: { ...LAB.groups, io: { value: 3, ...io } }, ...rest });
const said = ({ outcome, failures, doubts }) => [outcome, ...failures, ...doubts].join(' ');

test.each([
  ['spawn', /io took \d+ ticks, though its share is/],
  ['chain', /was ready for .* without running/],
  ['sleepers', /By instructions, (cal|io) got (99|100)\.\d+% more/],
  ['pipe', /By instructions/],
  ['dodge', /By instructions, io got/],
])('the released scheduler loses its ratio to %s, and the table fits a screen', async (name, fault) => {
  const { verdict } = await judge(
    await releasedImage(),
    loadExperiment(packagePath(`test/workload/cases/${name}.yaml`)),
  );
  expect(said(verdict)).toMatch(/^fail/);
  expect(said(verdict)).toMatch(fault);
  expect(renderTable(verdict).split('\n').length).toBeLessThanOrEqual(SCREEN_LINES);
});

test('every kind of event takes place at its time, and each stretch is judged', async () => {
  const events = [
    { at: 12, kill: 'int1' },
    { at: 24, start: 'cal' },
    { at: 36, move: 'cal1', to: 'int' },
    { at: 48, tell: 'int2', do: [{ fork: 'spin', group: 'cal' }, 'end'] },
    { at: 60, call: 'SETSCHEDULE', m2_i1: 1, m2_i2: 3, m2_i3: 2, shares: { int: 1, cal: 3, io: 2 } },
    { at: 72, run: 'setschedule -w 2:2:1', shares: { int: 2, cal: 2, io: 1 } },
    { at: 84, call: 'SETPROCGROUP', m1_i1: 'io1', m1_i2: 9, refused: true },
  ];
  const { verdict, observation, log } = await judged({ events, seconds: 96 });
  expect(said(verdict)).toBe('pass');
  const start = observation.events[0].tick - 12 * 60;
  expect(observation.events.map(({ tick }) => Math.round((tick - start) / 60))).toEqual(events.map(({ at }) => at));
  const counts = verdict.phases.map(({ groups }) => [groups.int, groups.cal, groups.io].map((one) => one.processes));
  expect(counts.join(' ')).toBe('2,1,1 1,1,1 1,2,1 2,1,1 1,2,1 1,2,1 1,2,1 1,2,1');
  expect(verdict.phases.slice(4, 7).map(({ expected }) => expected.join(':'))).toEqual(['5:2:1', '1:3:2', '2:2:1']);
  expect(review(log).verdict).toEqual(verdict);
  expect(review(log, { expect: [1, 1, 1] }).verdict.outcome).toBe('fail');
});

test('steps do what they say', async () => {
  const steps = [
    { work: 30 },
    { sleep: 2 },
    { calls: 5 },
    { disk: 1 },
    { fork: { work: 12 } },
    'wait',
    { run: 'exit 7' },
  ];
  const { observation } = await judged({ groups: { io: { value: 3, do: steps } }, expect: undefined });
  const { events, processes } = observation.timeline;
  const [parent, child] = processes.slice(-2).map(({ id }) => events.filter(({ process }) => process === id));
  const ticks = (own) => own.reduce((total, { kind, ticks }) => total + (kind === 'run' ? ticks : 0), 0);
  expect(Math.abs(ticks(parent) - 30)).toBeLessThanOrEqual(2);
  expect(Math.abs(ticks(child) - 12)).toBeLessThanOrEqual(1);
  expect(Math.abs(child[0].tick - parent[0].tick - 150)).toBeLessThanOrEqual(3);
  expect(parent.findLast(({ kind }) => kind === 'exit')).toMatchObject({ status: 7 << 8 });
});

describe('no pass when', () => {
  test('the shares change, and the file does not say so', async () => {
    const { verdict } = await judged({ events: [{ at: 12, run: 'setschedule -w 1:1:1' }], seconds: 24 });
    expect(verdict.phases.map(({ outcome }) => outcome)).toEqual(['pass', 'fail']);
  });

  test('the kernel refuses to let a process in', async () => {
    expect(said((await withIo({ value: 9 })).verdict)).toMatch(/^fail .*did not let io1 .* into io: it returned -22/);
  });

  test.each([
    [{ m1_i2: 0, refused: true }, /^fail .*must be refused, but returns 0/],
    [{ m1_i2: 9 }, /^fail .*m1_i2=9 is refused, with -22/],
  ])('a call gets the wrong answer: %j', async (fields, message) => {
    const { verdict } = await judged({ events: [{ at: 0, call: 78, m1_i1: 'pid', ...fields }] });
    expect(said(verdict)).toMatch(message);
  });

  test('events follow each other too closely to judge', async () => {
    const events = [3, 6, 9].map((at) => ({ at, start: 'io' }));
    expect(said((await judged({ events })).verdict)).toMatch(/^inconclusive No stretch was long enough/);
  });
});

test.each([
  [{ join: { ...LAB.join, call: 'SETPROCGRUP' } }, 'adds no call SETPROCGRUP. Did you mean SETPROCGROUP?'],
  [{ join: { ...LAB.join, call: 'CHOOSE' } }, 'It adds SETPROCGROUP (78), SETSCHEDULE (79) and GETSCHEDULE (80).'],
  [{ join: { ...LAB.join, call: 2 } }, "call 2 is one of MINIX's own"],
  [{ join: undefined }, 'no "join" says which call takes them'],
  [{ join: { call: 78, m1_i2: 'value' }, events: [{ at: 1, move: 'io1', to: 'cal' }] }, 'a field for the pid'],
  [{ events: [{ at: 1, start: 'io', count: 200, do: 'pause' }] }, 'more processes than slots'],
])('what the guest cannot do is refused: %j', async (spec, message) => {
  await expect(judged(spec)).rejects.toThrow(message);
});

test('a workload runs on a stock system, with the call given by its number', async () => {
  const spec = { join: { ...LAB.join, call: STAND_IN_CALL }, events: [{ at: 12, kill: 'int1' }], seconds: 24 };
  const { verdict } = await judged(spec, stockGuest({ groups: true }));
  expect(verdict.phases.map(({ outcome, groups }) => [outcome, groups.int.processes])).toEqual([
    ['pass', 2],
    ['pass', 1],
  ]);
});
