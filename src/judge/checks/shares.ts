// Groups share the CPU in a ratio.
import { listed, sum } from '../numbers.ts';
import type { Weights } from '../ratios.ts';
import { NEGLIGIBLE, type Tally, ticksOf } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, undecided } from './check.ts';
import { type Comparison, compareParts } from './compare.ts';
import { symptoms } from './symptoms.ts';

/** A sleeper can carry a debt or an unused turn across each end of the window. */
const SLEEPER_SLACK_TICKS = 2;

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

/** Sleepers work between two ticks, on the bill of whoever the next one finds. A tick is then no fixed amount of work. */
export function sleepersWork({ groups }: Tally): boolean {
  const members = groups.flatMap((group) => group.members.map((member) => ({ ...member, judged: group.judged })));
  const sleepers = members.filter(({ busy, judged }) => !busy || !judged);
  const work = (some: typeof members): number => sum(some.map(({ instructions }) => instructions));
  return work(sleepers) > (NEGLIGIBLE / 10) * work(members);
}

/** A group that sleeps may take less than its share, but not more. */
function overdrawn(check: CheckOf<'shares'>, { steady, tolerance }: Evidence): string[] {
  const [expected, compared] = [expectedShares(check, steady), comparedShares(check, steady)];
  const parts = sum(compared.map((weight) => weight ?? 0));
  const ticksPerPart = ticksOf(steady.groups.filter((_, index) => compared[index] !== null)) / parts;
  return steady.groups.flatMap(({ name, judged, ticks, members }, index) => {
    const weight = expected[index] ?? null;
    if (judged || weight === null || parts === 0) return [];
    const due = ticksPerPart * weight;
    const most = due * (1 + tolerance) + SLEEPER_SLACK_TICKS * members.length;
    return ticks > most ? [`${name} took ${ticks} ticks, though its share is ${Math.round(due)}.`] : [];
  });
}

function nothingToCompare(check: CheckOf<'shares'>, { groups }: Tally): string | undefined {
  const asked = groups.filter(({ name }) => check.shares.some(([group]) => group === name));
  const empty = asked.filter(({ members, judged }) => members.length === 0 && !judged).map(({ name }) => name);
  if (empty.length > 0) {
    return `No process was in ${listed(empty)} during the window. Check the command, and that it keeps running.`;
  }
  const judged = asked.filter((group) => group.judged).map(({ name }) => name);
  const owed = check.shares.some(([group, share]) => share > 0 && judged.includes(group));
  if (judged.length >= 2 && owed) return undefined;
  return (
    `${judged[0] ? `Only ${listed(judged)}` : 'No group'} always wanted the CPU, so there is no ratio to judge. ` +
    'Give at least two groups work that never sleeps.'
  );
}

export function checkShares(check: CheckOf<'shares'>, evidence: Evidence): Finding {
  const { steady } = evidence;
  const name = `the CPU is shared ${check.shares.map(([, weight]) => weight).join(':')}`;
  const ticks = steady.groups.map((group) => group.ticks);
  const weights = comparedShares(check, steady);
  const comparable = weights.filter((weight) => weight !== null).length >= 2;
  const by = evidence.totals ? 'the summed times' : 'ticks';
  const byTicks = comparable ? compareGroups(check, evidence)(name, by, ticks) : undefined;
  const failures = [
    ...(byTicks?.outcome === 'fail' ? [...byTicks.messages, ...symptoms(steady, weights)] : []),
    ...overdrawn(check, evidence),
  ];
  const lack = nothingToCompare(check, steady);
  if (failures.length === 0 && lack) return undecided(name, lack);
  return failures.length === 0 && byTicks ? byTicks : failedIf(name, failures);
}
