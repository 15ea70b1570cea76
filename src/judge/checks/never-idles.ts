// The CPU does not idle while a process could run.
import { clipRun, NOBODY } from '../../observe/timeline.ts';
import { NEGLIGIBLE, type Tally, ticksIn } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf } from './check.ts';

/** Servers may still be at work on the idle task's bill when they have woken a process. */
const IDLE_GRACE_TICKS = 1;

/** A server's long job on nobody's bill, such as a sync, looks the same from outside. So a very few do not count. */
export function wastedTicks({ timeline, window }: Pick<Tally, 'timeline' | 'window'>): number {
  const ready = new Set<number>();
  let wasted = 0;
  for (const event of timeline.events) {
    if (event.kind === 'fork' || event.kind === 'wake') ready.add(event.process);
    if (event.kind === 'sleep' || event.kind === 'exit') ready.delete(event.process);
    if (event.kind !== 'run' || event.process !== NOBODY || ready.size === 0) continue;
    const ticks = clipRun(event, window)?.ticks ?? 0;
    if (ticks > IDLE_GRACE_TICKS) wasted += ticks;
  }
  return wasted > NEGLIGIBLE * ticksIn(window) ? wasted : 0;
}

export function checkNeverIdles({ reportedTicks = 0 }: CheckOf<'never-idles'>, { whole }: Evidence): Finding {
  const ticks = Math.max(wastedTicks(whole), reportedTicks);
  const messages = ticks > 0 ? [`The CPU idled for ${ticks} ticks while a process could run.`] : [];
  return failedIf('the CPU never idles while a process can run', messages);
}
