// Groups take their turns in an order, over and over.
import { clipRun, NOBODY, TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { secondsText } from '../numbers.ts';
import { spinners, type Tally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, passed, undecided, unfinished } from './check.ts';

const LEAST_ROUNDS = 2;
const LONGEST_ROUND_TICKS = 30 * TICKS_PER_SECOND;
const TURNS_SHOWN = 8;

interface GroupTurn {
  readonly group: string;
  readonly tick: number;
  /** Some other process, such as a daemon, ran since the turn before began. The kernel may have given it a turn. */
  readonly disturbed: boolean;
}

function groupTurns({ timeline, window, processes }: Tally, groups: readonly string[]): GroupTurn[] {
  const groupOf = new Map(spinners(processes).map(({ id, group }) => [id, group]));
  const turns: GroupTurn[] = [];
  let disturbed = false;
  for (const event of timeline.events) {
    const run = event.kind === 'run' && event.process !== NOBODY && clipRun(event, window);
    if (!run) continue;
    const group = groups.find((name) => name === groupOf.get(run.process));
    disturbed ||= !groupOf.has(run.process);
    if (!group || run.ticks === 0 || group === turns.at(-1)?.group) continue;
    turns.push({ group, tick: run.tick, disturbed });
    disturbed = false;
  }
  return turns;
}

export function checkOrder({ groups }: CheckOf<'order'>, { steady }: Evidence): Finding {
  const name = `the turns go ${groups.join(', ')}`;
  const lacking = groups.find((group) => spinners(groupIn(steady, group).members).length === 0);
  if (lacking)
    return undecided(name, `An order shows only when each group has a process that never sleeps. ${lacking} has none.`);
  // Turns in a row that go to one group count as one, here as in the run.
  const round = groups.filter((group, at) => group !== groups[(at + 1) % groups.length]);
  const turns = groupTurns(steady, round);
  let places = [...round.keys()];
  let inOrder = 0;
  for (const [at, { group, tick, disturbed }] of turns.entries()) {
    const next = places.map((place) => (place + 1) % round.length);
    const excused = disturbed || turns[at - 1]?.disturbed;
    places = (excused ? [...round.keys()] : next).filter((place) => round[place] === group);
    inOrder += Number(!excused);
    if (places.length > 0) continue;
    const seen = turns.slice(Math.max(0, at + 1 - TURNS_SHOWN), at + 1).map((turn) => turn.group);
    const when = secondsText(tick - steady.window.from);
    return failedIf(name, [
      `At ${when}, ${group} had a turn where ${round[next[0] ?? 0]} was due. The turns went ${seen.join(', ')}.`,
    ]);
  }
  const patience = Math.max(LONGEST_ROUND_TICKS, ticksIn(steady.window) / 2);
  const kept = steady.groups.find((group) => round.includes(group.name) && group.maxWaitTicks > patience);
  if (kept) return failedIf(name, [`${kept.name} waited for ${secondsText(kept.maxWaitTicks)} without a turn.`]);
  if (inOrder > LEAST_ROUNDS * round.length) return passed(name);
  return unfinished(name, `The window holds fewer than ${LEAST_ROUNDS} rounds that no other process disturbed.`);
}
