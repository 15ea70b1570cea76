// A member of a group usually keeps the CPU for so many ticks.
import { median } from '../numbers.ts';
import { named } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, undecided, unfinished } from './check.ts';
import { quantaTooLong } from './symptoms.ts';

const LEAST_TURNS = 3;

export function checkTurns({ group, ticks }: CheckOf<'turns'>, { steady, tolerance }: Evidence): Finding {
  const name = `a turn in ${group} takes ${ticks} ticks`;
  const members = groupIn(steady, group).members.filter(({ busy }) => busy);
  if (members.length === 0 || steady.processes.filter(({ busy }) => busy).length < 2) {
    return undecided(name, `A turn shows only when a member of ${group} and another process both never sleep.`);
  }
  const seen = members.filter(({ turns }) => turns.length >= LEAST_TURNS);
  const wrong = seen.find(({ turns }) => Math.abs((median(turns) ?? 0) - ticks) > tolerance * ticks);
  if (wrong) {
    const usual = median(wrong.turns) ?? 0;
    const extra = quantaTooLong(usual - ticks);
    const why = extra ? `: each turn is ${extra}` : '';
    return failedIf(name, [`In ${group}, ${named(wrong)} usually runs for ${usual} ticks, not ${ticks}${why}.`]);
  }
  if (seen.length === members.length) return failedIf(name, []);
  return unfinished(name, `A member of ${group} had fewer than ${LEAST_TURNS} whole turns.`);
}
