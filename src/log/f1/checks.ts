// What can be checked when all that is known is how much time each process has had.

import { failedIf, passed, undecided } from '../../judge/checks/check.ts';
import { largest, listed, QUANTUM_TICKS, sum } from '../../judge/numbers.ts';
import { deviations, dues, missText, type Weights, within } from '../../judge/ratios.ts';
import type { Finding } from '../../judge/verdict.ts';
import { TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { type Count, type Timed, totalOf } from './counts.ts';

/** One for the round that is unfinished, and one for the start, or for turns that are longer than the least possible. */
const DOUBTFUL_ROUNDS = 2;
/** How long the user may take from one page of a dump to the next. */
const PAGE_TICKS = 2 * TICKS_PER_SECOND;
/** What a longer wait aims for when the tolerance is tighter still. */
const FINEST_AIM = 0.005;
const LEAST_LONGER = 2;
/** Whole quanta and late starts make members uneven, but not to the point of having this part of the group's mean. */
const STARVING_PART = 0.1;
/** Nor does a round pass over one that is due this many quanta. */
const MISSED_QUANTA = 10;
/** More than these parts of the groups' time make processes in no group busy, if they are ready and if they sleep. */
const STRAY_PART = { ready: 0.02, asleep: 0.05 };

export function described({ command, pid }: Timed): string {
  return pid === undefined ? command : `${command} (pid ${pid})`;
}

/** The expected part of each group that has processes. */
export function comparedParts({ groups }: Count, expect: readonly number[]): Weights {
  return groups.map(({ processes }, index) => (processes > 0 ? (expect[index] ?? null) : null));
}

/** By the kernel's budgets, or else the shortest round that has the ratio and a quantum for every member. */
function roundTicks({ groups }: Count, weights: Weights): number {
  if (groups.every(({ budget }) => budget !== null))
    return QUANTUM_TICKS * sum(groups.map(({ budget }) => budget ?? 0));
  const parts = weights.map((weight) => weight ?? 0);
  const least = Math.min(...parts.filter((part) => part > 0));
  const unit = largest(
    groups.map(({ processes }, index) => (parts[index] ? Math.ceil((processes * least) / parts[index]) : 0)),
  );
  return (QUANTUM_TICKS * unit * sum(parts)) / least;
}

/** `tolerance` is a fraction. */
export function checkRatio(count: Count, expect: readonly number[], tolerance: number): Finding {
  const name = `the CPU is shared ${expect.join(':')}`;
  const weights = comparedParts(count, expect);
  const present = count.groups.filter(({ processes }) => processes > 0).map((group) => group.name);
  if (present.length < 2 || !weights.some(Boolean)) {
    return undecided(name, `The dump has processes in ${listed(present)} only, so there is no ratio to judge.`);
  }
  const ticks = count.groups.map((group) => group.ticks);
  const [total, round, due] = [totalOf(count), roundTicks(count, weights), dues(ticks, weights)];
  const doubtful = DOUBTFUL_ROUNDS * round + (count.staggered ? PAGE_TICKS : 0);
  const groups = deviations(ticks, weights).map((off, index) => {
    // A group is furthest ahead when it has just had its whole part of a round, and the others none of theirs.
    const share = (due[index] ?? 0) / total;
    const slack = (doubtful * share * (1 - share) + QUANTUM_TICKS) / (due[index] || total);
    const text = `By the summed times, ${missText(count.groups[index]?.name ?? '', off, weights[index])}`;
    return { off, slack: weights[index] === null ? 0 : slack, text };
  });
  const missed = groups.filter(({ off }) => !within(off, tolerance)).sort((a, b) => Math.abs(b.off) - Math.abs(a.off));
  const sure = missed.find(({ off, slack }) => !within(off, tolerance + slack));
  if (sure) return failedIf(name, [`${sure.text}.`]);
  const longer = Math.max(LEAST_LONGER, largest(groups.map(({ slack }) => slack)) / Math.max(tolerance, FINEST_AIM));
  if (missed[0]) return undecided(name, `${missed[0].text}, but an unfinished round can explain that.`, longer);
  return total < round ? undecided(name, 'The processes have not had a whole round yet.', longer) : passed(name);
}

export function checkStarving({ groups }: Count, expect: readonly number[]): Finding {
  const name = 'nobody starves';
  const short = groups.flatMap(({ members, ticks, processes }, index) => {
    const mean = ticks / processes;
    const starving = members.filter((member) => member.ready !== false && member.ticks < STARVING_PART * mean);
    return expect[index] ? starving.map((member) => ({ member, mean })) : [];
  });
  if (short.length === 0) return passed(name);
  const text = `${listed(short.map(({ member }) => described(member)))} had next to no time, unlike others in the same group`;
  const due = short.filter(({ mean }) => mean >= MISSED_QUANTA * QUANTUM_TICKS);
  if (due.some(({ member }) => member.ready)) return failedIf(name, [`${text}, though ready to run.`]);
  if (due.length > 0) return undecided(name, `${text}. Paste the rows of the dump too: they show who is asleep.`);
  return undecided(name, `${text}; an unfinished round can explain that.`, MISSED_QUANTA);
}

/** Time that went to a process in no group is missing from a ratio, which may then fit by accident. */
export function checkStrays(count: Count): Finding {
  const name = 'every busy process is in a group';
  const total = totalOf(count);
  const ready = count.others.filter((other) => other.ready && other.ticks > 0);
  // A sleeper's time may be from long ago, unless it has grown between two dumps or a group is missing.
  const suspect = count.since !== undefined || count.groups.some(({ processes }) => processes === 0);
  const busy = [
    ...(sum(ready.map(({ ticks }) => ticks)) > STRAY_PART.ready * total ? ready : []),
    ...count.others.filter((other) => suspect && !other.ready && other.ticks > STRAY_PART.asleep * total),
  ];
  if (busy.length === 0) return passed(name);
  const took = `${listed(busy.map(described))} took ${sum(busy.map(({ ticks }) => ticks))} ticks`;
  return undecided(name, `${took}, in no group. Name the groups with --group NAME=COMMAND.`);
}

export function checkAttendance({ groups }: Count): Finding {
  const name = 'every group has a process';
  const empty = groups.filter(({ processes }) => processes === 0).map((group) => group.name);
  return empty.length > 0 ? undecided(name, `The dump has no process in ${listed(empty)}.`) : passed(name);
}
