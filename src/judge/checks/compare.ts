// Decides whether some parts shared the CPU by their weights, whether the parts are groups or single processes.
import { NOBODY } from '../../observe/timeline.ts';
import { isLongest } from '../duration.ts';
import { largest, percent, QUANTUM_TICKS, sum } from '../numbers.ts';
import { deviations, dues, missText, type Weights, within } from '../ratios.ts';
import { estimate, type Members, unfinishedTicks } from '../rounds.ts';
import { type ProcessTally, spinners } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type Evidence, failedIf, passed, undecided } from './check.ts';

/** A result within the tolerance may be luck. It passes when chance is under this, or twice the tolerance. */
const HARMLESS_CHANCE = 0.04;
/** What a longer window aims for when the tolerance is tighter still. */
const FINEST_AIM = 0.005;
const LEAST_LONGER = 3;

export interface Part {
  readonly name: string;
  readonly members: readonly ProcessTally[];
  readonly ticks: number;
  /** Null for one that is not compared. */
  readonly weight: number | null;
}

/**
 * What one witness's amounts say. `by` names it in sentences, `compared` may leave out further parts, and `blur` is an
 * amount that it may be wrong by.
 */
export type Comparison = (
  name: string,
  by: string,
  amounts: readonly number[],
  compared?: Weights,
  blur?: number,
) => Finding;

/** A part whose members come and go, or take over from each other, waits for its turn as one process would. */
export function waitingIn(members: readonly ProcessTally[]): Members {
  const own = spinners(members);
  return own.length > 0 || members.length === 0 ? own : [{ id: NOBODY, turns: members.flatMap(({ turns }) => turns) }];
}

export function compareParts(parts: readonly Part[], evidence: Evidence): Comparison {
  const { steady, roundStarts, tolerance, totals } = evidence;
  const weights = parts.map(({ weight }) => weight);
  const members = parts.map((part) => (part.weight === null ? [] : part.members));
  const ticks = parts.map((part) => (part.weight === null ? 0 : part.ticks));
  const rounds = estimate(steady, members, roundStarts);
  const inRounds = rounds?.ticks ?? ticks;
  const [offInAll, offInRounds] = [deviations(ticks, weights), deviations(inRounds, weights)];
  // For each part, as fractions of its due: what the window's ends add, what chance may, and what turns to come may.
  const margins = dues(inRounds, weights).map((due, index) => {
    const [scale, share] = [due || sum(inRounds) || 1, (due ?? 0) / (sum(ticks) || 1)];
    const waiting = weights[index] ? waitingIn(members[index] ?? []) : [];
    return {
      ends: (offInAll[index] ?? 0) - (offInRounds[index] ?? 0),
      chance: ((rounds?.sigmas ?? 0) * (rounds?.errors[index] ?? 0)) / scale,
      toCome: unfinishedTicks(steady, waiting, rounds !== undefined) / scale,
      // In totals, a part is furthest ahead when it has just had its whole share of a round, and the others none.
      slack: totals && (totals.doubtfulTicks * share * (1 - share) + QUANTUM_TICKS) / scale,
    };
  });
  const aim = Math.max(tolerance, FINEST_AIM);
  const mostChance = largest(margins.map(({ chance }) => chance));
  const forChance = Math.max(LEAST_LONGER, (mostChance / aim) ** 2);
  const byChance = (name: string, text: string): Finding => {
    if (!isLongest(evidence.whole.window)) return { ...undecided(name, text, forChance), chance: true };
    const note = `Chance alone moves the shares by ${percent(mostChance)} even in the longest run, so they were judged`;
    return {
      ...passed(name),
      margin: tolerance + mostChance,
      messages: [`${note} to within ${percent(tolerance + mostChance)}.`],
    };
  };

  return (name, by, amounts, compared = weights, blur = 0) => {
    const [offs, owed] = [deviations(amounts, compared), dues(amounts, compared)];
    const all = margins.map(({ ends, chance, toCome, slack }, index) => {
      const off = offs[index] ?? 0;
      // Turns to come would raise a part that is short, and lower the others.
      const others = largest(margins.map((margin, other) => (other === index ? 0 : margin.toCome)));
      const unfinished = slack ?? (off < 0 ? toCome : others * (1 + off));
      const text = `By ${by}, ${missText(parts[index]?.name ?? '', off, compared[index])}`;
      // Time that goes to a part that is due none is the cause of the others' misses, so it is named first.
      const allowed = tolerance + blur / (owed[index] || sum(amounts) || 1);
      return { off, allowed, ends, chance, unfinished, text, size: compared[index] === 0 ? 1 + off : Math.abs(off) };
    });
    const missed = all.filter(({ off, allowed }) => !within(off, allowed)).sort((a, b) => b.size - a.size);
    const sure = missed.find((miss) => !within(miss.off - miss.ends, miss.allowed + miss.chance + miss.unfinished));
    if (sure) return failedIf(name, [`${sure.text}.`]);

    const [worst] = missed;
    if (worst && worst.chance > Math.abs(worst.ends) + worst.unfinished) {
      return byChance(name, `${worst.text}, but chance alone can make that ${percent(worst.chance)}.`);
    }
    const unsure = largest(margins.map(({ slack }) => slack ?? Math.min(2 * Math.abs(worst?.off ?? 0), 0.4)));
    const tooShort = (text: string): Finding => undecided(name, text, Math.max(LEAST_LONGER, unsure / aim));
    if (worst) return tooShort(`${worst.text}, but an unfinished round can explain that.`);
    if (totals && sum(ticks) < totals.roundTicks) return tooShort('The processes have not had a whole round yet.');
    if (!totals && !rounds && roundStarts.length < 2) return tooShort('The window holds fewer than two whole rounds.');
    if (mostChance <= Math.max(2 * tolerance, HARMLESS_CHANCE)) return passed(name);
    return byChance(name, `The shares fit, but chance alone can move them by ${percent(mostChance)}.`);
  };
}
