// Whether the kernel accepted a workload's good calls, and refused its bad ones.
import type { Timeline } from '../../observe/timeline.ts';
import { wasRefused } from '../checks/calls.ts';
import { named } from '../tally.ts';
import type { Fault } from './across.ts';
import type { SeenEvent } from './plan.ts';
import type { Spells } from './spells.ts';

/** Among the events' calls that must fail, or among those that must not. */
export function wrongAnswers(events: readonly SeenEvent[], observed: Timeline, mustFail: boolean): Fault[] {
  return events.flatMap(({ call, tick }) => {
    const made = call?.refused === mustFail ? observed.events[call.index] : undefined;
    if (made?.kind !== 'call' || made.result === undefined || wasRefused(made) === mustFail) return [];
    const answer = mustFail ? 'must be refused, but returns' : 'is refused, with';
    return [{ tick, message: `${call?.text} ${answer} ${made.result}.` }];
  });
}

export function firstRefusedJoin({ refusedJoins: [first], timeline }: Spells): Fault[] {
  const process = first && timeline.processes[first.spell - 1];
  if (!process) return [];
  const { call, group } = first;
  const message = `Call ${call.number} did not let ${named(process)} into ${group}: it returned ${call.result}.`;
  return [{ tick: call.tick, message }];
}
