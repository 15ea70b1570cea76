// How long each group had to wait for the CPU.
import type { Group } from '../measure/exercise/groups.ts';
import type { Span } from '../measure/exercise/records.ts';

/** In ticks. */
export interface Waits {
  readonly count: number;
  readonly median: number;
  readonly longest: number;
}

/** A wait is a stretch in which a member could run and none did, as in the verdict's `maxWaitTicks`. */
export function waitsOf(group: Group, spans: readonly Span[]): Waits {
  const lengths: number[] = [];
  let waited = 0;
  for (const span of spans) {
    if (span.group !== group && span.wanting.includes(group)) waited += span.ticks;
    else if (waited > 0) {
      lengths.push(waited);
      waited = 0;
    }
  }
  if (waited > 0) lengths.push(waited);
  lengths.sort((a, b) => a - b);
  return { count: lengths.length, median: lengths[lengths.length >> 1] ?? 0, longest: lengths.at(-1) ?? 0 };
}
