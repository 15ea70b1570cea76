// The report's script: draws each phase's charts from what is packed into the page.
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { RatioChart, type RatioPoint } from './charts/ratio.ts';
import { TimelineChart } from './charts/timeline.ts';
import { scaledRatio } from './groups.ts';
import { type Charts, unpack } from './packed.ts';
import { extentOf, groupsById, NO_GROUP } from './schedule.ts';

const MOST_POINTS = 2000;
const RATIO_HEIGHT = 240;
/** The timeline opens on about this many turns, so that each can be told apart. */
const OPENING_SPANS = { least: 40, most: 160 };
const OPENING_ROUNDS = 3;

function ratioSoFar(charts: Charts, endTick: number): RatioPoint[] {
  const { groups, actors, spans, weights } = charts;
  const groupOf = groupsById(charts);
  const present = groups.map((_, index) => actors.some(({ group }) => group === index));
  const ticks = groups.map(() => 0);
  const step = Math.ceil(endTick / MOST_POINTS);
  const points: RatioPoint[] = [];
  let due = step;
  for (const { start, ticks: length, actor } of spans) {
    const group = groupOf.get(actor) ?? NO_GROUP;
    for (let now = start; now < start + length; ) {
      const next = Math.min(due, start + length);
      if (group !== NO_GROUP) ticks[group] = (ticks[group] ?? 0) + next - now;
      now = next;
      if (now < due) break;
      const ratio = scaledRatio(ticks, weights).map((part, index) => (present[index] ? part : null));
      points.push({ seconds: now / TICKS_PER_SECOND, ratio, target: weights });
      due = Math.min(due + step, endTick);
    }
  }
  return points;
}

function openingTicks({ spans, actors, marks, judged }: Charts): number {
  if (judged) return Infinity;
  const brief = new Set(actors.filter((actor) => actor.brief).map(({ id }) => id));
  const turns = spans.filter(({ actor }) => !brief.has(actor));
  const after = (count: number): number => turns[count]?.start ?? Infinity;
  return Math.min(after(OPENING_SPANS.most), Math.max(after(OPENING_SPANS.least), marks[OPENING_ROUNDS] ?? 0));
}

for (const box of document.querySelectorAll<HTMLElement>('[data-charts]')) {
  const charts = unpack(box.dataset.charts ?? '');
  const { until } = extentOf(charts);
  const [ratio, timeline] = ['.ratio', '.timeline'].map((name) => box.querySelector<HTMLElement>(name));
  if (ratio)
    new RatioChart(ratio, RATIO_HEIGHT).show(charts.groups, ratioSoFar(charts, until), [0, until / TICKS_PER_SECOND]);
  if (timeline) new TimelineChart(timeline, { ticks: openingTicks(charts), follow: false }).show(charts);
}
