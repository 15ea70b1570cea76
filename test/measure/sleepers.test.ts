// The checks and figures for processes that sleep, call, crash and print.
import { describe, expect, test } from 'vitest';
import { conclude, concludePhases } from '../../src/judge/conclude.ts';
import { longEnough, MAX_SECONDS } from '../../src/judge/duration.ts';
import { renderTable } from '../../src/report/terminal.ts';
import { times, told, verdictOn } from './story.ts';

const ONE_TO_TWO = { shares: { A: 1, B: 2 } };
const ABC = { order: ['A', 'B', 'C'] };
const FEEDBACK = { 'first-turns': { A: [6, 6, 24] } };
const STRICT = { strict: true };
const ENDED = 'A1:1 !A1=0 idle:1';
/** A1 works between two ticks, which are all billed to B1 and C1. */
const DODGING = times(300, 'A1:0:1.8 -A1 B1:1:0.4 C1:2:0.8 +A1');
/** A2 always sleeps, and A gets half of its share. */
const SHORT_CHANGED = `-A2 ${times(40, 'A1:6 B1:12 C1:12')}`;

describe.each(
  Object.entries({
    order: [
      [times(9, 'A1:6 B1:12 C1:18'), ABC, /^pass/],
      [`C1:3 ${times(9, 'A1:6 A2:6 B1:12 C1:18')}`, ABC, /^pass/],
      [times(9, 'A1:6 C1:18 B1:12'), ABC, /^fail At .* had a turn where . was due. The turns went/],
      [
        `${times(9, 'A1:6 B1:6 C1:6')} A1:6 C1:6 ${times(9, 'A1:6 B1:6 C1:6')}`,
        ABC,
        /^fail .*C had a turn where B was/,
      ],
      [times(9, 'A1:6 B1:6 A1:6 C1:6'), { order: ['A', 'B', 'A', 'C'] }, /^pass/],
      [times(9, 'A1:6 B1:6 C1:6'), { order: ['A', 'B', 'A', 'C'] }, /^fail/],
      [times(9, 'A1:60 B1:60'), ABC, /^fail .*where C was due/, { others: ['C1'] }],
      ['A1:3000', ABC, /^fail .*B waited for 50.00 s/, { others: ['B1', 'C1'] }],
      ['A1:6 B1:6 C1:6', ABC, /^inconclusive The window holds fewer than 2 rounds.*\(--seconds\).$/],
      [times(9, 'A1:6 B1:6 C1:6 -C1 A1:6 +C1'), ABC, /^inconclusive .*never sleeps. C has none/],
    ],
    'first turns': [
      [`${times(2, 'A1:6 B1:24')} ${times(3, 'A1:24 B1:24')}`, FEEDBACK, /^pass/],
      [`A1:2 B1:24 A1:6 B1:24 ${times(3, 'A1:24 B1:24')}`, FEEDBACK, /^pass/],
      [`A1:6 B1:24 ${times(3, 'A1:24 B1:24')}`, FEEDBACK, /^fail .* took 6, 24 and 24 ticks, not 6, 6 and 24/],
      [`-C1 ${times(2, 'A1:6 B1:24')} A1:9 +C1 C1:1 -C1 A1:14 B1:24`, FEEDBACK, /^pass/],
      [times(9, 'A1:6 B1:6'), FEEDBACK, /^fail .* took 6, 6 and 6 ticks/],
      ['A1:3000', FEEDBACK, /^fail .* took 3000 ticks/, { others: ['B1'] }],
      ['A1:6 B1:6 A1:3', FEEDBACK, /^inconclusive No member of A had 3 whole turns/],
      ['-B1 A1:900', FEEDBACK, /^inconclusive A turn shows only when/],
    ],
    'wake delay': [
      [times(9, 'A1:1 -A1 B1:60 +A1 B1:2'), { 'wake-delay': { A: 2 } }, /^pass/],
      [
        times(9, 'A1:1 -A1 B1:60 +A1 B1:3'),
        { 'wake-delay': { A: 2 } },
        /^fail .*waited for 3.0 ticks; 9 of .* 9 wakings/,
      ],
      [times(9, 'A1:1 -A1 B1:60 +A1 B1:0:0.6'), { 'wake-delay': { A: 0 } }, /^fail .*waited for 0.6 ticks/],
      ['A1:1 -A1 B1:60 +A1 B1:900', { 'wake-delay': { A: 2 } }, /^fail .*waited for 900.0 ticks/],
      ['A1:1 -A1 B1:60 +A1 A1:1', { 'wake-delay': { A: 2 } }, /^inconclusive .*fewer than 3 times/],
      [times(9, 'A1:6 B1:6'), { 'wake-delay': { A: 2 } }, /^inconclusive No process of A woke/],
    ],
    refused: [
      ['A1@78,9=-22 A1@78,1=0 A1:9', { refused: { number: 78, m1_i1: 9 } }, /^pass/],
      ['A1@78,9=-22 A2@78,9=0 A1:9', { refused: { m1_i1: 9 } }, /^fail A2 .*call 78 with m1_i1=9.*returned 0 in place/],
      ['A1@78,9 A1:9', { refused: { number: 78 } }, /^inconclusive .*got no answer/],
      ['A1@79,9=-22 A1:9', { refused: { number: 78 } }, /^inconclusive No process made call 78/],
    ],
    output: [
      [ENDED, { output: ['sum (1+2)', 3] }, /^pass/, { printed: 'sum (1+2) = 3\n' }],
      [ENDED, { output: 'a\tb\nc\n' }, /^pass/, { printed: 'a       b\nc\n' }],
      [ENDED, { output: 'wrapped' }, /^pass/, { printed: `${'wra'.padStart(80)}\npped\n` }],
      [ENDED, { output: 'wrapped' }, /^fail/, { printed: 'wra\npped\n' }],
      [ENDED, { output: '1 2' }, /^fail The output lacks "1 2". It ends with "12"/, { printed: '12\n' }],
      [ENDED, { output: 'a.c' }, /^fail/, { printed: 'abc' }],
      [ENDED, { output: 'x' }, /^fail .*Nothing was printed/],
      ['A1:9', { output: 'x' }, /^inconclusive .*A1 \(pid 10\) had not ended/],
    ],
    status: [
      [ENDED, { status: 0 }, /^pass/],
      ['A1:1 !A1=768 idle:1', { status: 3 }, /^pass/],
      ['A1:1 !A1=768 idle:1', { status: 0 }, /^fail A1 \(pid 10\) ended with status 3; status 0 was expected/],
      ['A1:1 !A1=15 idle:1', { status: 0 }, /^fail .*was killed by signal 15 \(SIGTERM\)/],
      ['A1:1 !A1=0 A2:9', { status: 0 }, /^inconclusive A2 \(pid 11\) had not ended/],
    ],
    'what goes without saying': [
      [`${times(40, 'A1:6 B1:12')} !B1=15 A1:9`, ONE_TO_TWO, /^pass/],
      [
        `${times(40, 'A1:6 B1:12')} !B1=8 A1:9`,
        ONE_TO_TWO,
        /^fail B1 \(pid 11\) of B crashed with signal 8 \(SIGFPE\).$/,
      ],
      ['A1:1 !A1=11 B1:9 !B1=0 idle:1', { 'finish-order': ['A', 'B'] }, /^fail A1 .* crashed with signal 11/],
      [times(40, 'A1:6 B1:12 idle:6'), ONE_TO_TWO, /^fail The CPU idled for 240 ticks/],
      ['A1:60 B1:120 A1:60 !A1=0 !B1=0 idle:1', ONE_TO_TWO, /^inconclusive .*ended too soon.*longer work.$/],
    ],
    'the strict level': [
      [DODGING, { shares: '1:1:2' }, /^pass/],
      [
        DODGING,
        { shares: '1:1:2' },
        /^fail A took 5\d\d ticks' worth of instructions, though its share is 1\d\d/,
        STRICT,
      ],
      [SHORT_CHANGED, { shares: '1:1:1' }, /^pass/],
      [SHORT_CHANGED, { shares: '1:1:1' }, /^fail By instructions, A got 40.00% less/, STRICT],
      [
        `-A2 ${times(6, `${times(2, 'A1:30 B1:60')} A1:1 +A2 A2:1 -A2 A1:28 B1:60 ${times(2, 'A1:30 B1:60')} A1:28 +A2 A2:1 -A2 A1:1 B1:60`)}`,
        ONE_TO_TWO,
        /^pass/,
        STRICT,
      ],
      [SHORT_CHANGED, { shares: '1:2:2' }, /^pass/, STRICT],
    ],
    'callers with short turns': [
      [times(900, 'A1:1:1.04 B1:2:1.96'), ONE_TO_TWO, /^pass/, { calls: { A1: 25 * 900 } }],
      [times(900, 'A1:1:1.04 B1:2:1.96'), ONE_TO_TWO, /^fail By instructions, A got 4.00% more/],
      [times(900, 'A1:1:1.1 B1:2:1.9'), ONE_TO_TWO, /^fail By instructions, A got 10.00%/, { calls: { A1: 25 * 900 } }],
    ],
  }),
)('%s', (_, cases) => {
  test.each(cases.map((row, index) => [index + 1, ...row]))(
    'case %i',
    (_index, story, expectation, result, options) => {
      expect(told(verdictOn(story, expectation, options))).toMatch(result);
    },
  );
});

