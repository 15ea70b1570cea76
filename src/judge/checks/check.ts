// What can be expected of a window, and what every check is given to decide it.
import type { CallPattern } from '../membership.ts';
import { type GroupTally, type Tally, tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';

/** Pairs rather than an object, because a group may have any name. */
export type PerGroup<T> = readonly (readonly [group: string, value: T])[];

/** What is known of how long a wait may rightly be. */
export interface Patience {
  /** The length of a round, as the experiment means it. */
  readonly roundTicks?: number;
  /** The longest wait of a process outside the experiment, such as the shell. */
  readonly outsiderTicks?: number;
}

export type Check =
  | { readonly kind: 'shares'; readonly shares: PerGroup<number> }
  | { readonly kind: 'process-shares'; readonly group: string; readonly shares: readonly number[] }
  | { readonly kind: 'turns'; readonly group: string; readonly ticks: number }
  /**
   * With `wholeQuanta`, members may differ by a quantum in each round, as they must if a budget does not divide.
   * The quantum is told from the turns of the groups in `among`, by default from all.
   */
  | { readonly kind: 'even'; readonly group: string; readonly wholeQuanta: boolean; readonly among?: readonly string[] }
  | ({ readonly kind: 'nobody-starves'; readonly groups: readonly string[] } & Patience)
  /** Highest first. */
  | { readonly kind: 'priority'; readonly groups: readonly string[] }
  | { readonly kind: 'only-when-idle'; readonly group: string }
  | { readonly kind: 'finish-order'; readonly groups: readonly string[] }
  | { readonly kind: 'longest-wait'; readonly group: string; readonly ticks: number }
  /** Over and over. */
  | { readonly kind: 'order'; readonly groups: readonly string[] }
  | { readonly kind: 'first-turns'; readonly group: string; readonly ticks: readonly number[] }
  | { readonly kind: 'wake-delay'; readonly group: string; readonly ticks: number }
  | ({ readonly kind: 'refused' } & CallPattern)
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'status'; readonly status: number }
  | { readonly kind: 'no-crash' }
  /** `reportedTicks` is the idling that the kernel admits to. */
  | { readonly kind: 'never-idles'; readonly reportedTicks?: number }
  /** A process in no group may take this part of the window. */
  | { readonly kind: 'no-strays'; readonly part: number }
  /** So many members live to the end. */
  | { readonly kind: 'attendance'; readonly counts: PerGroup<number> };

export type CheckOf<Kind extends Check['kind']> = Extract<Check, { kind: Kind }>;

export interface Evidence {
  /** The window in which every member competes: what shares and turns are judged on. */
  readonly steady: Tally;
  /** That window, and what follows it as members end. */
  readonly whole: Tally;
  /** The ticks at which the kernel says that its rounds began, with the end of the last. */
  readonly roundStarts: readonly number[];
  /** As a fraction. */
  readonly tolerance: number;
  /** A group is owed its share while any member is ready, and time is counted in instructions. */
  readonly strict?: boolean | undefined;
  /** What the steady tally's ticks stand for. */
  readonly unit?: 'ticks' | 'instructions';
  /** The tick at which the commands were let go, if that was before the window. */
  readonly began?: number;
  /** The ids of the commands' processes, and what was printed. */
  readonly commands?: readonly number[];
  readonly printed?: string | undefined;
  /** Set when only each process's total time is known: the shortest round, and the ticks by which totals may be off. */
  readonly totals?: { readonly roundTicks: number; readonly doubtfulTicks: number };
}

export function passed(name: string): Finding {
  return { name, outcome: 'pass', messages: [] };
}

/** Passes when there is nothing to say against it. */
export function failedIf(name: string, messages: readonly string[]): Finding {
  return messages.length > 0 ? { name, outcome: 'fail', messages } : passed(name);
}

export function undecided(name: string, message: string, longer?: number): Finding {
  return { name, outcome: 'inconclusive', messages: [message], ...(longer && { longer }) };
}

/** A doubt that only more time can settle. */
export function unfinished(name: string, message: string, longer = 4): Finding {
  return { ...undecided(name, message, longer), exact: true };
}

/** The whole window, with the start-up before it. */
export function fromTheStart({ whole, began = whole.window.from }: Evidence): Tally {
  const { timeline, roster, window } = whole;
  return began < window.from ? tally(timeline, roster, { ...window, from: began }) : whole;
}

export function timeText(ticks: number, { unit }: Evidence): string {
  return `${Math.round(ticks)} ${unit === 'instructions' ? "ticks' worth of instructions" : 'ticks'}`;
}

export function absence({ roster }: Tally, group: string): string {
  const unknown = `No process was in ${group} during the window. Check the command, and that it keeps running.`;
  return roster.absences?.get(group) ?? unknown;
}

export function groupIn({ groups }: Tally, name: string): GroupTally {
  const group = groups.find((candidate) => candidate.name === name);
  if (!group) throw new Error(`a check names the unknown group ${name}`);
  return group;
}
