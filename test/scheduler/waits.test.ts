import { expect, test } from 'vitest';
import { GROUPS } from '../../src/exercise/groups.ts';
import { sum } from '../../src/judge/numbers.ts';
import { example, experiment } from '../support/guest.ts';
import { TICK } from './watch.ts';

/** The members' runs after the warm-up, in ticks' worth of instructions. */
function runsOf({ processes, events }, from, until) {
  return events
    .filter(({ kind, process, tick }) => kind === 'run' && process > 0 && tick >= from && tick < until)
    .map(({ process, length }) => ({ group: processes[process - 1].name.replace(/\d+$/, ''), ticks: length / TICK }));
}

/** The furthest that any group is from its ideal share after any tick. */
function largestLag(spans, weights) {
  const had = [0, 0, 0];
  let largest = 0;
  for (const { group, ticks } of spans.filter((span) => GROUPS.includes(span.group))) {
    for (let tick = 0; tick < ticks; tick++) {
      had[GROUPS.indexOf(group)] += Math.min(1, ticks - tick);
      largest = Math.max(
        largest,
        ...had.map((own, index) => Math.abs(own - (sum(had) * weights[index]) / sum(weights))),
      );
    }
  }
  return largest;
}

test.each([
  { weights: [5, 2, 1], load: ['cpu', 'cpu', 'cpu'] },
  { weights: [5, 2, 1], load: ['calls', 'cpu', 'calls'] },
  { weights: [1, 1, 1], load: ['cpu', 'calls', 'cpu'] },
  { weights: [7, 11, 3], load: ['cpu', 'cpu', 'cpu'] },
  { weights: [30, 10, 1], load: ['cpu', 'cpu', 'cpu'] },
])('smooth keeps $weights with $load within 2 ticks of ideal at every tick', async ({ weights, load }) => {
  const { spans, observation } = await experiment({ policy: 'smooth', weights, load, procs: [3, 2, 2], seconds: 10 });
  expect(spans.length).toBeGreaterThan(500);
  const runs = runsOf(observation.timeline, spans[0].start, spans.at(-1).start);
  expect(runs.length).toBeGreaterThan(100);
  expect(largestLag(runs, weights)).toBeLessThanOrEqual(2);
});

test('with 1,1,12 the interactive process waits 3.6 s under counter, and at most 3 ticks under smooth', async () => {
  const counter = await experiment({ procs: [1, 1, 12], seconds: 20 });
  expect(counter.verdict.groups.int.maxWaitTicks).toBe(216);
  expect(largestLag(counter.spans, [5, 2, 1])).toBeGreaterThan(50);

  for (const load of ['cpu', 'calls']) {
    const smooth = await experiment({ procs: [1, 1, 12], seconds: 20, policy: 'smooth', load: [load, load, load] });
    expect(smooth.verdict.groups.int.maxWaitTicks).toBeGreaterThan(0);
    expect(smooth.verdict.groups.int.maxWaitTicks).toBeLessThanOrEqual(3);
  }
});

test.each([
  { group: 'int', procs: [1, 5, 4], load: ['think', 'cpu', 'calls'] },
  { group: 'io', procs: [5, 5, 1], load: ['calls', 'cpu', 'think'] },
])('under smooth a think process in $group runs within 2 ticks of waking', async ({ group, procs, load }) => {
  const { verdict } = await experiment({ policy: 'smooth', procs, load, seconds: 20 });
  expect(verdict.groups[group].work).toBeGreaterThan(15);
  expect(verdict.groups[group].maxWakeTicks).toBeLessThanOrEqual(2);
});

test('the same measure shows a long wait where wakers go to the back of the queue', async () => {
  const load = ['think', 'cpu', 'cpu'];
  const { verdict } = await experiment({ patches: [example('round-robin')], procs: [1, 5, 4], load, seconds: 16 });
  expect(verdict.groups.int.maxWakeTicks).toBeGreaterThan(2);
});
