import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { GROUPS, POLICIES } from '../../src/exercise/groups.ts';
import { verify } from '../../src/exercise/verify.ts';
import { tally } from '../../src/exercise/window.ts';
import { sum } from '../../src/judge/numbers.ts';
import { Guest } from '../minnow/harness.ts';
import { scratchFolder } from '../support/cli.ts';
import { actors, look, pidOf, wait } from './live.ts';
import { groupsIn, TICK } from './watch.ts';

const guest = new Guest({ files: actors('actor', 'greedy', 'honest', 'outsider'), observed: true });
afterEach(() => guest.close());

const roundTicks = ({ processes }) => 6 * sum(processes.filter(({ group }) => group !== 'base').map((p) => p.budget));

/** The whole rounds from the first that starts at this tick or later. */
function roundsFrom(spans, tick) {
  const first = spans.findIndex(({ startsRound, start }) => startsRound && start >= tick);
  return spans.slice(
    first,
    spans.findLastIndex(({ startsRound }) => startsRound),
  );
}

/** Each group's time, in the policy's own measure, is within a tick and a half of its share. */
async function expectShares(spans, weights, policy) {
  const { groups, rounds } = tally(spans);
  const seen = groupsIn((await guest.boot()).observer.timeline(), spans[0].start).slice(1);
  const ticks = GROUPS.map((group, index) =>
    policy === 'smooth' ? seen[index].instructions / TICK : groups[group].ticks,
  );
  expect(rounds).toBeGreaterThanOrEqual(2);
  for (const [index, weight] of weights.entries()) {
    expect(Math.abs(ticks[index] - (sum(ticks) * weight) / sum(weights))).toBeLessThanOrEqual(1.5);
  }
}

describe.each(POLICIES)('under %s', (policy) => {
  test('every change in mid-run brings the new ratio within two rounds, and the shell stays usable', async () => {
    await guest.run(`setschedule -p ${policy}; ./int1& ./int2 calls& ./cal1& ./cal2&`);
    const other = POLICIES.find((name) => name !== policy);
    const steps = [
      [() => './io1& ./io2 calls&', [5, 2, 1]],
      [() => 'actor fork 2&', [5, 2, 1]],
      [(now) => `kill -9 ${pidOf(now, 'actor')} ${pidOf(now, 'cal1')} ${pidOf(now, 'cal2')}`, [5, 0, 1]],
      [(now) => `setgroup ${pidOf(now, 'int2')} cal`, [5, 2, 1]],
      [() => "sh -c 'setgroup $$ cal; exec ./io3'&", [5, 2, 1]],
      [() => 'setschedule -w 1:3:4', [1, 3, 4]],
      [() => `setschedule -p ${other}`, [1, 3, 4]],
      [(now) => `setgroup ${pidOf(now, 'int1')} base`, [0, 3, 4]],
    ];
    const { machine } = await guest.boot();
    let before = await look(guest);
    for (const [command, weights] of steps) {
      const typed = machine.seconds;
      expect((await guest.run(command(before))).status).toBe(0);
      expect(machine.seconds - typed).toBeLessThan(2);
      await wait(guest, 12);
      const after = await look(guest);
      expect(after.changed).toBeGreaterThan(before.changed);

      // The round in progress ends on the old budgets, and the next settles any debts.
      const settled = roundsFrom(after.spans, roundsFrom(after.spans, after.changed)[0].start + 1);
      const meanwhile = after.spans.filter(({ start }) => start >= after.changed && start < settled[0].start);
      const groupTicks = sum(Object.values(tally(meanwhile).groups).map(({ ticks }) => ticks));
      expect(groupTicks).toBeLessThanOrEqual(2 * Math.max(roundTicks(before), roundTicks(after)));
      await expectShares(settled, weights, after.policy);
      before = after;
    }
  });

  test.each(['write', 'rejoin', 'hop', 'recompute', 'reweigh', 'switch'])(
    'a process gains nothing by "%s"',
    async (role) => {
      await guest.run(`setschedule -p ${policy}; ./int1& ./cal1& honest spin 3& outsider spin 0& greedy ${role} 3&`);
      await wait(guest, 20);
      const now = await look(guest);
      const { ticksByPid, rounds } = tally(roundsFrom(now.spans, now.uptime - 17 * 60));
      const [greedy, honest, outsider] = ['greedy', 'honest', 'outsider'].map((name) =>
        ticksByPid.get(pidOf(now, name)),
      );
      // One that switches to smooth may give up all but a tick of each turn.
      expect(greedy).toBeGreaterThanOrEqual(role === 'switch' ? rounds : 21);
      // One that hops between two groups may do as well as an honest member of either.
      const fair = { hop: Math.max(honest, outsider), reweigh: honest + 6 }[role] ?? honest;
      expect(greedy).toBeLessThanOrEqual(fair * 1.02 + 1);
    },
  );

  test('an endless chain of new processes cannot starve the groups', async () => {
    await guest.run(`setschedule -p ${policy}; ./int1& ./cal1& ./io1& actor chain 0&`);
    await wait(guest, 12);
    const now = await look(guest);
    const spans = roundsFrom(now.spans, now.changed + 120);
    await expectShares(spans, [5, 2, 1], policy);
    const [base] = groupsIn((await guest.boot()).observer.timeline(), spans[0].start);
    expect(base.members.size).toBeGreaterThan(20);
    expect(tally(spans).groups.int.maxWaitTicks).toBeLessThan(120);
  });

  test('after 30 days of uptime the trace, the snapshots and F1 still add up', async () => {
    const patch = join(scratchFolder(), 'aged.patch');
    writeFileSync(
      patch,
      `@@ in src/kernel/clock.c
@@ insert at start of account_tick
  if (trace_uptime == 0) realtime = trace_uptime = trace_round_start = 30L * 24 * 3600 * HZ;
@@ in src/kernel/system.c
@@ insert at start of move_to_group
  if (g != GROUP_BASE) rp->user_time = 30L * 24 * 3600 * HZ / 8 * group_weight[g];
`,
    );
    const aged = new Guest({ patches: [patch] });
    await aged.run(`setschedule -p ${policy}; ./int1& ./cal1& ./io1& sleep 1`);
    const { output } = await aged.run('schedstat -t -i 10 -n 4', 60);
    const { verdict, spans } = verify(output, { tolerance: 1 });
    expect(spans[0].start).toBeGreaterThan(155_520_000);
    expect(verdict.ok).toBe(true);

    const { machine } = await aged.boot();
    machine.press('F1');
    await machine.run(1);
    expect(machine.screenText()).toMatch(/int .* 972\d{5} +5\.00\s+cal .* 388\d{5} +2\.00\s+io .* 194\d{5} +1\.00/);
    await aged.close();
  });
});
