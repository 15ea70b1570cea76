// The processes that compete are those that were meant to.
import { listed } from '../numbers.ts';
import { named, ticksIn, ticksOf } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, passed, undecided } from './check.ts';

export function checkAttendance({ counts }: CheckOf<'attendance'>, { whole }: Evidence): Finding {
  const messages = counts.flatMap(([group, count]) => {
    const alive = groupIn(whole, group).members.filter(({ ended }) => ended === undefined).length;
    return alive === count ? [] : [`${group} had ${alive} of its ${count} processes to the end.`];
  });
  return failedIf('every test program runs to the end', messages);
}

/** Time that went to a process in no group is missing from a ratio, which may then fit by accident. */
export function checkNoStrays({ part }: CheckOf<'no-strays'>, { steady }: Evidence): Finding {
  const name = 'every busy process is in a group';
  const busy = steady.processes.filter(({ group, ticks }) => group === null && ticks > part * ticksIn(steady.window));
  const took = `${listed(busy.map(named))} took ${ticksOf(busy)} ticks, in no group`;
  return busy.length > 0 ? undecided(name, `${took}. Give it one, with or without a share.`) : passed(name);
}
