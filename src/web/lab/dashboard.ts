// The live figures and charts.
import { byGroup, TICKS_PER_SECOND } from '../../measure/groups.ts';
import { byId, setText } from '../../report/charts/dom.ts';
import { RatioChart } from '../../report/charts/ratio.ts';
import { Timeline } from '../../report/charts/timeline.ts';
import { counted, ratioText } from '../../report/figures.ts';
import { shareBars } from '../../report/share-bars.ts';
import type { History, Reading } from './history.ts';

const RATIO_SECONDS = 60;
const RATIO_HEIGHT = 170;
const TIMELINE_SECONDS = 8;
/** A scheduler under test may starve schedstat, and old figures must not pass for live ones. */
const STALE_SECONDS = 10;
const NO_SHARES = byGroup(() => ({ processes: 0, share: 0, expectedShare: null }));

function basisOf(reading: Reading | undefined): string {
  if (!reading?.ratio.some((part) => part !== null)) return 'start some processes to see them';
  return reading.rounds > 0 ? `over the last ${counted(reading.rounds, 'round')}` : 'settling: no whole round yet';
}

export class Dashboard {
  readonly #ratio = new RatioChart(byId('ratio'), RATIO_HEIGHT);
  readonly #timeline = new Timeline(byId('timeline'), { ticks: TIMELINE_SECONDS * TICKS_PER_SECOND, follow: true });
  #basis = '';
  #shownAt = 0;

  /** `now` is the guest's time in seconds. */
  showAge(now: number): void {
    const age = Math.floor(now - this.#shownAt);
    setText(
      'basis',
      this.#shownAt > 0 && age > STALE_SECONDS ? `${age} s old: schedstat has not run since` : this.#basis,
    );
  }

  show(history: History, now: number): void {
    const reading = history.readings.at(-1);
    const until = Math.max(RATIO_SECONDS, reading?.seconds ?? 0);
    byId('live-ratio').textContent = ratioText(reading?.ratio ?? [null, null, null]);
    this.#basis = basisOf(reading);
    this.#shownAt = now;
    this.showAge(now);
    byId('shares').innerHTML = shareBars(reading?.groups ?? NO_SHARES).source;
    this.#ratio.show(history.readings, [until - RATIO_SECONDS, until]);
    this.#timeline.show(history);
  }
}