test("a sleeper's calls are not given as the cause of its excess", () => {
  const story = times(300, '-A2 +A2 A1:1:2 -A1 A2:1:2 +A1 -A2 A1:0:1 B1:1:0.2 +A2');
  expect(told(verdictOn(story, { shares: '2:1' }, { strict: true, calls: { A1: 9000 } }))).toMatch(
    /^fail By instructions[^.]*\.\d+%[^.]*\.$/,
  );
});

test('a sleeper is shown by ticks and by instructions', () => {
  const verdict = verdictOn(DODGING, { shares: '1:1:2' });
  expect(verdict.groups.A).toMatchObject({ sleepers: 1, share: 0, instructionShare: expect.closeTo(0.6, 2) });
  expect(renderTable(verdict)).toMatch(/by ticks +by instr.*\nA .* 0\.00% +(60\.\d\d|59\.9\d)%/);
  expect(verdict.notes.join('\n')).toMatch(/A did .* of the work, but was billed 0.00% of the ticks/);
  expect(verdict.notes.join('\n')).not.toContain('did not want');
});

test('the delay from waking to running has a median, a 99th percentile and a worst', () => {
  const waking = (ticks) => `A1:1 -A1 B1:9 +A1 B1:${ticks}`;
  const verdict = verdictOn(`${times(197, waking(3))} ${times(2, waking(6))} ${waking(30)} A1:1`, {});
  expect(verdict.groups.A.wakeDelay).toEqual({ wakes: 200, medianMs: 50, p99Ms: 100, worstMs: 500 });
  expect(renderTable(verdict)).toMatch(/^A +200 +50.0 ms +100.0 ms +500.0 ms$/m);
});

