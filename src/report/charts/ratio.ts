// The ratio over time. Each line has its own dashes and a label at its end, so no reader needs its colour.
import uPlot from 'uplot';
import { largest, sum } from '../../judge/numbers.ts';
import { hueOf } from '../share-bars.ts';
import { NO_VALUE } from '../text.ts';
import { axis, canvasFont, colour, fittedPlot, shortened, timeAxis } from './plot.ts';

const LINES = [
  { style: 'solid', dash: [] },
  { style: 'dashed', dash: [7, 3] },
  { style: 'dotted', dash: [2, 2] },
];
const LABEL = { valueWidth: 50, letterWidth: 7, height: 14, gap: 6 };
const HEADROOM = 1.1;
const PALE = '48';

/** Both lists are in the order of the groups. */
export interface RatioPoint {
  readonly seconds: number;
  readonly ratio: readonly (number | null)[];
  readonly target: readonly (number | null)[];
}

/** After the time come the targets, so that the measured lines lie on top. */
function firstMeasured(groups: readonly string[]): number {
  return 1 + groups.length;
}

function drawEndLabels(plot: uPlot, groups: readonly string[]): void {
  const { ctx, bbox } = plot;
  const ends = groups
    .map((group, index) => ({ group, value: plot.data[firstMeasured(groups) + index]?.at(-1) ?? -1 }))
    .filter(({ value }) => value >= 0)
    .sort((a, b) => a.value - b.value);
  ctx.save();
  Object.assign(ctx, { font: canvasFont('bold'), fillStyle: colour('ink'), textAlign: 'left', textBaseline: 'middle' });
  const [left, step] = [bbox.left + bbox.width + LABEL.gap * uPlot.pxRatio, LABEL.height * uPlot.pxRatio];
  let below = Infinity;
  for (const [index, { group, value }] of ends.entries()) {
    const roomAbove = (ends.length - index - 0.5) * step;
    below = Math.max(roomAbove, Math.min(plot.valToPos(value, 'y', true), below - step));
    ctx.fillText(`${shortened(group)}: ${value.toFixed(2)}`, left, below, ctx.canvas.width - left);
  }
  ctx.restore();
}

/** With the pointer elsewhere, the legend shows the latest values. */
function legendValue(decimals: number): uPlot.Series.Value {
  return (plot, value, series, index) =>
    (index === null ? plot.data[series]?.at(-1) : value)?.toFixed(decimals) ?? NO_VALUE;
}

export class RatioChart {
  readonly #box: HTMLElement;
  readonly #height: number;
  #drawn: { readonly key: string; readonly plot: uPlot } | undefined;
  #range: uPlot.Range.MinMax = [0, 1];
  /** Early on, one group can be many times the others. That must not flatten the rest. */
  #ceiling = 1;

  constructor(box: HTMLElement, height: number) {
    this.#box = box;
    this.#height = height;
  }

  /** `range` is the stretch of time to show, in seconds. */
  show(groups: readonly string[], points: readonly RatioPoint[], range: [number, number]): void {
    const key = JSON.stringify(groups);
    if (this.#drawn?.key !== key) {
      this.#drawn?.plot.destroy();
      this.#drawn = { key, plot: this.#plotFor(groups) };
    }
    const total = (parts: RatioPoint['ratio'] | undefined): number => sum(parts?.map((part) => part ?? 0) ?? []);
    const shown = points.filter(({ seconds }) => seconds >= range[0]);
    this.#range = range;
    this.#ceiling = largest([total(points.at(-1)?.ratio), ...shown.map(({ target }) => total(target))]);
    this.#drawn.plot.setData([
      points.map(({ seconds }) => seconds),
      ...groups.map((_, index) => points.map(({ target }) => target[index] ?? null)),
      ...groups.map((_, index) => points.map(({ ratio }) => ratio[index] ?? null)),
    ]);
  }

  #plotFor(groups: readonly string[]): uPlot {
    const points = { show: false };
    const lineOf = (index: number) => LINES[index % LINES.length];
    const targets = groups.map((_, index) => ({
      class: 'target',
      stroke: () => colour(hueOf(index)) + PALE,
      width: 4,
      points,
    }));
    const measured = groups.map((label, index) => ({
      label,
      stroke: () => colour(hueOf(index)),
      width: 2,
      dash: lineOf(index)?.dash.map((length) => length * uPlot.pxRatio),
      value: legendValue(2),
      points,
    }));
    const labelWidth = LABEL.valueWidth + LABEL.letterWidth * largest(groups.map((name) => shortened(name).length));
    return fittedPlot(this.#box, "The groups' ratio over time", {
      height: this.#height,
      padding: [LABEL.height, labelWidth, 0, 0],
      scales: {
        x: { time: false, range: () => this.#range },
        y: { range: (_plot, _least, most) => [0, (Math.min(most, this.#ceiling) || 1) * HEADROOM] },
      },
      axes: [timeAxis(), axis({ size: 36, space: 24 })],
      series: [{ label: 'seconds', value: legendValue(1) }, ...targets, ...measured],
      cursor: { y: false, drag: { x: false }, points: { size: 0 } },
      legend: {
        markers: {
          stroke: (_, series) => `var(--${hueOf(series - firstMeasured(groups))})`,
          dash: (_, series) => lineOf(series - firstMeasured(groups))?.style ?? '',
        },
      },
      hooks: { draw: [(plot) => drawEndLabels(plot, groups)] },
    });
  }
}
