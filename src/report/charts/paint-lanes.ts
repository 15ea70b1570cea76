// Draws a timeline's rows on a plot's canvas.
import uPlot from 'uplot';
import { TICKS_PER_SECOND } from '../../observe/timeline.ts';
import type { Schedule } from '../schedule.ts';
import { type Bins, EVENTS_HEIGHT, fillBins, type Lane, type LaneTicks } from './lanes.ts';
import { canvasFont, colour, shortened } from './plot.ts';

export const LABEL_WIDTH = 72;
const LABEL_GAP = 8;
const LEAST_LABELLED_HEIGHT = 11;
const LEAST_ROUND_WIDTH = 12;
const EVENT_NUMBER_WIDTH = 32;
const ALPHA = { track: 0.05, waiting: 0.16, faintest: 0.3 };

function xOf(plot: uPlot, tick: number): number {
  return Math.round(plot.valToPos(tick / TICKS_PER_SECOND, 'x', true));
}

function yOf(plot: uPlot, cssPixels: number): number {
  return Math.round(plot.bbox.top + cssPixels * uPlot.pxRatio);
}

/** Whole ticks at fixed places, so that a moving picture does not shimmer. */
function binsFor(plot: uPlot): Bins {
  const [first, last] = [plot.scales.x?.min ?? 0, plot.scales.x?.max ?? 1];
  const ticks = Math.max(1, Math.ceil(((last - first) * TICKS_PER_SECOND) / plot.bbox.width));
  const from = Math.floor((first * TICKS_PER_SECOND) / ticks) * ticks;
  return { from, ticks, count: Math.ceil((last * TICKS_PER_SECOND - from) / ticks) };
}

/** Where a pixel holds several turns, a group's bar is as high as its share, and a process's as strong. */
function paintLane(plot: uPlot, { lane, ran, wanted }: LaneTicks, bins: Bins): void {
  const { ctx, bbox } = plot;
  const top = yOf(plot, lane.top);
  const parted = lane.kind === 'process' && lane.height >= LEAST_LABELLED_HEIGHT / 2;
  const height = Math.max(1, yOf(plot, lane.top + lane.height - (parted ? 1 : 0)) - top);
  const paint = (counts: Uint32Array, shape: (part: number) => [alpha: number, height: number]): void => {
    for (let bin = 0, end = 1; bin < bins.count; bin = end++) {
      while (counts[end] === counts[bin]) end++;
      if (!counts[bin]) continue;
      const [alpha, filled] = shape((counts[bin] ?? 0) / bins.ticks);
      const left = xOf(plot, bins.from + bin * bins.ticks);
      ctx.globalAlpha = alpha;
      ctx.fillRect(left, top + height - filled, xOf(plot, bins.from + end * bins.ticks) - left, filled);
    }
  };
  ctx.fillStyle = colour('base');
  ctx.globalAlpha = ALPHA.track;
  ctx.fillRect(bbox.left, top, bbox.width, height);
  ctx.fillStyle = colour(lane.hue);
  paint(wanted, (part) => [ALPHA.waiting, Math.ceil(part * height)]);
  if (lane.kind !== 'process') paint(ran, (part) => [1, Math.ceil(part * height)]);
  else paint(ran, (part) => [ALPHA.faintest + (1 - ALPHA.faintest) * part, height]);
}

function paintRounds(plot: uPlot, { marks }: Schedule, { from, ticks, count }: Bins): void {
  const { ctx, bbox } = plot;
  const starts = marks.filter((start) => start >= from && start < from + ticks * count);
  if (starts.length * LEAST_ROUND_WIDTH * uPlot.pxRatio > bbox.width) return;
  Object.assign(ctx, { globalAlpha: 1, strokeStyle: colour('muted'), lineWidth: 1 });
  ctx.setLineDash([2 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
  ctx.beginPath();
  for (const start of starts) {
    ctx.moveTo(xOf(plot, start) + 0.5, bbox.top);
    ctx.lineTo(xOf(plot, start) + 0.5, bbox.top + bbox.height);
  }
  ctx.stroke();
}

/** A line for each event, under its number. Numbers that would overlap become a range. */
function paintEvents(plot: uPlot, { events = [] }: Schedule): void {
  const { ctx, bbox } = plot;
  const room = EVENT_NUMBER_WIDTH * uPlot.pxRatio;
  const top = yOf(plot, EVENTS_HEIGHT - 4);
  const labels: { x: number; first: number; last: number }[] = [];
  Object.assign(ctx, {
    fillStyle: colour('ink'),
    font: canvasFont('bold'),
    textAlign: 'center',
    textBaseline: 'bottom',
  });
  for (const [index, tick] of events.entries()) {
    const [x, open] = [xOf(plot, tick), labels.at(-1)];
    if (x < bbox.left || x > bbox.left + bbox.width + 1) continue;
    ctx.fillRect(x, top, uPlot.pxRatio, bbox.top + bbox.height - top);
    if (open && x - open.x < room) open.last = index + 1;
    else labels.push({ x, first: index + 1, last: index + 1 });
  }
  for (const { x, first, last } of labels) ctx.fillText(first === last ? `${first}` : `${first}–${last}`, x, top, room);
}

function paintLabels(plot: uPlot, lanes: readonly Lane[], { groups }: Schedule): void {
  const { ctx, bbox } = plot;
  const write = (text: string, middle: number, strong: boolean): void => {
    Object.assign(ctx, { font: canvasFont(strong ? 'bold' : 'normal'), fillStyle: colour(strong ? 'ink' : 'muted') });
    const gap = LABEL_GAP * uPlot.pxRatio;
    ctx.fillText(shortened(text), bbox.left - gap, yOf(plot, middle), bbox.left - gap);
  };
  Object.assign(ctx, { textAlign: 'right', textBaseline: 'middle' });
  for (const { label, top, height, kind } of lanes) {
    if (height >= LEAST_LABELLED_HEIGHT) write(label, top + height / 2, kind !== 'process');
  }
  for (const group of new Set(lanes.map((lane) => lane.group))) {
    const thin = lanes.filter((lane) => lane.group === group && lane.height < LEAST_LABELLED_HEIGHT);
    if (thin[0])
      write(`${thin.length} ${groups[group] ?? 'procs'}`, thin[0].top + (thin.length * thin[0].height) / 2, false);
  }
}

export function paintLanes(plot: uPlot, lanes: readonly Lane[], schedule: Schedule): void {
  const { ctx, bbox } = plot;
  const bins = binsFor(plot);
  ctx.save();
  paintLabels(plot, lanes, schedule);
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  for (const lane of fillBins(lanes, schedule, bins)) paintLane(plot, lane, bins);
  paintRounds(plot, schedule, bins);
  ctx.restore();
  paintEvents(plot, schedule);
  ctx.restore();
}
