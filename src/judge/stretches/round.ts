// How long a round may rightly be. Nothing is judged by it but how long to wait before judging.
import type { Check } from '../checks/check.ts';
import { largest, QUANTUM_TICKS, sum } from '../numbers.ts';

/** For each group, its living members. For null and for groups without a share, only those that want the CPU. */
export type Headcount = ReadonlyMap<string | null, number>;

export interface Round {
  readonly ticks: number;
  /** Without shares, nothing says that one group's turns cannot be far longer than another's. */
  readonly hasShares: boolean;
  /** The longest turn of a group's member. */
  turnOf(group: string | null): number;
  /** The least part of the CPU that it is due. */
  partOf(group: string | null): number;
  /** How long it waits where each turn of its group goes to one member alone. */
  waitOf(group: string | null): number;
}

/** Shares above 0, scaled so that none is under 1. */
export function weightsOf(checks: readonly Check[]): Map<string | null, number> {
  const shares = checks.flatMap((check) => (check.kind === 'shares' ? check.shares : [])).filter(([, part]) => part);
  const least = Math.min(1, ...shares.map(([, part]) => part));
  return new Map(shares.map(([group, part]) => [group, part / least]));
}

/** The shortest round of whole quanta that has the shares, and gives every process a turn. */
export function roundFor(headcount: Headcount, checks: readonly Check[]): Round {
  const weights = weightsOf(checks);
  const turns = new Map<string | null, number>();
  for (const check of checks) if (check.kind === 'turns') turns.set(check.group, check.ticks);
  const present = [...headcount].filter(([, count]) => count > 0);
  const unit = largest(present.map(([group, count]) => Math.ceil(count / (weights.get(group) ?? Infinity))));
  const members = (group: string | null): number => headcount.get(group) || 1;
  const ticksOf = (group: string | null): number =>
    Math.max(unit * (weights.get(group) ?? 0) * QUANTUM_TICKS, members(group) * (turns.get(group) ?? QUANTUM_TICKS));
  const ticks = Math.max(QUANTUM_TICKS, sum(present.map(([group]) => ticksOf(group))));
  // A process without a share may count as a whole group of weight 1, as it does in a lottery.
  const rivals = sum(present.map(([group, count]) => weights.get(group) ?? count)) + 1;
  return {
    ticks,
    hasShares: weights.size > 0,
    turnOf: (group) => QUANTUM_TICKS * Math.ceil(ticksOf(group) / members(group) / QUANTUM_TICKS),
    partOf: (group) =>
      Math.min(ticksOf(group) / ticks, (weights.get(group) ?? members(group)) / rivals) / members(group),
    waitOf: (group) => members(group) * rivals * QUANTUM_TICKS,
  };
}

/** How many times longer than planned this kernel's turns are. A longer quantum is no fault. */
export function paceOf(round: Round, seen: readonly { group: string | null; turnTicks: number | null }[]): number {
  const paces = seen.flatMap(({ group, turnTicks }) => (turnTicks ? [turnTicks / round.turnOf(group)] : []));
  if (paces.length < 2) return 1;
  return Math.max(1, round.hasShares ? Math.min(...paces) : sum(paces) / paces.length);
}
