// The members of a group that always want the CPU get the same time.
import { isLongest } from '../duration.ts';
import { largest, median, QUANTUM_TICKS, sum } from '../numbers.ts';
import { estimate, unfinishedTicks } from '../rounds.ts';
import { named, type ProcessTally, spinners, type Tally, ticksOf } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, groupIn, passed, timeText, undecided } from './check.ts';

/** Differences by chance are let through once they are under this part of a member's time. */
const HARMLESS_CHANCE = 0.25;
const LEAST_LONGER = 3;

function spreadOf(ticks: readonly number[]): number {
  return largest(ticks) - Math.min(...ticks);
}

/** A kernel may have a longer quantum than stock's. That shows where every group's turns are multiples of it. */
function quantumOf({ groups }: Tally): number {
  const usual = groups.map(({ members }) => members.flatMap(({ busy, turns }) => (busy && median(turns)) || []));
  const shortest = Math.min(...usual.flat());
  if (usual.filter(({ length }) => length > 0).length < 2) return QUANTUM_TICKS;
  const divides = (quantum: number): boolean =>
    usual.flat().every((ticks) => Math.abs(ticks - Math.round(ticks / quantum) * quantum) <= 1);
  const parts = Array.from({ length: shortest / QUANTUM_TICKS }, (_, index) => shortest / (index + 1));
  return (
    parts.find((quantum) => (quantum === shortest || Number.isInteger(quantum)) && divides(quantum)) ?? QUANTUM_TICKS
  );
}

/** Where time is dealt in whole quanta, a budget that does not divide leaves some members one more in each round. */
function remainderTicks(counted: Tally, members: readonly ProcessTally[]): number {
  if (members.some(({ turns }) => (median(turns) ?? QUANTUM_TICKS) < QUANTUM_TICKS - 1)) return 0;
  const turns = new Map(spinners(counted.processes).map(({ id }) => [id, 0]));
  for (const { process } of counted.turns) if (turns.has(process)) turns.set(process, (turns.get(process) ?? 0) + 1);
  return quantumOf(counted) * Math.min(...turns.values());
}

export function checkEven({ group, wholeQuanta, among }: CheckOf<'even'>, evidence: Evidence): Finding {
  const { steady, roundStarts, tolerance } = evidence;
  const name = `the members of ${group} get even time`;
  const members = spinners(groupIn(steady, group).members);
  const [least, most] = [0, -1].map((end) => members.toSorted((a, b) => a.ticks - b.ticks).at(end));
  if (!least || !most || least === most) {
    return undecided(name, `${group} needs two processes that never sleep, or there is nothing to compare.`);
  }

  const rivals = { ...steady, groups: steady.groups.filter((one) => among?.includes(one.name) ?? true) };
  const mean = ticksOf(members) / members.length;
  const shortestTurn = Math.min(QUANTUM_TICKS, median(least.turns) ?? 0);
  const allowed = 2 * tolerance * mean + shortestTurn + 1 + (wholeQuanta ? remainderTicks(rivals, members) : 0);
  const parts = members.map((member) => [member]);
  const rounds = estimate(steady, parts, roundStarts);
  const spread = most.ticks - least.ticks;
  if (spread <= allowed && least.ticks > 0) {
    if (rounds || roundStarts.length > 1) return passed(name);
    return undecided(name, 'The window holds fewer than two whole rounds.', LEAST_LONGER);
  }

  // The difference between the two furthest of n members is more standard errors wide, the larger n is.
  const error = Math.sqrt(sum(rounds?.errors.map((own) => own ** 2) ?? []) / (members.length - 1));
  const chance = Math.SQRT2 * error * ((rounds?.sigmas ?? 0) + Math.sqrt(2 * Math.log(members.length)) - 1);
  const unfinished = unfinishedTicks(steady, [least], rounds !== undefined);
  const text = `In ${group}, ${named(most)} got ${timeText(most.ticks, evidence)} and ${named(least)} got ${Math.round(least.ticks)}`;
  if (Math.min(spread, spreadOf(rounds?.ticks ?? [0, spread])) > allowed + chance + unfinished) {
    return failedIf(name, [`${text}, though both always wanted the CPU.`]);
  }
  if (spread > allowed + chance || least.ticks === 0) {
    return undecided(name, `${text}, but an unfinished round can explain that.`, LEAST_LONGER);
  }
  if (chance <= HARMLESS_CHANCE * mean || isLongest(evidence.whole.window)) return passed(name);
  const longer = Math.max(LEAST_LONGER, 2 * (chance / (HARMLESS_CHANCE * mean)) ** 2);
  return { ...undecided(name, `${text}, but chance can explain that.`, longer), chance: true };
}
