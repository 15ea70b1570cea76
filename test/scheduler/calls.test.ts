import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GROUPS } from '../../src/exercise/groups.ts';
import { lastRun } from '../../src/exercise/log-reader.ts';
import { logLines } from '../../src/log/decode.ts';
import { guestSuite } from '../minnow/harness.ts';
import { budgetsByFormula } from '../support/guest.ts';
import { actors, look } from './live.ts';

const guest = guestSuite({ programs: ['scheduler/calls'], files: actors('actor') });

test("the running kernel's budgets follow the formula for any counts and weights", async () => {
  const triple = (part) => fc.tuple(part, part, part);
  const count = fc.oneof(fc.nat(6), fc.nat(50));
  const weight = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 100 }));
  const property = fc.asyncProperty(triple(count), triple(weight), async (counts, weights) => {
    const { output } = await guest.run(`setschedule -w ${weights.join(':')}; actor crowd ${counts.join(' ')}`);
    const [{ processes }] = lastRun(logLines(output)).snapshots;
    const budgets = GROUPS.map((name) => processes.filter(({ group }) => group === name).map(({ budget }) => budget));
    expect(budgets).toEqual(budgetsByFormula(counts, weights));
  });
  await fc.assert(property, { seed: 521, numRuns: 60 });
});

test.each([
  ['setgroup 29999 int', 1, 'No such process'],
  ['setgroup 1 7', 1, 'Invalid argument'],
  ['setgroup 1 fast', 2, 'usage: setgroup'],
  ['setschedule -w 101:2:1', 1, 'Invalid argument'],
  ['setschedule -w 0:0:0', 2, 'usage: setschedule'],
  ['setschedule -w 5:2', 2, 'usage: setschedule'],
  ['setschedule -p fair', 1, 'no policy fair; it has counter, smooth'],
  ['schedstat -n 3', 2, 'usage: schedstat'],
  ['./int1 nap', 2, 'usage: int1'],
])('"%s" says what is wrong', async (command, status, message) => {
  await guest.run('setschedule -w 5:2:1');
  expect(await guest.run(command)).toEqual({ status, output: expect.stringContaining(message) });
  expect(await look(guest)).toMatchObject({ weights: [5, 2, 1], policy: 'counter' });
});
