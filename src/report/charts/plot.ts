// What the charts share: the page's colours, a time axis, and a plot that follows the width of its box.
import uPlot from 'uplot';
import type { Hue } from '../share-bars.ts';

const FONT_PX = 12;
/** The width of the text on A4 or Letter paper. */
const PRINT_WIDTH = 690;
const LONGEST_LABEL = 11;
export const TIME_AXIS_HEIGHT = 28;

const style = getComputedStyle(document.documentElement);

export function colour(name: Hue | 'idle' | 'ink' | 'muted' | 'rule'): string {
  return style.getPropertyValue(`--${name}`).trim();
}

/** For text that is drawn straight on the canvas, which counts device pixels. */
export function canvasFont(weight: 'normal' | 'bold'): string {
  return `${weight} ${FONT_PX * uPlot.pxRatio}px ${style.fontFamily}`;
}

/** The end stays, since that is where names tend to differ. */
export function shortened(label: string): string {
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 5)}…${label.slice(-4)}` : label;
}

export function axis(options: uPlot.Axis): uPlot.Axis {
  const line = { stroke: () => colour('rule'), width: 1 };
  return {
    font: `${FONT_PX}px ${style.fontFamily}`,
    stroke: () => colour('muted'),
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
  const repaint = (): void => plot.batch(() => plot.redraw(false));
  const observer = new ResizeObserver(() => requestAnimationFrame(() => resize(box.clientWidth)));
  observer.observe(box);
  const gone = new AbortController();
  plot.hooks.destroy = [() => observer.disconnect(), () => gone.abort()];
  // Nothing observes the layout for paper.
  const turnTo = (paper: boolean): void => {
    document.documentElement.classList.toggle('paper', paper);
    resize(paper ? PRINT_WIDTH : box.clientWidth);
    repaint();
  };
  addEventListener('beforeprint', () => turnTo(true), { signal: gone.signal });
  addEventListener('afterprint', () => turnTo(false), { signal: gone.signal });
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', repaint, { signal: gone.signal });
  return plot;
}
