// The ratio over time. Each line has its own dashes and a label at its end, so no reader needs its colour.
import uPlot from 'uplot';
import { GROUPS, sum, type Triple, tripleOf } from '../../measure/exercise/groups.ts';
import { NO_VALUE } from '../figures.ts';
import { axis, canvasFont, colour, fittedPlot, timeAxis } from './plot.ts';

const DASHES = { int: [], cal: [7, 3], io: [2, 2] };
const LABEL = { width: 68, height: 14, gap: 6 };
const HEADROOM = 1.1;
const PALE = '48';

export interface RatioPoint {
  readonly seconds: number;
  readonly ratio: Triple<number | null>;
  readonly target: Triple<number | null>;
}

/** The three targets come first, so that the measured lines lie on top. */
const measuredSeries = (index: number): number => 1 + GROUPS.length + index;

function drawEndLabels(plot: uPlot): void {
  const { ctx, bbox } = plot;
  const ends = GROUPS.map((group, index) => ({ group, value: plot.data[measuredSeries(index)]?.at(-1) ?? -1 }))
    .filter(({ value }) => value >= 0)
    .sort((a, b) => a.value - b.value);
  ctx.save();
  Object.assign(ctx, { font: canvasFont('bold'), fillStyle: colour('ink'), textAlign: 'left', textBaseline: 'middle' });
  let below = Infinity;
  for (const { group, value } of ends) {
    below = Math.min(plot.valToPos(value, 'y', true), below - LABEL.height * uPlot.pxRatio);
    ctx.fillText(`${group} ${value.toFixed(2)}`, bbox.left + bbox.width + LABEL.gap * uPlot.pxRatio, below);
  }
  ctx.restore();
}

/** With the pointer elsewhere, the legend shows the latest values. */
function legendValue(decimals: number): uPlot.Series.Value {
  return (plot, value, series, index) =>
    (index === null ? plot.data[series]?.at(-1) : value)?.toFixed(decimals) ?? NO_VALUE;
}

export class RatioChart {
  readonly #plot: uPlot;
  #range: uPlot.Range.MinMax = [0, 1];
  /** Early on, a group that is not judged can be many times the others. That must not flatten the rest. */
  #ceiling = 1;

  constructor(box: HTMLElement, height: number) {
    const points = { show: false };
    const targets = GROUPS.map((group) => ({ class: 'target', stroke: colour(group) + PALE, width: 4, points }));
    const measured = GROUPS.map((group) => ({
      label: group,
      stroke: colour(group),
      width: 2,
      dash: DASHES[group].map((length) => length * uPlot.pxRatio),
      value: legendValue(2),
      points,
    }));
    this.#plot = fittedPlot(box, "The three groups' ratio over time", {
      height,
      padding: [LABEL.height, LABEL.width, 0, 0],
      scales: {
        x: { time: false, range: () => this.#range },
        y: { range: (_plot, _least, most) => [0, (Math.min(most, this.#ceiling) || 1) * HEADROOM] },
      },
      axes: [timeAxis(), axis({ size: 36, space: 24 })],
      series: [{ label: 'seconds', value: legendValue(1) }, ...targets, ...measured],
      cursor: { y: false, drag: { x: false }, points: { size: 0 } },
      legend: { markers: { dash: (_, series) => ['solid', 'dashed', 'dotted'][series - measuredSeries(0)] ?? '' } },
      hooks: { draw: [drawEndLabels] },
    });
  }

  /** `range` is the stretch of time to show, in seconds. */
  show(points: readonly RatioPoint[], range: [number, number]): void {
    const total = (parts: RatioPoint['ratio'] | undefined): number => sum(parts?.map((part) => part ?? 0) ?? []);
    const shown = points.filter(({ seconds }) => seconds >= range[0]);
    this.#range = range;
    this.#ceiling = Math.max(total(points.at(-1)?.ratio), ...shown.map(({ target }) => total(target)));
    this.#plot.setData([
      points.map(({ seconds }) => seconds),
      ...tripleOf((_, index) => points.map(({ target }) => target[index])),
      ...tripleOf((_, index) => points.map(({ ratio }) => ratio[index])),
    ]);
  }
}
