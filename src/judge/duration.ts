// How long a window is, and when a run is tried again with a longer one.
import { InputError } from '../errors.ts';
import { TICKS_PER_SECOND, type Window } from '../observe/timeline.ts';
import type { Result } from './verdict.ts';

export const DEFAULT_SECONDS = 96;
/** The timeline is held in memory, and may have a run for every tick. */
export const MAX_SECONDS = 10_000;
/** A second try takes at most this many times as long as the first. */
const MOST_LONGER = 10;

export function checkSeconds(seconds: number): void {
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
    throw new InputError(`the window must be above 0 and at most ${MAX_SECONDS} seconds; got ${seconds}`);
  }
}

/** Whole rounds may fall a little short of the time that was asked for. */
export function isLongest({ from, until }: Window): boolean {
  return until - from >= 0.9 * MAX_SECONDS * TICKS_PER_SECOND;
}

/**
 * Runs for `seconds`, and once more for longer if that is too short to tell. While only chance is in the way it goes
 * on, up to the longest window. A later run gets a note to keep.
 */
export async function longEnough<Outcome extends Result>(
  seconds: number,
  run: (seconds: number, notes: readonly string[]) => Promise<Outcome>,
  onNote?: (text: string) => void,
): Promise<Outcome> {
  let [result, tried] = [await run(seconds, []), seconds];
  for (;;) {
    const { neededSeconds, checks } = result.verdict;
    const byChance = checks.every(({ outcome, chance }) => outcome !== 'inconclusive' || chance);
    const most = tried === seconds ? MOST_LONGER * seconds : byChance ? MAX_SECONDS : 0;
    const longer = Math.min(neededSeconds ?? 0, most, MAX_SECONDS);
    if (longer <= tried) return result;
    const note = `${Math.ceil(seconds)} s were too short to tell, so the window was made ${Math.ceil(longer)} s long.`;
    onNote?.(note);
    [result, tried] = [await run(longer, [note]), longer];
  }
}
