// Groups share the CPU in a ratio.
import { listed, sum } from '../numbers.ts';
import type { Weights } from '../ratios.ts';
import { estimate, unfinishedTicks } from '../rounds.ts';
import { type Tally, ticksOf } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, passed, timeText, undecided } from './check.ts';
import { type Comparison, compareParts, waitingIn } from './compare.ts';
import { symptoms } from './symptoms.ts';

/** A sleeper can carry a debt or an unused turn across each end of the window. */
const SLEEPER_SLACK_TICKS = 2;
const LONGER = 4;

/** What the check expects of each of the tally's groups. */
export function expectedShares({ shares }: CheckOf<'shares'>, { groups }: Tally): Weights {
  return groups.map(({ name }) => shares.find(([group]) => group === name)?.[1] ?? null);
}

/** The same, without the groups that did not want their share. */
export function comparedShares(check: CheckOf<'shares'>, counted: Tally): Weights {
  return expectedShares(check, counted).map((weight, index) => (counted.groups[index]?.judged ? weight : null));
}

export function compareGroups(check: CheckOf<'shares'>, evidence: Evidence): Comparison {
  const weights = comparedShares(check, evidence.steady);
  const parts = evidence.steady.groups.map((group, index) => ({ ...group, weight: weights[index] ?? null }));
  return compareParts(parts, evidence);
}

/** A group that sleeps may take less than its share, but not more. */
function overdrawn(name: string, check: CheckOf<'shares'>, evidence: Evidence): Finding[] {
  const { steady, tolerance, roundStarts } = evidence;
  const [expected, compared] = [expectedShares(check, steady), comparedShares(check, steady)];
  const parts = sum(compared.map((weight) => weight ?? 0));
  const owed = steady.groups.filter((_, index) => compared[index] !== null);
  return steady.groups.flatMap(({ name: group, judged, ticks, members }, index) => {
    const weight = expected[index] ?? null;
    if (judged || weight === null || parts === 0) return [];
    const slack = SLEEPER_SLACK_TICKS * Math.max(1, members.filter(({ ended }) => ended === undefined).length);
    const most = (others: number): number => ((others * weight) / parts) * (1 + tolerance) + slack;
    if (ticks <= most(ticksOf(owed))) return [];
    const rounds = estimate(steady, [members, owed.flatMap((other) => other.members)], roundStarts);
    const chance = (rounds?.sigmas ?? 0) * (rounds?.errors[0] ?? 0);
    const waiting = owed.flatMap((other) => waitingIn(other.members));
    // A lone spinner's turn never ends, because sleepers do not end one.
    const toCome = rounds && waiting.length === 1 ? 0 : unfinishedTicks(steady, waiting, rounds !== undefined);
    const text = `${group} took ${timeText(ticks, evidence)}, though its share is ${Math.round((ticksOf(owed) * weight) / parts)}`;
    const [own = ticks, others = ticksOf(owed)] = rounds?.ticks ?? [];
    if (own - chance > most(others + chance + toCome)) return [failedIf(name, [`${text}.`])];
    return [undecided(name, `${text}, but chance or an unfinished round can explain that.`, LONGER)];
  });
}

function nothingToCompare(check: CheckOf<'shares'>, steady: Tally): string | undefined {
  const asked = steady.groups.filter(({ name }) => check.shares.some(([group]) => group === name));
  const empty = asked.find(({ members, judged }) => members.length === 0 && !judged);
  if (empty) return absence(steady, empty.name);
  const judged = asked.filter((group) => group.judged).map(({ name }) => name);
  const owed = check.shares.some(([group, share]) => share > 0 && judged.includes(group));
  if (judged.length >= 2 && owed) return undefined;
  return (
    `${judged[0] ? `Only ${listed(judged)}` : 'No group'} always wanted the CPU, so there is no ratio to judge. ` +
    'Give at least two groups work that never sleeps.'
  );
}

export function checkShares(check: CheckOf<'shares'>, evidence: Evidence): Finding {
  const { steady, totals, unit = 'ticks' } = evidence;
  const name = `the CPU is shared ${check.shares.map(([, weight]) => weight).join(':')}`;
  const ticks = steady.groups.map((group) => group.ticks);
  const weights = comparedShares(check, steady);
  const comparable = weights.filter((weight) => weight !== null).length >= 2;
  const ratio = comparable
    ? compareGroups(check, evidence)(name, totals ? 'the summed times' : unit, ticks)
    : passed(name);
  const excess = overdrawn(name, check, evidence);
  const failures = [
    ...(ratio.outcome === 'fail' ? [...ratio.messages, ...symptoms(steady, weights)] : []),
    ...excess.flatMap(({ outcome, messages }) => (outcome === 'fail' ? messages : [])),
  ];
  if (failures.length > 0) return failedIf(name, failures);
  const lack = nothingToCompare(check, steady);
  return lack ? undecided(name, lack) : (ratio.outcome === 'pass' && excess[0]) || ratio;
}
