// The judge tells chance from the spread between rounds. A stretch may have too few rounds for that.
import { undecided } from '../checks/check.ts';
import { largest, median, QUANTUM_TICKS } from '../numbers.ts';
import { spinners, type Tally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import type { Stretch } from './cuts.ts';

const ENOUGH_ROUNDS = 12;
const SIGMAS = 4;
const LONGER = 4;
const EXCUSE = 'but the turns come at random, and so short a stretch cannot tell.';

function comesAtRandom({ turns }: Tally, id: number): boolean {
  const starts = turns.flatMap(({ process, tick }) => (process === id ? tick : []));
  const gaps = starts.slice(2).map((tick, index) => tick - (starts[index + 1] ?? 0));
  return gaps.length > 1 && largest(gaps) - Math.min(...gaps) > Math.max(2 * QUANTUM_TICKS, median(gaps) ?? 0);
}

/** In percent, how far a lottery of quanta may leave the least of the processes. It is 0 where the judge can tell. */
export function unseenChance(shown: Tally, { round, headcount }: Stretch): number {
  const busy = spinners(shown.processes);
  if (busy.every(({ turns }) => turns.length > ENOUGH_ROUNDS) || !busy.some(({ id }) => comesAtRandom(shown, id)))
    return 0;
  const leastPart = Math.min(...[...headcount].flatMap(([group, count]) => (count > 0 ? round.partOf(group) : [])));
  return 100 * SIGMAS * Math.sqrt(QUANTUM_TICKS / (leastPart * ticksIn(shown.window)));
}

/** `lenient` are the same checks, with a tolerance that is wider by the unseen chance. */
export function excuse(findings: readonly Finding[], lenient: readonly Finding[]): Finding[] {
  return findings.map((finding) => {
    const { name, outcome, implied, messages } = finding;
    if (outcome !== 'fail' || lenient.some((other) => other.name === name && other.outcome === 'fail')) return finding;
    const text = `${messages[0]?.replace(/\.$/, '')}, ${EXCUSE}`;
    return { ...undecided(name, text, LONGER), chance: true, ...(implied && { implied }) };
  });
}

export function wasExcused({ messages }: Finding): boolean {
  return messages.some((message) => message.endsWith(EXCUSE));
}
