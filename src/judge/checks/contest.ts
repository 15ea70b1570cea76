// Decides whether some parts shared the CPU by their weights, whether the parts are groups or single processes.
import { largest, percent, sum } from '../numbers.ts';
import { deviations, dues, missText, type Weights, within } from '../ratios.ts';
import { estimate, unfinishedTicks } from '../rounds.ts';
import { type ProcessTally, ticksOf } from '../tally.ts';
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
  /** Null for one that is not compared. */
  readonly weight: number | null;
}

export class Contest {
  readonly #parts: readonly Part[];
  readonly #weights: Weights;
  readonly #tolerance: number;
  /** For each part, as fractions of its due: what the window's ends add, what chance may, and what turns to come may. */
  readonly #ends: number[];
  readonly #chance: number[];
  readonly #unfinished: number[];
  readonly #hasRounds: boolean;

  constructor(parts: readonly Part[], { steady, roundStarts, tolerance }: Evidence) {
    this.#parts = parts;
    this.#weights = parts.map(({ weight }) => weight);
    this.#tolerance = tolerance;
    const members = parts.map((part) => (part.weight === null ? [] : part.members));
    const ticks = members.map(ticksOf);
    const rounds = estimate(steady, members, roundStarts);
    const inRounds = rounds?.ticks ?? ticks;
    const [off, offInRounds] = [deviations(ticks, this.#weights), deviations(inRounds, this.#weights)];
    const scales = dues(inRounds, this.#weights).map((due) => due || sum(inRounds) || 1);

    this.#hasRounds = rounds !== undefined || roundStarts.length > 1;
    this.#ends = off.map((value, index) => value - (offInRounds[index] ?? 0));
    this.#chance = scales.map((scale, index) => ((rounds?.sigmas ?? 0) * (rounds?.errors[index] ?? 0)) / scale);
    this.#unfinished = members.map((own, index) => {
      const waiting = this.#weights[index] === 0 ? [] : own.filter(({ busy }) => busy);
      return unfinishedTicks(steady, waiting, rounds !== undefined) / (scales[index] ?? 1);
    });
  }

  /** What one witness's amounts say. `by` names it in sentences, and `weights` may leave out further parts. */
  decide(name: string, by: string, amounts: readonly number[], weights = this.#weights): Finding {
    const tolerance = this.#tolerance;
    const aim = Math.max(tolerance, FINEST_AIM);
    const parts = deviations(amounts, weights).map((off, index) => {
      const [ends = 0, chance = 0] = [this.#ends[index], this.#chance[index]];
      // Turns to come would raise a part that is short, and lower the others.
      const others = largest(this.#unfinished.filter((_, other) => other !== index));
      const unfinished = off < 0 ? (this.#unfinished[index] ?? 0) : others * (1 + off);
      const text = `By ${by}, ${missText(this.#parts[index]?.name ?? '', off, weights[index])}`;
      // Time that goes to a part that is due none is the cause of the others' misses, so it is named first.
      return { off, ends, chance, unfinished, text, size: weights[index] === 0 ? 1 + off : Math.abs(off) };
    });
    const missed = parts.filter(({ off }) => !within(off, tolerance)).sort((a, b) => b.size - a.size);
    const sure = missed.find(
      ({ off, ends, chance, unfinished }) => !within(off - ends, tolerance + chance + unfinished),
    );
    if (sure) return failedIf(name, [`${sure.text}.`]);

    const chance = largest(this.#chance);
    const forChance = Math.max(LEAST_LONGER, (chance / aim) ** 2);
    const [worst] = missed;
    if (worst && worst.chance > Math.abs(worst.ends) + worst.unfinished) {
      return undecided(name, `${worst.text}, but chance alone can make that ${percent(worst.chance)}.`, forChance);
    }
    if (worst) {
      const longer = Math.max(LEAST_LONGER, Math.min(2 * Math.abs(worst.off), 0.4) / aim);
      return undecided(name, `${worst.text}, but an unfinished round can explain that.`, longer);
    }
    if (!this.#hasRounds) return undecided(name, 'The window holds fewer than two whole rounds.', LEAST_LONGER);
    if (chance <= Math.max(2 * tolerance, HARMLESS_CHANCE)) return passed(name);
    return undecided(name, `The shares fit, but chance alone can move them by ${percent(chance)}.`, forChance);
  }
}
