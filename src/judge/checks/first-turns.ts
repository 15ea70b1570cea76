// A new process's first turns have given lengths, as under feedback queues.
import { listed, QUANTUM_TICKS } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, passed, undecided, unfinished } from './check.ts';

interface FirstTurn {
  readonly process: number;
  ticks: number;
  /** For a time no other process of the experiment was ready, so this may be several turns. */
  alone: boolean;
  /** It was the last of the run, so it may have been due more. */
  cut: boolean;
}

/**
 * Each process's turns since its fork. Left out are those that it ended itself, such as the ones that load its program.
 * Nor does such a one end the turn that it cut into.
 */
function turnsByProcess({ timeline, roster, window }: Tally): Map<number, FirstTurn[]> {
  const turns: FirstTurn[] = [];
  const ready = new Set<number>();
  let running: FirstTurn | undefined;
  for (const event of timeline.events) {
    const { kind, process } = event;
    if (event.tick >= window.until) break;
    if (!roster.groupOf.has(process)) continue;
    if (kind === 'fork' || kind === 'wake') ready.add(process);
    if (kind === 'sleep' || kind === 'exit') ready.delete(process);
    if (kind !== 'run' || event.ticks === 0) continue;
    if (running && running.process !== process && !ready.has(running.process)) turns.pop();
    running = turns.at(-1);
    if (running?.process !== process) {
      running = { process, ticks: 0, alone: false, cut: false };
      turns.push(running);
    }
    running.ticks += event.ticks;
    running.alone ||= ready.size < 2;
  }
  if (running) running.cut = true;
  const byProcess = new Map<number, FirstTurn[]>([...roster.groupOf.keys()].map((id) => [id, []]));
  for (const turn of turns) byProcess.get(turn.process)?.push(turn);
  return byProcess;
}

/** The first turn may begin in the middle of a quantum. A tick may go to either side of any switch. */
function fits({ ticks, cut }: FirstTurn, expected: number, index: number): boolean {
  return ticks <= expected + 1 && (cut || ticks >= expected - (index === 0 ? QUANTUM_TICKS - 1 : 1));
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
  if (contested.some(({ own }) => own.length === ticks.length && !own.at(-1)?.cut)) return passed(name);
  if (contested.length > 0) return unfinished(name, `No member of ${group} had ${ticks.length} whole turns.`);
  return undecided(name, `A turn shows only when a member of ${group} and another process both never sleep.`);
}
