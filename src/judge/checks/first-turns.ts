// A new process's first turns have given lengths, as under feedback queues.
import { listed, QUANTUM_TICKS } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, passed, undecided } from './check.ts';

const LONGER = 4;

interface FirstTurn {
  readonly process: number;
  ticks: number;
  /** For a time no other process of the experiment was ready, so this may be several turns. */
  alone: boolean;
}

/** Each process's turns since its fork. Left out are those that it ended itself, such as the ones that load its program. */
function turnsByProcess({ timeline, roster, window }: Tally): Map<number, FirstTurn[]> {
  const turns = new Map<number, FirstTurn[]>([...roster.groupOf.keys()].map((id) => [id, []]));
  const ready = new Set<number>();
  let current: FirstTurn | undefined;
  for (const event of timeline.events) {
    const { kind, process } = event;
    if (event.tick >= window.until) break;
    if (!turns.has(process)) continue;
    if (kind === 'fork' || kind === 'wake') ready.add(process);
    if (kind === 'sleep' || kind === 'exit') ready.delete(process);
    if (kind !== 'run' || event.ticks === 0) continue;
    if (current?.process !== process) {
      if (current && ready.has(current.process)) turns.get(current.process)?.push(current);
      current = { process, ticks: 0, alone: false };
    }
    current.ticks += event.ticks;
    current.alone ||= ready.size < 2;
  }
  return turns;
}

/** The first turn may begin in the middle of a quantum. A tick may go to either side of any switch. */
function fits({ ticks }: FirstTurn, expected: number, index: number): boolean {
  return ticks <= expected + 1 && ticks >= expected - (index === 0 ? QUANTUM_TICKS - 1 : 1);
}

export function checkFirstTurns({ group, ticks }: CheckOf<'first-turns'>, { whole }: Evidence): Finding {
  const name = `the first turns in ${group} take ${listed(ticks)} ticks`;
  const turns = turnsByProcess(whole);
  const members = whole.timeline.processes
    .filter(({ id }) => whole.roster.groupOf.get(id) === group)
    .map((process) => ({ process, own: turns.get(process.id)?.slice(0, ticks.length) ?? [] }));
  if (members.length === 0) return undecided(name, absence(whole, group));
  const contested = members.filter(({ own }) => own.length > 0 && !own.some(({ alone }) => alone));
  const wrong = contested.find(({ own }) => own.some((turn, at) => !fits(turn, ticks[at] ?? 0, at)));
  if (wrong) {
    const had = listed(wrong.own.map((turn) => turn.ticks));
    return failedIf(name, [
      `In ${group}, the first turns of ${named(wrong.process)} took ${had} ticks, not ${listed(ticks)}.`,
    ]);
  }
  if (contested.some(({ own }) => own.length === ticks.length)) return passed(name);
  if (contested.length > 0) return undecided(name, `No member of ${group} had ${ticks.length} whole turns.`, LONGER);
  return undecided(name, `A turn shows only when a member of ${group} and another process both never sleep.`);
}
