// Strict classes: nobody runs while a member of a higher group is ready.
import { clipRun, NOBODY } from '../../observe/timeline.ts';
import { QUANTUM_TICKS, secondsText } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, fromTheStart, undecided } from './check.ts';

/** A turn may be finished after a higher process wakes. On stock the shortest turn is two quanta. */
const GRACE_TICKS = 2 * QUANTUM_TICKS;

interface Breach {
  readonly runner: number;
  readonly waiter: number;
  readonly tick: number;
}

export interface Precedence {
  /** Ticks that went to one rank while a higher was ready, and the first such case. */
  readonly wrongTicks: number;
  readonly first: Breach | undefined;
  /** Ticks in which processes of two ranks were ready. */
  readonly contestedTicks: number;
}

/** A lower rank goes first. A process without one is ignored, and NOBODY may have one. */
export function precedence({ timeline, window }: Tally, rankOf: (id: number) => number | undefined): Precedence {
  const ready = new Map<number, { readonly rank: number; readonly tick: number; readonly clock: number }>();
  let turn = { process: NOBODY, clock: 0 };
  let [wrongTicks, contestedTicks] = [0, 0];
  let first: Breach | undefined;
  for (const event of timeline.events) {
    const { kind, process, tick, clock } = event;
    const rank = rankOf(process);
    if (kind === 'sleep' || kind === 'exit') ready.delete(process);
    if ((kind === 'fork' || kind === 'wake') && rank !== undefined) ready.set(process, { rank, tick, clock });
    if (kind !== 'run') continue;
    if (turn.process !== process) turn = { process, clock };
    const run = clipRun(event, window);
    if (!run?.ticks) continue;
    if (new Set([...ready.values()].map((waiting) => waiting.rank)).size > 1) contestedTicks += run.ticks;

    const [waiter, since] = [...ready].find(([, waiting]) => rank !== undefined && waiting.rank < rank) ?? [];
    if (waiter === undefined || !since) continue;
    // A turn that the window cuts began before things had settled, and may be finished too.
    const began = since.clock >= turn.clock || (turn.clock < run.clock && run.tick === window.from);
    const wrongFrom = Math.max(run.tick, began ? Math.max(since.tick, window.from) + GRACE_TICKS : 0);
    if (wrongFrom >= run.tick + run.ticks) continue;
    wrongTicks += run.tick + run.ticks - wrongFrom;
    first ??= { runner: process, waiter, tick: wrongFrom };
  }
  return { wrongTicks, first, contestedTicks };
}

export function decidePrecedence(name: string, counted: Tally, found: Precedence): Finding {
  const { first, wrongTicks, contestedTicks } = found;
  const who = (id: number): string => {
    const process = counted.timeline.processes[id - 1];
    return process ? `${named(process)} of ${counted.roster.groupOf.get(id) ?? 'no group'}` : 'the idle task';
  };
  if (first) {
    const when = secondsText(first.tick - counted.window.from);
    const breach = `${who(first.runner)} ran while ${who(first.waiter)} was ready`;
    return failedIf(name, [`At ${when}, ${breach}. In all, ${wrongTicks} ticks went to the wrong group.`]);
  }
  if (contestedTicks > 2 * GRACE_TICKS) return failedIf(name, []);
  return undecided(name, 'The groups were hardly ever ready at the same time. Give each of them longer work.');
}

export function checkPriority({ groups }: CheckOf<'priority'>, evidence: Evidence): Finding {
  const name = `${groups.join(' goes before ')}`;
  const ranks = new Map(groups.map((group, rank): [string | null | undefined, number] => [group, rank]));
  const decide = (counted: Tally): Finding => {
    const finding = decidePrecedence(
      name,
      counted,
      precedence(counted, (id) => ranks.get(counted.roster.groupOf.get(id))),
    );
    const absent = counted.groups.find((group) => groups.includes(group.name) && group.readyTicks === 0);
    if (finding.outcome === 'fail' || !absent) return finding;
    if (![...counted.roster.groupOf.values()].includes(absent.name))
      return undecided(name, absence(counted, absent.name));
    return undecided(name, `No process of ${absent.name} was ready once all had started. Give it longer work.`);
  };
  const settled = decide(evidence.whole);
  // In the start-up a process may not have told the kernel its class yet. So that time can acquit, but not convict.
  const entire = settled.outcome === 'inconclusive' && decide(fromTheStart(evidence));
  return entire && entire.outcome === 'pass' ? entire : settled;
}
