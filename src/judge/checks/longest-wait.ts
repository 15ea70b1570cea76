// No member of a group is kept waiting for more than so many ticks.
import { named, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, groupIn, undecided, unfinished } from './check.ts';

/** A window must be this many limits long, or a long wait could lie across its ends. */
const LEAST_LIMITS = 2;

export function checkLongestWait({ group, ticks }: CheckOf<'longest-wait'>, { whole }: Evidence): Finding {
  const name = `nobody in ${group} waits more than ${ticks} ticks`;
  const { members, readyTicks } = groupIn(whole, group);
  const [worst] = members.toSorted((a, b) => b.maxWaitTicks - a.maxWaitTicks);
  if (worst && worst.maxWaitTicks > ticks) {
    const wait = `${named(worst)} was ready for ${worst.maxWaitTicks} ticks without running`;
    return failedIf(name, [`In ${group}, ${wait}; the limit is ${ticks}.`]);
  }
  if (members.length === 0) return undecided(name, absence(whole, group));
  if (readyTicks === 0 && !members.some(({ instructions }) => instructions > 0)) {
    return undecided(name, `No process of ${group} wanted the CPU in the window. Check the command.`);
  }
  const longer = (LEAST_LIMITS * ticks) / ticksIn(whole.window);
  if (longer <= 1 || members.every(({ ended }) => ended !== undefined)) return failedIf(name, []);
  return unfinished(name, `The window is too short to show a wait of ${ticks} ticks.`, longer + 1);
}
