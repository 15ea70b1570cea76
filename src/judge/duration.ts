// How long a window is, and when a run is tried again with a longer one.
import { InputError } from '../errors.ts';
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

/** Runs for `seconds`, and once more for longer if that is too short to tell. A second run gets a note to keep. */
export async function longEnough<Outcome extends Result>(
  seconds: number,
  run: (seconds: number, notes: readonly string[]) => Promise<Outcome>,
  onNote?: (text: string) => void,
): Promise<Outcome> {
  const first = await run(seconds, []);
  const longer = Math.min(first.verdict.neededSeconds ?? 0, MOST_LONGER * seconds, MAX_SECONDS);
  if (longer <= seconds) return first;
  const note = `${Math.ceil(seconds)} s were too short to tell, so the window was made ${Math.ceil(longer)} s long.`;
  onNote?.(note);
  return run(longer, [note]);
}
