// The guarantees and limits in docs/scheduler.md that take processes which sleep, fork or talk.
import { describe, expect, test } from 'vitest';
import { POLICIES } from '../../src/exercise/groups.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { stress } from '../../src/stress/stress.ts';
import { actors } from './live.ts';
import { shareError, watch } from './watch.ts';

const image = await buildImage({ files: await actors('actor')() });
const run = (policy, commands, seconds = 48, afterwards = undefined) =>
  watch(image, [`setschedule -p ${policy}`, ...commands], seconds, afterwards);
const many = (count, command) => `for i in ${'x '.repeat(count)}; do ${command}& done`;
const partOf = (groups, group) => groups[group].instructions / groups.reduce((all, one) => all + one.instructions, 0);

const SPINNERS = './int1& ./cal1& ./io1&';
const CROWD = ['./int1& ./cal1&', many(12, './io1')];
const DODGERS = [many(40, 'actor stagger; actor dodge 3'), './int1& ./cal1&'];
const WORKLOADS = {
  'io forks short jobs into its own group': ['./int1& ./cal1& actor spawn 3&'],
  'io is a chain of forks': ['./int1& ./cal1& actor relay 3&'],
  'four of five in int sleep': [SPINNERS, many(4, 'actor pause 1')],
  'int is a pair that talks through pipes': ['actor pipe 1& ./cal1& ./io1&'],
};

describe.each(Object.entries(WORKLOADS))('when %s', (_, commands) => {
  test('counter is within 2% by ticks', async () => {
    expect(shareError((await run('counter', commands)).groups, 'ticks')).toBeLessThan(0.02);
  });

  test('smooth is within 1% by instructions', async () => {
    expect(shareError((await run('smooth', commands)).groups, 'instructions')).toBeLessThan(0.01);
  });
});

test('sleeping just before each tick earns time under counter, and none under smooth', async () => {
  expect(partOf((await run('counter', DODGERS, 16)).groups, 3)).toBeGreaterThan(2 / 8);
  expect(shareError((await run('smooth', DODGERS)).groups, 'instructions')).toBeLessThan(0.01);
});

test("the strict level's own workloads find nothing under smooth, and only the dodging under counter", async () => {
  const search = (policy) => stress(image, { strict: true, policy, seed: 1, runs: 5, jobs: 1 });
  expect((await search('smooth')).verdict).toMatchObject({ outcome: 'pass', stress: { runs: 5 } });
  const { verdict, fault } = await search('counter');
  expect(verdict.stress.fault.seed).toBe(5);
  expect(fault.story).toMatch(/sleeps for 1 s and computes for 0\.\d+ ticks/);
});

describe.each(POLICIES)('under %s', (policy) => {
  test.each([
    ['a busy member of its own group', ['actor dodge 1&', ...CROWD]],
    ['others that wake in the same tick', ['actor naps 1& ./cal1& ./io1 calls&']],
    ['the process that woke it', ['actor feed 2& ./io1&']],
  ])('an int process that wakes runs within a tick, beside %s', async (_, commands) => {
    const { delays } = (await run(policy, commands, 12)).groups[1];
    expect(delays.length).toBeGreaterThan(8);
    expect(Math.max(...delays)).toBeLessThan(1);
  });

  test.each(['cpu', 'calls'])('short commands take under a second beside 1,1,12 of load %s', async (load) => {
    const crowd = [`./int1 ${load}& ./cal1 ${load}&`, many(12, `./io1 ${load}`)];
    const { later: seconds } = await run(policy, crowd, 0, async (shell, machine) => {
      const taken = [];
      for (const command of ['ls /', 'ls /bin | wc', 'cat /etc/passwd', 'actor work', 'date']) {
        await machine.run(2.1);
        const typed = machine.seconds;
        expect((await shell.run(command)).status).toBe(0);
        taken.push(machine.seconds - typed);
      }
      return taken;
    });
    expect(Math.max(...seconds)).toBeLessThan(1);
  });

  test('a chain of forks in base gets time, but no more than its limit', async () => {
    const { groups } = await run(policy, [SPINNERS, 'actor chain 0&'], 32);
    expect(partOf(groups, 0)).toBeGreaterThan(0.05);
    // A weight of 1 beside 8; under counter, its own quantum as well, and one second.
    expect(partOf(groups, 0)).toBeLessThan(policy === 'smooth' ? 1 / 9 + 0.002 : 2 / 10 + 1 / 32);
  });
});
