// The live figures and charts.
import { endTick, TICKS_PER_SECOND, type Timeline } from '../../observe/timeline.ts';
import { byId, element, setText } from '../../report/charts/dom.ts';
import { RatioChart, type RatioPoint } from '../../report/charts/ratio.ts';
import { TimelineChart } from '../../report/charts/timeline.ts';
import { scheduleOf } from '../../report/schedule.ts';
import { shareBars } from '../../report/share-bars.ts';
import { ratioText } from '../../report/text.ts';
import type { Member } from './cast.ts';
import type { Grouping } from './groupings.ts';
import { KEPT_TICKS, type Reading, readingOf, rosterOf } from './readings.ts';

const RATIO_SECONDS = 60;
const RATIO_HEIGHT = 170;
const TIMELINE_SECONDS = 8;

function basisOf({ ratio, settled, ticks }: Reading): string {
  if (ratio.every((part) => part === null)) return 'start some processes to see them';
  const seconds = Math.round(ticks / TICKS_PER_SECOND);
  return settled ? `over the last ${seconds} s` : `over ${seconds} s, not yet whole rounds`;
}

/** Groups come and go, so an older reading may have had others. */
function pointFor({ seconds, ratio, target, groups }: Reading, names: readonly string[]): RatioPoint {
  const places = names.map((name) => groups.findIndex((group) => group.name === name));
  return { seconds, ratio: places.map((at) => ratio[at] ?? null), target: places.map((at) => target[at] ?? null) };
}

export class Dashboard {
  readonly #ratio = new RatioChart(byId('ratio'), RATIO_HEIGHT);
  readonly #timeline = new TimelineChart(byId('timeline'), {
    ticks: TIMELINE_SECONDS * TICKS_PER_SECOND,
    follow: true,
  });
  readonly #menu = byId<HTMLSelectElement>('grouping');
  readonly #readings: Reading[] = [];
  /** The label of the grouping that the user picked. Until then it is the best guess, which may change. */
  #picked: string | undefined;

  constructor() {
    this.#menu.onchange = () => {
      this.#picked = this.#menu.value;
    };
  }

  /** Offers these groupings, the best first, and gives the one to go by. */
  choose(groupings: readonly Grouping[]): Grouping {
    const labels = groupings.map(({ label }) => label).sort();
    if (labels.join() !== [...this.#menu.options].map(({ value }) => value).join()) {
      this.#menu.replaceChildren(...labels.map((label) => element('option', {}, label)));
    }
    const grouping = groupings.find(({ label }) => label === this.#picked) ?? (groupings[0] as Grouping);
    if (this.#menu.value !== grouping.label) this.#menu.value = grouping.label;
    return grouping;
  }

  /** Gives the names of the groups, in the order of their colours. */
  show(timeline: Timeline, grouping: Grouping, members: readonly Member[]): readonly string[] {
    const reading = readingOf(timeline, grouping, members);
    const names = reading.groups.map(({ name }) => name);
    const end = Math.max(RATIO_SECONDS, reading.seconds);
    this.#readings.push(reading);
    // One reading from before the chart's left edge stays, so that the lines reach it.
    while ((this.#readings[1]?.seconds ?? end) < end - RATIO_SECONDS) this.#readings.shift();
    setText('live-ratio', ratioText(reading.ratio));
    setText('basis', basisOf(reading));
    byId('shares').innerHTML = shareBars(reading.groups).source;
    const points = this.#readings.map((one) => pointFor(one, names));
    this.#ratio.show(names, points, [end - RATIO_SECONDS, end]);

    const until = endTick(timeline);
    const window = { from: Math.max(0, until - KEPT_TICKS), until };
    this.#timeline.show(scheduleOf(timeline, names, rosterOf(grouping, members).groupOf, window));
    return names;
  }
}
