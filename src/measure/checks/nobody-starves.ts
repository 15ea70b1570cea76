// Every process that wants the CPU gets some.
import { counted, listed, secondsText } from '../numbers.ts';
import { unseenTurn } from '../rounds.ts';
import { named, type ProcessTally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, undecided } from './check.ts';

/** Even a lottery passes over a process that is due this many turns only once in a thousand runs. */
const MISSED_TURNS = 7;

function neverRan(some: readonly ProcessTally[]): string {
  return `${counted(some.length, 'process', 'processes')} never ran, though always ready: ${listed(some.map(named))}`;
}

export function checkNobodyStarves({ groups, longestTicks }: CheckOf<'nobody-starves'>, { steady }: Evidence): Finding {
  const name = 'nobody starves';
  const length = ticksIn(steady.window);
  const members = groups.flatMap((group) => groupIn(steady, group).members);
  const busy = members.filter((member) => member.busy);
  const passedOver = busy.filter(({ ticks, maxWaitTicks }) => ticks === 0 && maxWaitTicks === length);
  // A member is due a part of what its group got. In a group that got nothing, its part of the window has to do.
  const starved = passedOver.filter(({ group }) => {
    const own = groupIn(steady, group ?? '');
    const due = own.ticks > 0 ? own.ticks / own.members.length : length / busy.length / 2;
    return due >= MISSED_TURNS * unseenTurn(steady);
  });
  const kept = [...members, ...steady.bystanders].filter(
    (process) => process.maxWaitTicks > (longestTicks ?? Infinity) && !passedOver.includes(process),
  );
  const failures = [
    ...(starved.length > 0 ? [`${neverRan(passedOver)}.`] : []),
    ...kept.slice(0, 3).map((one) => `${named(one)} was ready for ${secondsText(one.maxWaitTicks)} without running.`),
  ];
  if (failures.length > 0 || passedOver.length === 0) return failedIf(name, failures);
  return undecided(name, `${neverRan(passedOver)}; an unfinished round can explain that.`, MISSED_TURNS);
}
