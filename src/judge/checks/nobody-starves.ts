// Every process that wants the CPU gets some.
import { counted, listed, secondsText, sum } from '../numbers.ts';
import { unseenTurn } from '../rounds.ts';
import { type GroupTally, named, type ProcessTally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, undecided } from './check.ts';

/** Even a lottery passes over a process that is due this many turns only once in a thousand runs. */
const MISSED_TURNS = 7;
/** Nor does it make one wait this many times as long as is usual in its group, however long it runs. */
const USUAL_WAITS = 25;
/** A policy that serves a group in many short turns, and then the others, has long waits of up to a round. */
const ROUNDS_OF_PATIENCE = 3;
const USUAL_ROUND_TICKS = 200;
/** Totals include the start, when anybody may run a little. In them, this part of the group's mean counts as nothing. */
const NEXT_TO_NOTHING = 0.1;

function keptWaiting({ members }: GroupTally, roundTicks = USUAL_ROUND_TICKS): ProcessTally[] {
  const busy = members.filter((member) => member.busy);
  const usualWait = sum(busy.map(({ readyTicks }) => readyTicks)) / sum(busy.map(({ turns }) => turns.length));
  const limit = Math.max(ROUNDS_OF_PATIENCE * roundTicks, USUAL_WAITS * usualWait);
  return busy.filter(({ ticks, maxWaitTicks }) => ticks > 0 && maxWaitTicks > limit);
}

export function checkNobodyStarves(check: CheckOf<'nobody-starves'>, { steady, totals }: Evidence): Finding {
  const { groups, roundTicks, outsiderTicks = Infinity } = check;
  const name = 'nobody starves';
  const length = ticksIn(steady.window);
  const busy = groups.flatMap((group) => groupIn(steady, group).members).filter((member) => member.busy);
  const meanOf = ({ group }: ProcessTally): number => {
    const { ticks, members } = groupIn(steady, group ?? '');
    return ticks / (members.filter(({ lasting }) => lasting).length + Number(members.some(({ lasting }) => !lasting)));
  };
  const passedOver = busy.filter((one) =>
    totals ? one.ticks < NEXT_TO_NOTHING * meanOf(one) : one.ticks === 0 && one.maxWaitTicks === length,
  );
  // A member is due a part of what its group got. In a group that got nothing, its part of the window has to do.
  const due = passedOver.filter(
    (one) => (meanOf(one) || length / busy.length / 2) >= MISSED_TURNS * unseenTurn(steady),
  );
  const who = listed(passedOver.map(named));
  const text = totals
    ? `${who} had next to no time, unlike others in the same group`
    : `${counted(passedOver.length, 'process', 'processes')} never ran, though always ready: ${who}`;
  const kept = [
    ...groups.flatMap((group) => keptWaiting(groupIn(steady, group), roundTicks)),
    ...steady.bystanders.filter(({ maxWaitTicks }) => maxWaitTicks > outsiderTicks),
  ];
  const failures = [
    ...(due.some(({ readyTicks }) => readyTicks > 0) ? [`${text}.`] : []),
    ...kept.slice(0, 3).map((one) => `${named(one)} was ready for ${secondsText(one.maxWaitTicks)} without running.`),
  ];
  if (failures.length > 0 || passedOver.length === 0) return failedIf(name, failures);
  if (due.length > 0) return undecided(name, `${text}. Paste the rows of the dump too: they show who is asleep.`);
  return undecided(name, `${text}; an unfinished round can explain that.`, MISSED_TURNS);
}
