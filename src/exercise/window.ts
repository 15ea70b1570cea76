// Picks the whole rounds out of the kernel's trace, and counts what it says happened in them.
import { InputError } from '../errors.ts';
import { sum } from '../judge/numbers.ts';
import { NEGLIGIBLE } from '../judge/tally.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { byGroup, GROUPS, type Group } from './groups.ts';
import type { Run, Snapshot } from './log-reader.ts';
import type { Span } from './records.ts';

/** As in the guest's window.c. */
export const WARM_UP_TICKS = 2 * TICKS_PER_SECOND;

/** The trace is sound, but holds no whole round. */
export class TooShortError extends InputError {}

export interface GroupTally {
  ticks: number;
  /** Ticks in which a member could run. */
  wantedTicks: number;
  /** Ticks in which a member could not. */
  sleptTicks: number;
  /** The longest time for which a member could run and none did. */
  maxWaitTicks: number;
}

export interface Tally {
  readonly groups: Record<Group, GroupTally>;
  readonly ticksByPid: ReadonlyMap<number, number>;
  readonly elapsedTicks: number;
  readonly rounds: number;
  readonly idleTicks: number;
  /** Ticks in which nothing ran although a process could. */
  readonly wastedTicks: number;
}

export function tally(spans: readonly Span[]): Tally {
  const groups = byGroup(() => ({ ticks: 0, wantedTicks: 0, sleptTicks: 0, maxWaitTicks: 0 }));
  const waiting = byGroup(() => 0);
  const ticksByPid = new Map<number, number>();
  for (const { pid, group: billed, wanting, asleep, ticks } of spans) {
    ticksByPid.set(pid, (ticksByPid.get(pid) ?? 0) + ticks);
    for (const group of GROUPS) {
      const wants = wanting.includes(group);
      if (group === billed) groups[group].ticks += ticks;
      if (wants) groups[group].wantedTicks += ticks;
      if (asleep.includes(group)) groups[group].sleptTicks += ticks;
      waiting[group] = wants && group !== billed ? waiting[group] + ticks : 0;
      groups[group].maxWaitTicks = Math.max(groups[group].maxWaitTicks, waiting[group]);
    }
  }
  const ticksOf = (some: readonly Span[]): number => sum(some.map(({ ticks }) => ticks));
  const idle = spans.filter((span) => span.idle);
  return {
    groups,
    ticksByPid,
    elapsedTicks: ticksOf(spans),
    rounds: spans.filter(({ startsRound }) => startsRound).length,
    idleTicks: ticksOf(idle),
    wastedTicks: ticksOf(idle.filter(({ wanting }) => wanting.length > 0)),
  };
}

/** Under smooth any one member can use the group's whole share. Under counter each sleeper's budget is lost. */
export function wantedItsShare({ groups, elapsedTicks }: Tally, group: Group, policy: string): boolean {
  const couldRun = groups[group].wantedTicks >= (1 - NEGLIGIBLE) * elapsedTicks;
  return couldRun && (policy === 'smooth' || groups[group].sleptTicks <= NEGLIGIBLE * elapsedTicks);
}

/** The index of the first span after the last gap. */
function unbrokenFrom(spans: readonly Span[]): number {
  return spans.findLastIndex((span, index) => {
    const before = spans[index - 1];
    return !before || before.start + before.ticks !== span.start;
  });
}

/** The trace and the processes' own times are counted apart in the kernel, so each vouches for the other. */
function checkAgainstSnapshots(spans: readonly Span[], { snapshots, work }: Run): void {
  // Ticks that pass inside the BIOS disk driver are added to a process's times, but the trace never sees them.
  const usesDisk = work.length === 0 || work.some(({ load }) => load === 'disk');
  const first = snapshots.find(({ uptime }) => uptime >= (spans[0]?.start ?? 0));
  const last = snapshots.at(-1);
  if (!first || !last) return;
  const ticksByPid = new Map<number, number>();
  for (const { pid, start, ticks } of spans) {
    const sinceFirst = Math.min(ticks, start + ticks - first.uptime);
    if (sinceFirst > 0) ticksByPid.set(pid, (ticksByPid.get(pid) ?? 0) + sinceFirst);
  }
  for (const { pid, name, ticks, group } of last.processes) {
    const before = first.processes.find((process) => process.pid === pid);
    if (!before || group === 'base') continue;
    const [billed, traced] = [ticks - before.ticks, ticksByPid.get(pid) ?? 0];
    const slack = 2 + traced / 100;
    if (billed < traced - slack || (billed > traced + slack && !usesDisk)) {
      throw new InputError(
        `the log contradicts itself: process ${pid} (${name}) has ${traced} ticks in the trace and ${billed} in the snapshots`,
      );
    }
  }
}

function tooShort(last: Snapshot): InputError {
  const members = last.processes.filter(({ group }) => group !== 'base');
  const round = sum(members.map(({ budget }) => budget)) * last.quantum;
  const seconds = Math.ceil((WARM_UP_TICKS + 2 * round) / TICKS_PER_SECOND);
  return new TooShortError(
    `the log holds no whole round; it must go on for at least ${seconds} s after the last change of members or settings`,
  );
}

/** The spans of the whole rounds after the warm-up. */
export function measuredSpans(run: Run, last: Snapshot): Span[] {
  const { spans: all, marks } = run;
  if (all.length === 0) throw new InputError('the log has no trace; use boot, or run schedstat with -t or -w');
  const spans = all.slice(unbrokenFrom(all));
  const start = spans[0]?.start ?? 0;
  const end = spans.reduce((tick, { ticks }) => tick + ticks, start);
  if (end !== last.uptime) throw new InputError(`the log is cut: its trace ends at tick ${end}, not ${last.uptime}`);
  // Without marks, an early gap only shortens the window.
  if (marks && start > marks.from) throw new InputError(`the log is cut: its trace has a gap before tick ${start}`);
  checkAgainstSnapshots(spans, run);

  const roundFrom = (tick: number): number => spans.findIndex((span) => span.startsRound && span.start >= tick);
  const opens = roundFrom(Math.max(marks?.from ?? 0, last.changed + WARM_UP_TICKS));
  const closes = marks ? roundFrom(marks.until) : spans.findLastIndex(({ startsRound }) => startsRound);
  if (opens < 0 || closes <= opens) throw tooShort(last);
  return spans.slice(opens, closes);
}
