// Who ran when. It zooms by dragging, and by buttons and a slider for fingers and keyboards.
import type uPlot from 'uplot';
import { counted, secondsText } from '../../judge/numbers.ts';
import { TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { extentOf, firstSpanAfter, type Schedule } from '../schedule.ts';
import { element } from './dom.ts';
import { type Lane, layOutLanes } from './lanes.ts';
import { LABEL_WIDTH, paintLanes } from './paint-lanes.ts';
import { fittedPlot, TIME_AXIS_HEIGHT, timeAxis } from './plot.ts';

const LEAST_TICKS = 12;
const ZOOM_STEP = 2;
const LEAST_DRAG_PX = 4;
const HINT = 'Drag to zoom in. Point at a bar to see whose it is.';

export interface TimelineOptions {
  /** How much to show at first. */
  readonly ticks: number;
  /** Keeps up with a growing schedule, for as long as the view touches its end. */
  readonly follow: boolean;
}

export class TimelineChart {
  readonly #plot: uPlot;
  readonly #live: boolean;
  readonly #slider = element('input', { type: 'range', ariaLabel: 'Place in time' });
  readonly #range = element('output', { className: 'range', ariaLive: 'off' });
  readonly #pointed = element('p', { className: 'pointed' }, HINT);
  #schedule: Schedule = { groups: [], actors: [], spans: [], marks: [] };
  #lanes: Lane[] = [];
  #view: { from: number; ticks: number; atEnd: boolean };

  constructor(box: HTMLElement, { ticks, follow }: TimelineOptions) {
    this.#live = follow;
    this.#view = { from: 0, ticks, atEnd: follow };
    this.#plot = fittedPlot(box, 'A timeline of which process ran when', {
      height: TIME_AXIS_HEIGHT,
      padding: [0, 16, 0, LABEL_WIDTH],
      scales: { x: { time: false, range: () => this.#seconds() }, y: { range: [0, 1] } },
      axes: [timeAxis({ grid: { show: false } }), { show: false }],
      series: [{}, {}],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: true, setScale: false, dist: LEAST_DRAG_PX } },
      hooks: {
        draw: [(plot) => paintLanes(plot, this.#lanes, this.#schedule)],
        setSelect: [(plot) => this.#zoomToSelection(plot)],
        setCursor: [(plot) => this.#pointed.replaceChildren(this.#describe(plot) ?? HINT)],
      },
    });
    const button = (text: string, ariaLabel: string, onclick: () => void): HTMLElement =>
      element('button', { type: 'button', ariaLabel, title: ariaLabel, onclick }, text);
    this.#slider.oninput = () => this.#look(this.#slider.valueAsNumber, this.#view.ticks);
    const buttons = [
      button('+', 'Zoom in', () => this.#zoom(1 / ZOOM_STEP)),
      button('−', 'Zoom out', () => this.#zoom(ZOOM_STEP)),
      button('All', 'Show all', () => this.#look(0, Infinity)),
    ];
    box.append(element('div', { className: 'zoom' }, ...buttons, this.#slider, this.#range), this.#pointed);
  }

  show(schedule: Schedule): void {
    this.#schedule = schedule;
    this.#lanes = layOutLanes(schedule);
    const height = Math.ceil(Math.max(...this.#lanes.map((lane) => lane.top + lane.height))) + TIME_AXIS_HEIGHT;
    if (height !== this.#plot.height) this.#plot.setSize({ width: this.#plot.width, height });
    this.#look(this.#view.atEnd ? Infinity : this.#view.from, this.#view.ticks, this.#live);
  }

  #seconds(): [number, number] {
    const { from, ticks } = this.#view;
    return [from / TICKS_PER_SECOND, (from + ticks) / TICKS_PER_SECOND];
  }

  /** Shows this stretch, moved and cut to fit the schedule. With `keepLength`, a young one leaves room to grow. */
  #look(wantedFrom: number, wantedTicks: number, keepLength = false): void {
    const { from: first, until: last } = extentOf(this.#schedule);
    const ticks = Math.round(Math.max(LEAST_TICKS, keepLength ? wantedTicks : Math.min(wantedTicks, last - first)));
    const latest = Math.max(first, last - ticks);
    const from = Math.round(Math.max(first, Math.min(wantedFrom, latest)));
    this.#view = { from, ticks, atEnd: this.#live && from === latest };
    Object.assign(this.#slider, { min: first, max: latest, value: from, disabled: first === latest });
    this.#range.value = `${secondsText(from)} to ${secondsText(from + ticks)}`;
    this.#plot.setData([this.#seconds(), [null, null]]);
  }

  #zoom(factor: number): void {
    const { from, ticks, atEnd } = this.#view;
    this.#look(atEnd ? Infinity : from + (ticks * (1 - factor)) / 2, ticks * factor);
  }

  #zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    if (width < LEAST_DRAG_PX) return;
    const tickAt = (x: number): number => plot.posToVal(x, 'x') * TICKS_PER_SECOND;
    this.#look(tickAt(left), tickAt(left + width) - tickAt(left));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  }

  /** The turn under the pointer, and the owner of the row if that is somebody else. */
  #describe(plot: uPlot): string | undefined {
    const { left = -1, top = -1 } = plot.cursor;
    const { spans, actors, groups } = this.#schedule;
    const tick = plot.posToVal(left, 'x') * TICKS_PER_SECOND;
    const span = spans[firstSpanAfter(spans, tick)];
    if (left < 0 || !span || span.start > tick) return undefined;

    const actor = actors.find(({ id }) => id === span.actor);
    const group = actor && groups[actor.group];
    const who = actor ? `${actor.name} (pid ${actor.pid}${group ? `, ${group}` : ''}) ran` : 'idle';
    const row = this.#lanes.find((lane) => top >= lane.top && top < lane.top + lane.height);
    const owner = row?.kind === 'process' && !row.actors?.includes(span.actor) ? `. This row is ${row.label}.` : '';
    return `${secondsText(span.start)}: ${who} for ${counted(span.ticks, 'tick')}${owner}`;
  }
}