test('calls that were refused by surprise get one note for each kind', () => {
  const story = `A1@78,1=-38 B1@78,2=-38 A1@100,3=-38 A1@79,9=-22 ${times(9, 'A1:6 B1:6')}`;
  expect(verdictOn(story, { refused: { number: 79 } }).notes).toEqual([
    expect.stringMatching(/^A1 .* call 78 .* refused with error 38 \(ENOSYS.*happened 2 times.$/),
  ]);
});

test('a crowd of unlike processes fits a screen, and the busiest are shown', () => {
  const verdict = verdictOn('Z1:1 Z2:99', {});
  const [small, large] = verdict.processes;
  const crowd = Array.from({ length: 99 }, (_, pid) => ({ ...small, pid, name: `p${pid}x` }));
  const table = renderTable({ ...verdict, processes: [...crowd, { ...large, pid: 99 }] });
  expect(table).toMatch(/Z2.*\nand \d+ more with less time/);
  expect(table.split('\n').length).toBeLessThan(24);
});

test('of many stretches one has its tables shown, and the first failure speaks for the later ones', () => {
  const [good, bad] = ['A1:6 B1:12', 'A1:6 B1:6'].map((round) => verdictOn(times(40, round), ONE_TO_TWO));
  const phases = [good, bad, bad, bad].map((phase, at) => ({ ...phase, title: `From ${at} s` }));
  const table = renderTable(concludePhases(phases, good.provenance));
  expect(table.match(/^group/gm)).toHaveLength(1);
  expect(table.match(/^From \d s \(\w+\)/gm)).toHaveLength(4);
  expect(table.match(/^From \d s: By ticks/gm)).toEqual(['From 1 s: By ticks']);
  expect(table).toContain('2 later stretches fail too');
});

describe('advice', () => {
  const doubt = { name: 'x', outcome: 'inconclusive', messages: [], longer: 500, chance: true };
  const within = (seconds) => conclude([doubt], { from: 0, until: 60 * seconds });

  test('never names a window that would be refused', () => {
    expect(within(96)).toMatchObject({
      neededSeconds: MAX_SECONDS,
      doubts: [expect.stringContaining('about 10000 s')],
    });
    expect(within(MAX_SECONDS)).toMatchObject({
      neededSeconds: null,
      doubts: [expect.stringMatching(/^No window can/)],
    });
  });

  test('is followed up to the longest window while only chance is in the way', async () => {
    const tried = [];
    await longEnough(96, async (seconds) => ({ verdict: within(tried.push(seconds) && seconds) }));
    expect(tried).toEqual([96, 960, MAX_SECONDS]);
  });

  test('in the longest window a lottery passes as closely as chance allows, and says so', () => {
    const swinging = (turns) => times(3, `${times(100, turns[0])} ${times(100, turns[1])}`);
    const fair = verdictOn(swinging(['A1:300 B1:700', 'A1:390 B1:610']), ONE_TO_TWO);
    expect(fair).toMatchObject({
      outcome: 'pass',
      notes: [expect.stringMatching(/even in the longest run.*within \d/)],
    });
    expect(renderTable(fair)).toMatch(/PASS: within \d+\.\d\d% of 1:2/);
    expect(verdictOn(swinging(['A1:450 B1:550', 'A1:540 B1:460']), ONE_TO_TWO).outcome).toBe('fail');
  });
});
