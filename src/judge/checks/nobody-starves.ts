// Every process that wants the CPU gets some.
import { counted, listed, secondsText, sum } from '../numbers.ts';
import { unseenTurn } from '../rounds.ts';
import { type GroupTally, named, type ProcessTally, type Tally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, undecided } from './check.ts';

/** Even a lottery passes over a process that is due this many turns only once in a thousand runs. */
const MISSED_TURNS = 7;
/** Nor does it make one wait this many times as long as is usual in its group, however long it runs. */
const USUAL_WAITS = 25;
/** A policy that serves a group in many short turns, and then the others, has long waits of up to a round. */
const ROUNDS_OF_PATIENCE = 3;
const USUAL_ROUND_TICKS = 200;

function keptWaiting({ members }: GroupTally, { window }: Tally, roundTicks = USUAL_ROUND_TICKS): ProcessTally[] {
  const busy = members.filter((member) => member.busy);
  const usualWait = (ticksIn(window) * busy.length) / sum(busy.map(({ turns }) => turns.length));
  const limit = Math.max(ROUNDS_OF_PATIENCE * roundTicks, USUAL_WAITS * usualWait);
  return busy.filter(({ ticks, maxWaitTicks }) => ticks > 0 && maxWaitTicks > limit);
}

function neverRan(some: readonly ProcessTally[]): string {
  return `${counted(some.length, 'process', 'processes')} never ran, though always ready: ${listed(some.map(named))}`;
}

export function checkNobodyStarves(check: CheckOf<'nobody-starves'>, { steady }: Evidence): Finding {
  const { groups, roundTicks, outsiderTicks = Infinity } = check;
  const name = 'nobody starves';
  const length = ticksIn(steady.window);
  const busy = groups.flatMap((group) => groupIn(steady, group).members).filter((member) => member.busy);
  const passedOver = busy.filter(({ ticks, maxWaitTicks }) => ticks === 0 && maxWaitTicks === length);
  // A member is due a part of what its group got. In a group that got nothing, its part of the window has to do.
  const starved = passedOver.filter(({ group }) => {
    const own = groupIn(steady, group ?? '');
    const due = own.ticks > 0 ? own.ticks / own.members.length : length / busy.length / 2;
    return due >= MISSED_TURNS * unseenTurn(steady);
  });
  const kept = [
    ...groups.flatMap((group) => keptWaiting(groupIn(steady, group), steady, roundTicks)),
    ...steady.bystanders.filter(({ maxWaitTicks }) => maxWaitTicks > outsiderTicks),
  ];
  const failures = [
    ...(starved.length > 0 ? [`${neverRan(passedOver)}.`] : []),
    ...kept.slice(0, 3).map((one) => `${named(one)} was ready for ${secondsText(one.maxWaitTicks)} without running.`),
  ];
  if (failures.length > 0 || passedOver.length === 0) return failedIf(name, failures);
  return undecided(name, `${neverRan(passedOver)}; an unfinished round can explain that.`, MISSED_TURNS);
}
