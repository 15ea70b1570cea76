import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { wastedTicks } from '../../src/judge/checks/never-idles.ts';
import { timelineOf, times, told, verdictOn } from './story.ts';

const ONE_TO_TWO = { shares: { A: 1, B: 2 } };

/** Each quantum goes to one of the tickets. */
function drawn(tickets, quanta, seed) {
  return `${fc.sample(fc.noBias(fc.constantFrom(...tickets)), { seed, numRuns: quanta }).join(':6 ')}:6`;
}

describe.each([
  [
    'shares',
    [
      [times(40, 'A1:6 B1:12'), ONE_TO_TWO, /^pass/],
      [`B1:5 ${times(4, 'A1:60 B1:120')} A1:50`, ONE_TO_TWO, /^pass/],
      [
        times(40, 'A1:12 B1:18'),
        ONE_TO_TWO,
        /^fail By ticks, A got 20.00% more.* one quantum too long: A and B usually run for 12 and 18/,
      ],
      [times(40, 'A1:6 B1:6 B2:6 B3:6'), ONE_TO_TWO, /^fail .*follow the number of processes, 1:3/],
      [times(40, 'A1:31 B1:60'), ONE_TO_TWO, /^fail By ticks, A got 2.20% more than its share.$/],
      ['A1:60 B1:120 A1:60', ONE_TO_TWO, /^inconclusive .*an unfinished round.*measure for about \d+ s/],
      ['A1:60 B1:120', ONE_TO_TWO, /^inconclusive The window holds fewer than two whole rounds/],
      [times(40, 'A1:6 -A1 B1:12 +A1'), ONE_TO_TWO, /^inconclusive Only B always wanted the CPU/],
      [times(40, 'A1:12 -A1 B1:12 +A1'), ONE_TO_TWO, /^fail A took \d+ ticks, though its share is/],
      [times(40, 'A1:6 B1:12 Z1:6'), ONE_TO_TWO, /^inconclusive Z1 \(pid 12\) took \d+ ticks, in no group/],
      [`B1:12 ${times(12, 'A1:6 B1:12 A1:24 B1:48 A1:24 B1:48 A1:6 B1:12 A1:24 B1:48')}`, ONE_TO_TWO, /^pass/],
      [`A1:6 ${times(12, 'B1:12 A1:6 B1:48 A1:24 B1:48 A1:24 B1:12 A1:6 B1:48 A1:24')}`, ONE_TO_TWO, /^pass/],
      [times(40, 'A1:6 B1:12 C1:30'), ONE_TO_TWO, /^pass/],
      [`${times(40, 'A1:6 B1:12')} !B1 A1:900`, ONE_TO_TWO, /^pass/],
      [`A1:1 ${times(90, 'B1:6 B2:6')}`, { shares: '0:1' }, /^pass/],
      [times(40, 'A1:1 B1:19'), { shares: '0:1' }, /^fail By ticks, A got 5.00% of the CPU, though its share is 0/],
    ],
  ],
  [
    'evenness',
    [
      [times(40, 'A1:12 A2:6 B1:36'), ONE_TO_TWO, /^pass/],
      [times(40, 'A1:12 A2:6 B1:36'), { even: 'A' }, /^fail In A, A1 \(pid 10\) got/],
      [times(40, 'A1:18 A2:6 B1:48'), ONE_TO_TWO, /^fail In A/],
      [times(40, 'A1:18 A2:6 B1:48'), { ...ONE_TO_TWO, uneven: 'A' }, /^pass/],
      [times(40, 'A1:54 A2:36 B1:36'), { shares: '5:2' }, /^pass/],
      [times(40, 'A1:54 A2:36 B1:36 C1:6'), { shares: { A: 5, B: 2 } }, /^pass/],
      [times(40, 'A1:72 A2:18 B1:36'), { shares: '5:2' }, /^fail In A/],
      [times(200, 'A1:2 A2:1 B1:6'), ONE_TO_TWO, /^fail In A/],
      [times(40, 'A1:6 A2:6'), { even: 'A' }, /^pass/],
      [times(40, 'A1:6 B1:6'), { even: 'A' }, /^inconclusive A needs two processes/],
      [times(40, 'A1:6 A2:12 A3:18'), { 'process-shares': { A: [1, 2, 3] } }, /^pass/],
      [
        times(40, 'A1:12 A2:6 A3:18'),
        { 'process-shares': { A: '1:2:3' } },
        /^fail By ticks, A1 \(pid 10\) got 100.00% more/,
      ],
      [times(40, 'A1:6 A2:12'), { 'process-shares': { A: [1, 2, 3] } }, /^inconclusive A has 2 processes/],
    ],
  ],
  [
    'turns',
    [
      [times(9, 'A1:6 B1:12'), { turns: { A: 6, B: 12 } }, /^pass/],
      [times(9, 'A1:12 B1:12'), { turns: { A: 6 } }, /^fail .*for 12 ticks, not 6: each turn is one quantum too long/],
      [times(9, 'A1:5 B1:12'), { turns: { A: 6 } }, /^fail .*for 5 ticks, not 6.$/],
      [times(2, 'A1:6 B1:12'), { turns: { A: 6 } }, /^inconclusive .*fewer than 3 whole turns/],
    ],
  ],
  [
    'priority',
    [
      ['A1:100 !A1 B1:100', { priority: ['A', 'B'] }, /^pass/],
      [times(9, 'A1:30 -A1 B1:20 +A1 B1:6'), { priority: ['A', 'B'] }, /^pass/],
      [times(9, 'A1:30 -A1 B1:20 +A1 B1:13'), { priority: ['A', 'B'] }, /^fail .*9 ticks went to the wrong group/],
      [
        'A1:100 B1:1 A1:100',
        { priority: ['A', 'B'] },
        /^fail At 1.67 s, B1 \(pid 11\) of B ran while A1 \(pid 10\) of A was ready/,
      ],
      ['-B1 A1:100 -A1 +B1 B1:100', { priority: ['A', 'B'] }, /^inconclusive .*hardly ever ready at the same time/],
      [times(9, 'A1:30 -A1 B1:20 +A1'), { 'only-when-idle': 'B' }, /^pass/],
      [times(9, 'A1:30 B1:6'), { 'only-when-idle': 'B' }, /^fail .*B1 \(pid 11\) of B ran while A1/],
      [`${times(9, 'A1:30 -A1 idle:20 +A1')} !B1`, { 'only-when-idle': 'B' }, /^fail .*the idle task ran while B1/],
    ],
  ],
  [
    'finishing and waiting',
    [
      ['B1:50 !B1 A1:50 !A1 idle:1', { 'finish-order': ['B', 'A'] }, /^pass/],
      [
        'B1:50 !B1 A1:50 !A1 B2:9 !B2 idle:1',
        { 'finish-order': ['B', 'A'] },
        /^fail The groups finished in the order A, B;/,
      ],
      ['B1:50 A1:50 !A1 B1:9', { 'finish-order': ['B', 'A'] }, /^fail .*order A, and B not at all/],
      ['B1:50 A1:50', { 'finish-order': ['B', 'A'] }, /^inconclusive B and A had not finished/],
      [times(9, 'A1:6 B1:30'), { 'longest-wait': { A: 30 } }, /^pass/],
      [times(9, 'A1:6 B1:31'), { 'longest-wait': { A: 30 } }, /^fail .*ready for 31 ticks/],
      [times(9, 'A1:6 -A1 B1:90 +A1 B1:6'), { 'longest-wait': { A: 30 } }, /^pass/],
      ['A1:6 B1:20', { 'longest-wait': { A: 30 } }, /^inconclusive The window is too short/],
    ],
  ],
])('%s', (_, cases) => {
  test.each(cases.map((row, index) => [index + 1, ...row]))('case %i', (_index, story, expectation, result) => {
    expect(told(verdictOn(story, expectation))).toMatch(result);
  });
});

