// What the observer saw: the user processes, and everything that happened to them, in order.

export const TICKS_PER_SECOND = 60;
/** In place of a process: the CPU was idle, or worked for no user. */
export const NOBODY = 0;

export interface SeenProcess {
  /** Counted from 1 in order of creation. Unlike a pid, it is never used again. */
  readonly id: number;
  readonly pid: number;
  /** The id of the process that forked it; NOBODY for init. */
  readonly parent: number;
  /** The last program that it ran. Chosen by whoever named the file: treat it as text. */
  readonly name: string;
  /** How many system calls it made in its life. */
  readonly calls: number;
}

interface Moment {
  /** The id of the process concerned. */
  readonly process: number;
  /** How many clock interrupts the kernel had taken by then. */
  readonly tick: number;
  /** Guest time, in the time that one instruction takes. */
  readonly clock: number;
}

/** A stretch of time that is billed to one process: its own work, and what servers and tasks did after it. */
export interface Run extends Moment {
  readonly kind: 'run';
  /** The clock interrupts that fell in it. It may be 0. */
  readonly ticks: number;
  /** In instructions. */
  readonly length: number;
}

/** A process is ready from `fork` or `wake` until `sleep` or `exit`. It sleeps when others run during its system call. */
export interface Change extends Moment {
  readonly kind: 'fork' | 'exec' | 'sleep' | 'wake' | 'exit';
  /** In an exit, as `wait` gives it: the exit code in the second byte, or the signal in the first. Older logs lack it. */
  readonly status?: number;
}

/** A system call that MINIX 2 does not have, so that somebody added it. Repeats of the same call are left out. */
export interface AddedCall extends Moment {
  readonly kind: 'call';
  readonly number: number;
  /** The six words of the message after its type: m1_i1, m1_i2, m1_i3, m1_p1, m1_p2, m1_p3. */
  readonly words: readonly number[];
  /** What it returned; below 0, the error. Missing if no reply came, and in older logs. */
  readonly result?: number;
}

export type TimelineEvent = Run | Change | AddedCall;

export interface Timeline {
  /** The process with id n is at index n - 1. */
  readonly processes: readonly SeenProcess[];
  /** Runs follow each other without a gap. Every other event lies between two runs. */
  readonly events: readonly TimelineEvent[];
  /** What turns `clock` and `length` into guest seconds. */
  readonly instructionsPerSecond: number;
}

/** The ticks from `from` up to, but without, `until`. */
export interface Window {
  readonly from: number;
  readonly until: number;
}

export function endTick({ events }: Timeline): number {
  const last = events.at(-1);
  return last ? last.tick + (last.kind === 'run' ? last.ticks : 0) : 0;
}

/** The part of a run that lies in a window, if any does. */
export function clipRun(run: Run, { from, until }: Window): Run | undefined {
  if (run.tick >= from && run.tick + run.ticks <= until) return run.tick < until ? run : undefined;
  const tick = Math.max(run.tick, from);
  const ticks = Math.min(run.tick + run.ticks, until) - tick;
  if (ticks <= 0) return undefined;
  const part = (some: number): number => Math.round((run.length * some) / run.ticks);
  return { ...run, tick, ticks, clock: run.clock + part(tick - run.tick), length: part(ticks) };
}

/** These processes, and all that they have forked at any depth. */
export function family({ processes }: Timeline, ancestors: readonly number[]): Set<number> {
  const found = new Set(ancestors);
  for (const { id, parent } of processes) if (found.has(parent)) found.add(id);
  return found;
}
