// Each group's time at one moment, whichever part of a dump it was read from, and the difference between two moments.
import { largest, sum } from '../../judge/numbers.ts';

export interface Timed {
  /** The same for a process in every dump. */
  readonly key: string;
  /** Undefined where the paste does not show it. */
  readonly pid: number | undefined;
  readonly command: string;
  readonly ticks: number;
  readonly ready: boolean | undefined;
}

export interface GroupCount {
  readonly name: string;
  readonly processes: number;
  readonly ticks: number;
  /** Quanta per round, where the kernel shows them. */
  readonly budget: number | null;
  /** Those that the paste lists. */
  readonly members: readonly Timed[];
}

export interface Count {
  /** Where it begins in the paste. */
  readonly line: number;
  readonly groups: readonly GroupCount[];
  /** The user processes in no group. */
  readonly others: readonly Timed[];
  /** Its members are on several pages, which were printed at different times. */
  readonly staggered: boolean;
  /** Set in a difference: the line of the dump that it is counted from. */
  readonly since?: number;
}

export function totalOf({ groups }: Count): number {
  return sum(groups.map(({ ticks }) => ticks));
}

function less(now: readonly Timed[], before: readonly Timed[]): Timed[] {
  const earlier = new Map(before.map((one) => [one.key, one]));
  return now.map((one) => ({ ...one, ticks: one.ticks - (earlier.get(one.key)?.ticks ?? 0) }));
}

/** What happened between two dumps. Undefined unless both show the same members, from one run. */
export function difference(before: Count, now: Count): Count | undefined {
  const cast = ({ groups }: Count): string =>
    JSON.stringify(groups.map(({ processes, members }) => [processes, members.map(({ key }) => key).sort()]));
  if (cast(before) !== cast(now)) return undefined;
  const groups = now.groups.map((group, index) => ({
    ...group,
    ticks: group.ticks - (before.groups[index]?.ticks ?? 0),
    members: less(group.members, before.groups[index]?.members ?? []),
  }));
  if (largest(groups.flatMap((group) => [group, ...group.members].map(({ ticks }) => -ticks))) > 0) return undefined;
  // Of a process that the earlier dump lacks, it may only be the row that is missing.
  const known = new Set(before.others.map(({ key }) => key));
  const others = less(now.others, before.others).filter(({ key, ready }) => known.has(key) || ready);
  return { ...now, groups, others, since: before.line };
}