test('a process that never runs fails, unless the window is too short for its turn to have come', () => {
  expect(told(verdictOn(times(40, 'A1:6 B1:12'), ONE_TO_TWO, { others: ['B2'] }))).toMatch(
    /^fail 1 process never ran.*B2/,
  );
  expect(told(verdictOn('A1:180', ONE_TO_TWO, { others: ['B1'] }))).toMatch(/^inconclusive/);
  expect(told(verdictOn('A1:1800', ONE_TO_TWO, { others: ['B1'] }))).toMatch(/^fail .*B never ran/);
});

test('with nothing expected, the figures are shown', () => {
  expect(verdictOn(times(10, 'A1:6 B1:12 B2:6'), {})).toMatchObject({
    ok: true,
    outcome: 'measured',
    processes: [
      { pid: 10, group: 'A', share: 0.25, turnTicks: 6, maxWaitTicks: 18 },
      { pid: 11, group: 'B', share: 0.5, turnTicks: 12, maxWaitTicks: 12 },
      { pid: 12, group: 'B', share: 0.25, turnTicks: 6, maxWaitTicks: 18 },
    ],
  });
});

test('in 100 draws each, a fair lottery never fails, and one that is 8% off never passes', () => {
  const fair = ['A1', 'A2', 'B1', 'B1', 'B2', 'B2'];
  const biased = [...new Array(9).fill('A1'), ...new Array(16).fill('B1')];
  const outcomes = (tickets) =>
    new Set(
      Array.from({ length: 100 }, (_, seed) => verdictOn(drawn(tickets, 30 + 40 * seed, seed), ONE_TO_TWO).outcome),
    );
  expect(outcomes(fair)).not.toContain('fail');
  expect([...outcomes(biased)].sort()).toEqual(['fail', 'inconclusive']);
});

test('a scheduler that repeats itself never fails on its own ratio, wherever the window ends', () => {
  const quanta = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 2, maxLength: 5 });
  const property = fc.property(quanta, fc.nat(400), fc.integer({ min: 1, max: 3000 }), (budgets, skipped, length) => {
    const names = budgets.map((_, index) => `${'ABCDE'[index]}1`);
    const round = budgets.flatMap((budget, index) => new Array(6 * budget).fill(names[index]));
    const story = Array.from({ length }, (_, tick) => `${round[(tick + skipped) % round.length]}:1`).join(' ');
    expect(verdictOn(story, { shares: budgets.join(':') }, { others: names }).failures).toEqual([]);
  });
  fc.assert(property, { seed: 521, numRuns: 300 });
});

test("a server's rare long job on nobody's bill is not an idle CPU", () => {
  const wasted = (story) => wastedTicks({ timeline: timelineOf(story), window: { from: 0, until: 1000 } });
  expect(wasted('A1:500 -A1 idle:3 +A1 idle:2 A1:495')).toBe(0);
  expect(wasted('A1:500 -A1 idle:3 +A1 idle:20 A1:477')).toBe(20);
});
