// Time counted in instructions. A tick is billed to whoever it finds, so ticks miss all that happens between two.
import { clipRun, type Run, type Timeline } from '../observe/timeline.ts';
import type { Evidence } from './checks/check.ts';
import { median, sum } from './numbers.ts';
import { callsPerTick, NEGLIGIBLE, type ProcessTally, type Tally, tally, tickLength } from './tally.ts';

/** System calls in a tick. */
const ALWAYS_CALLING = 20;
const SHORT_TURN_TICKS = 3;

/** Processes that start, end or sleep work on the bill of whoever the next tick finds. */
export function sleepersWork({ processes, groups }: Tally): boolean {
  const unjudged = new Set(groups.flatMap(({ name, judged }): (string | null)[] => (judged ? [] : [name])));
  const sleepers = processes.filter(({ busy, lasting, group }) => !busy || !lasting || unjudged.has(group));
  const work = (some: readonly ProcessTally[]): number => sum(some.map(({ instructions }) => instructions));
  return work(sleepers) > (NEGLIGIBLE / 10) * work(processes);
}

/**
 * The instructions by which a group's count may stray from its ticks. A call that a tick interrupts is finished in the
 * next process's tick, so a group that is nearly always in a call can gain up to one call in each of its turns.
 */
export function spilledByCalls(counted: Tally): number {
  const rates = callsPerTick(counted, counted.groups);
  const spills = counted.groups.map(({ members }, index) => {
    const [turns, rate = 0] = [members.flatMap((member) => member.turns), rates[index]];
    const isShortCaller = rate > ALWAYS_CALLING && (median(turns) ?? Infinity) < SHORT_TURN_TICKS;
    return isShortCaller ? (turns.length * tickLength(counted.timeline)) / rate : 0;
  });
  return sum(spills);
}

interface Exact {
  readonly timeline: Timeline;
  /** The moment of a tick of the original. */
  readonly at: (tick: number) => number;
}

const converted = new WeakMap<Timeline, Exact>();

function exactTime(timeline: Timeline): Exact {
  const length = tickLength(timeline);
  const runs = timeline.events.filter((event): event is Run => event.kind === 'run');
  const events = timeline.events.map((event) => {
    const tick = event.clock / length;
    return event.kind === 'run' ? { ...event, tick, ticks: event.length / length } : { ...event, tick };
  });
  const at = (from: number): number => {
    const run = runs.find(({ tick, ticks }) => tick >= from || tick + ticks > from);
    const last = runs.at(-1) ?? { clock: 0, length: 0 };
    return ((run && clipRun(run, { from, until: Infinity }))?.clock ?? last.clock + last.length) / length;
  };
  return { timeline: { ...timeline, events }, at };
}

/** The same evidence, in which a "tick" is a tick's worth of instructions, and may be a fraction. */
export function inInstructions(evidence: Evidence): Evidence {
  const { timeline, roster, window, groups } = evidence.steady;
  const exact = converted.get(timeline) ?? exactTime(timeline);
  converted.set(timeline, exact);
  const judged = new Set(groups.flatMap(({ name, judged }) => (judged ? name : [])));
  const steady = tally(
    exact.timeline,
    { ...roster, judged },
    { from: exact.at(window.from), until: exact.at(window.until) },
  );
  return { ...evidence, steady, roundStarts: evidence.roundStarts.map(exact.at), unit: 'instructions' };
}
