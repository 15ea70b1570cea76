// What the charts share: the page's colours, a time axis, and a plot that follows the width of its box.
import uPlot from 'uplot';
import type { AnyGroup } from '../../measure/exercise/groups.ts';

const FONT_PX = 12;
/** The width of the text on A4 or Letter paper. */
const PRINT_WIDTH = 690;
export const TIME_AXIS_HEIGHT = 28;

const style = getComputedStyle(document.documentElement);

export function colour(name: AnyGroup | 'idle' | 'ink' | 'muted' | 'rule'): string {
  return style.getPropertyValue(`--${name}`).trim();
}

/** For text that is drawn straight on the canvas, which counts device pixels. */
export function canvasFont(weight: 'normal' | 'bold'): string {
  return `${weight} ${FONT_PX * uPlot.pxRatio}px ${style.fontFamily}`;
}

export function axis(options: uPlot.Axis): uPlot.Axis {
  const line = { stroke: colour('rule'), width: 1 };
  return {
    font: `${FONT_PX}px ${style.fontFamily}`,
    stroke: colour('muted'),
    grid: line,
    ticks: { ...line, size: 4 },
    ...options,
  };
}

export function timeAxis(options: uPlot.Axis = {}): uPlot.Axis {
  const values = (_: uPlot, seconds: number[]): string[] => seconds.map((value) => `${Number(value.toFixed(3))} s`);
  return axis({ size: TIME_AXIS_HEIGHT, space: 70, values, ...options });
}

export function fittedPlot(box: HTMLElement, label: string, options: Omit<uPlot.Options, 'width'>): uPlot {
  const plot = new uPlot({ ...options, width: box.clientWidth }, undefined, box);
  Object.assign(plot.ctx.canvas, { role: 'img', ariaLabel: label });
  const resize = (width: number): void => {
    if (width > 0 && width !== plot.width) plot.batch(() => plot.setSize({ width, height: plot.height }));
  };
  new ResizeObserver(() => requestAnimationFrame(() => resize(box.clientWidth))).observe(box);
  // Nothing observes the layout for paper.
  addEventListener('beforeprint', () => resize(PRINT_WIDTH));
  addEventListener('afterprint', () => resize(box.clientWidth));
  return plot;
}
