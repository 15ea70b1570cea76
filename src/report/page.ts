// The report's script: draws the charts from the measurement in the page.
import { sum, TICKS_PER_SECOND, tripleOf } from '../measure/exercise/groups.ts';
import type { Measurement } from '../measure/verify.ts';
import { byId } from './charts/dom.ts';
import { RatioChart, type RatioPoint } from './charts/ratio.ts';
import { Timeline } from './charts/timeline.ts';
import { only, scaledRatio } from './figures.ts';
import { unpack } from './packed.ts';

const MOST_POINTS = 2000;
/** The timeline opens on about this many turns, so that each can be told apart. */
const OPENING_SPANS = { least: 40, most: 160 };
const OPENING_ROUNDS = 3;

function ratioSoFar({ verdict: { groups, expected }, spans }: Measurement, endTick: number): RatioPoint[] {
  const judged = tripleOf((group) => groups[group].judged);
  const present = tripleOf((group) => groups[group].processes > 0);
  const target = only(expected, judged);
  const ticks = { int: 0, cal: 0, io: 0 };
  const step = Math.ceil(endTick / MOST_POINTS);
  const points: RatioPoint[] = [];
  let due = step;
  for (const { start, ticks: length, group } of spans) {
    for (let now = start; now < start + length; ) {
      const next = Math.min(due, start + length);
      if (group && group !== 'base') ticks[group] += next - now;
      now = next;
      if (now < due) break;
      const ratio = only(scaledRatio([ticks.int, ticks.cal, ticks.io], expected, judged), present);
      points.push({ seconds: now / TICKS_PER_SECOND, ratio, target });
      due = Math.min(due + step, endTick);
    }
  }
  return points;
}

function openingTicks({ spans }: Measurement): number {
  const roundsEnd = spans.filter(({ startsRound }) => startsRound)[OPENING_ROUNDS]?.start ?? Infinity;
  const after = (count: number): number => spans[count]?.start ?? Infinity;
  return Math.min(after(OPENING_SPANS.most), Math.max(after(OPENING_SPANS.least), roundsEnd));
}

const measurement = unpack(byId('measurement').textContent ?? '');
const endTick = sum(measurement.spans.map(({ ticks }) => ticks));
new RatioChart(byId('ratio'), 240).show(ratioSoFar(measurement, endTick), [0, endTick / TICKS_PER_SECOND]);
new Timeline(byId('timeline'), { ticks: openingTicks(measurement), follow: false }).show(measurement);
