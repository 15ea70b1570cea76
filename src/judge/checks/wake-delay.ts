// A member of a group that wakes runs within so many ticks.
import { largest } from '../numbers.ts';
import { named } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, groupIn, passed, undecided, unfinished } from './check.ts';

/** The clock task and the servers run first, whatever the scheduler. */
const SWITCH_TICKS = 0.25;
const LEAST_WAKES = 3;

export function checkWakeDelay({ group, ticks }: CheckOf<'wake-delay'>, { whole }: Evidence): Finding {
  const name = `a process of ${group} that wakes runs within ${ticks} ticks`;
  const { members } = groupIn(whole, group);
  const delays = members.flatMap(({ wakeDelays }) => wakeDelays);
  const worst = largest(delays);
  const late = delays.filter((delay) => delay > ticks + SWITCH_TICKS);
  const slowest = late.length > 0 && members.find(({ wakeDelays }) => wakeDelays.includes(worst));
  if (slowest) {
    const often = `${late.length} of the group's ${delays.length} wakings were over the limit of ${ticks}`;
    return failedIf(name, [
      `In ${group}, ${named(slowest)} woke and then waited for ${worst.toFixed(1)} ticks; ${often}.`,
    ]);
  }
  if (members.length === 0) return undecided(name, absence(whole, group));
  if (delays.length === 0)
    return undecided(name, `No process of ${group} woke in the window. Give it work that sleeps.`);
  if (delays.length >= LEAST_WAKES) return passed(name);
  return unfinished(name, `The members of ${group} woke fewer than ${LEAST_WAKES} times.`);
}
