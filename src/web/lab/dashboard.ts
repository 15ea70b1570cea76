// The live figures and charts.
import { byGroup, TICKS_PER_SECOND } from '../../measure/exercise/groups.ts';
import { byId, setText } from '../../report/charts/dom.ts';
import { RatioChart } from '../../report/charts/ratio.ts';
import { Timeline } from '../../report/charts/timeline.ts';
import { ratioText } from '../../report/figures.ts';
import { shareBars } from '../../report/share-bars.ts';
import type { History, Reading } from './history.ts';

const RATIO_SECONDS = 60;
const RATIO_HEIGHT = 170;
const TIMELINE_SECONDS = 8;
/** A scheduler under test may starve schedstat, and old figures must not pass for live ones. */
const STALE_SECONDS = 10;
const NO_SHARES = byGroup(() => ({ processes: 0, share: 0, expectedShare: null }));

function basisOf(reading: Reading | undefined, ageSeconds: number): string {
  if (ageSeconds > STALE_SECONDS) return `${Math.floor(ageSeconds)} s old: schedstat is waiting for the CPU`;
  if (!reading?.ratio.some((part) => part !== null)) return 'start some processes to see them';
  if (reading.rounds === 0) return 'settling: no whole round yet';
  return reading.rounds === 1 ? 'over the last round' : `over the last ${reading.rounds} rounds`;
}

export class Dashboard {
  readonly #ratio = new RatioChart(byId('ratio'), RATIO_HEIGHT);
  readonly #timeline = new Timeline(byId('timeline'), { ticks: TIMELINE_SECONDS * TICKS_PER_SECOND, follow: true });
  #reading: Reading | undefined;
  /** When the kernel's uptime began, on the machine's clock. The freshest reading tells it best. */
  #bootSeconds = Infinity;

  show(history: History): void {
    const reading = history.readings.at(-1);
    const until = Math.max(RATIO_SECONDS, reading?.seconds ?? 0);
    this.#reading = reading;
    setText('live-ratio', ratioText(reading?.ratio ?? [null, null, null]));
    byId('shares').innerHTML = shareBars(reading?.groups ?? NO_SHARES).source;
    this.#ratio.show(history.readings, [until - RATIO_SECONDS, until]);
    this.#timeline.show(history);
  }

  /** Says what the figures rest on, or that they are old. */
  showBasis(machineSeconds: number): void {
    const lead = this.#reading ? machineSeconds - this.#reading.seconds : undefined;
    this.#bootSeconds = Math.min(this.#bootSeconds, lead ?? Infinity);
    setText('basis', basisOf(this.#reading, lead === undefined ? 0 : lead - this.#bootSeconds));
  }
}
