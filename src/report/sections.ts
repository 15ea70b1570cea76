// The parts of the report that show one phase. Every figure is in the markup, so only the two charts need a script.
import { counted, largest, median, percent, secondsText } from '../judge/numbers.ts';
import type { Observation, PhaseJudgement, WakeDelay } from '../judge/verdict.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { groupTitle } from './exercise.ts';
import {
  comparedWeights,
  groupDeviations,
  groupsOf,
  hasRatio,
  type NamedGroup,
  type ProcessRow,
  processRows,
} from './groups.ts';
import { type Content, type Markup, markup } from './markup.ts';
import { pack } from './packed.ts';
import { extentOf, type Schedule, type ScheduleAndWaits } from './schedule.ts';
import { bar, groupName, hueOf, shareBars } from './share-bars.ts';
import { beside, groupTable, ownerTable } from './tables.ts';
import { shown, signedPercent } from './text.ts';

const NEARLY_ALWAYS = 0.99;

/** A bar for each group that has a value. */
function groupBars(
  phase: PhaseJudgement,
  values: readonly (number | null)[],
  format: (value: number) => string,
  label: string,
): Markup {
  const scale = largest(values.map((value) => value ?? 0)) || 1;
  const bars = groupsOf(phase).map(({ name }, index) => {
    const [title, value = null] = [groupName({ name, title: groupTitle(phase, name) }, index), values[index]];
    return (
      value !== null &&
      markup`<div class="${hueOf(index)}">${title}${bar('solid', value / scale, format(value), label)}</div>`
    );
  });
  return markup`<div class="bars">${bars}</div>`;
}

function excuseOf(
  { processes, judged, sleepers, wanted }: NamedGroup,
  expected: number | null | undefined,
): string | undefined {
  if (processes === 0) return 'no processes';
  if ((expected ?? null) === null) return undefined;
  if (judged) return 'not compared';
  return `not judged: ${sleepers && (wanted ?? 0) > NEARLY_ALWAYS ? 'some of its members sleep' : 'it did not want its whole share'}`;
}

export function sharesSection(phase: PhaseJudgement): Content {
  const groups = groupsOf(phase);
  if (groups.length === 0) return null;
  const deviations = groupDeviations(phase);
  const offBy = (_: NamedGroup, index: number): Content => {
    const deviation = deviations[index];
    if (!deviation) return null;
    const text = signedPercent(deviation.off);
    if (deviation.tolerated) return text;
    return phase.outcome === 'fail' ? markup`<b class="failure">✗ ${text}</b>` : markup`<b class="doubt">? ${text}</b>`;
  };
  const bars = shareBars(
    groups.map((group, index) => ({
      ...group,
      title: groupTitle(phase, group.name),
      excuse: excuseOf(group, phase.expected[index]),
    })),
  );
  const figures = groupTable(groups, [
    ['Processes', ({ processes }) => processes],
    ['Load', ({ load }) => load],
    ['Quanta per round', ({ budget }) => budget],
    ['Ticks', ({ ticks }) => ticks],
    ['Millions of instructions', ({ instructions }) => shown(instructions, (count) => (count / 1e6).toFixed(1))],
    ['Could run', ({ wanted }) => shown(wanted, percent)],
    ['Off its share by', offBy],
  ]);
  const counts =
    groups.some(({ instructionShare }) => instructionShare !== null) &&
    markup`<p>Each tick is billed to whoever runs at that moment; instructions also count the work between ticks. The verdict goes by ${phase.countedBy}.</p>`;
  return markup`<section class="shares"><h2>Shares of the CPU</h2>${counts}${beside(groups, bars, figures)}</section>`;
}

export function chartSections(phase: PhaseJudgement, schedule: Schedule): Markup {
  const weights = comparedWeights(phase);
  const compared = hasRatio(weights);
  const scale = compared ? 'to the expected ratio. The pale lines mark what is expected' : 'so that the least is 1';
  const ratio = markup`<section><h2>The ratio over time</h2>
<p>Each group's ticks since the window opened, scaled ${scale}.</p><div class="ratio"></div></section>`;
  const rows =
    schedule.groups.length > 0
      ? "A row for each group, then one for each process. A group's row is pale while it waits."
      : 'A row for each process.';
  return markup`<div data-charts="${pack({ ...schedule, weights: compared ? weights : weights.map(() => null) })}">
${schedule.groups.length > 1 && ratio}
<section><h2>Who ran when</h2>
<p>${rows} "other" is shells and daemons.${schedule.marks.length > 0 && ' Dotted lines start rounds.'}</p>
<div class="timeline"></div><noscript><p>The charts need JavaScript.</p></noscript></section></div>`;
}

/** A workload from start to end. `schedule` starts when it does. */
export function workloadSection(schedule: Schedule, { events = [], phases }: Observation): Markup {
  const { from } = extentOf(schedule);
  const marked = { events: events.map(({ tick }) => tick), judged: phases.map(({ window }) => window) };
  const items = events.map(({ tick, text }) => markup`<li>At ${secondsText(tick - from)}: ${text}</li>`);
  return markup`<section class="workload" data-charts="${pack({ ...schedule, ...marked, weights: [] })}"><h2>The whole run</h2>
<p>A group's row is pale while it waits. After each change the scheduler gets time to settle before its shares are judged.</p>
<div class="timeline"></div>${items.length > 0 && markup`<ol class="events">${items}</ol>`}</section>`;
}

export function noTraceSection(): Markup {
  return markup`<section><h2>Over time</h2>
<p>An F1 dump holds only sums. The ratio over time, the timeline and the waits need a run of <code>minix-sched boot</code>
or <code>minix-sched judge</code>.</p></section>`;
}

export function waitsSection(phase: PhaseJudgement, { waits }: ScheduleAndWaits): Content {
  const groups = groupsOf(phase);
  if (groups.length === 0) return null;
  const longest = groups.map(({ maxWaitTicks }) => maxWaitTicks ?? 0);
  const bars = groupBars(phase, longest, secondsText, 'longest');
  const figures = groupTable(groups, [
    ['Waits', (_, index) => waits[index]?.length],
    ['Median, in ticks', (_, index) => median(waits[index] ?? [])],
    ['Longest, in ticks', ({ maxWaitTicks }) => maxWaitTicks],
    ['Late from a sleep, at most', ({ maxWakeTicks }) => shown(maxWakeTicks, (ticks) => counted(ticks, 'tick'))],
  ]);
  return markup`<section class="waits"><h2>Waits</h2>
<p>A group waits while one of its members could run and none does. A tick is 1/${TICKS_PER_SECOND} s.</p>
${beside(groups, bars, figures)}</section>`;
}

export function wakingSection(phase: PhaseJudgement): Content {
  const groups = groupsOf(phase);
  if (!groups.some(({ wakeDelay }) => wakeDelay)) return null;
  const delay =
    (field: keyof WakeDelay) =>
    ({ wakeDelay }: NamedGroup): Content =>
      shown(wakeDelay, (delays) => delays[field].toFixed(1));
  const figures = groupTable(groups, [
    ['Members that slept', ({ sleepers }) => sleepers],
    ['Wakings', ({ wakeDelay }) => wakeDelay?.wakes ?? 0],
    ['Median, in ms', delay('medianMs')],
    ['99th percentile, in ms', delay('p99Ms')],
    ['Worst, in ms', delay('worstMs')],
  ]);
  const worst = groups.map(({ wakeDelay }) => wakeDelay?.worstMs ?? null);
  const bars = groupBars(phase, worst, (ms) => `${ms.toFixed(1)} ms`, 'worst');
  return markup`<section class="waking"><h2>From waking to running</h2>
<p>How long a process that had slept stood ready before it ran. 99 of 100 delays are within the 99th percentile.</p>
${beside(groups, bars, figures)}</section>`;
}

export function processesSection(phase: PhaseJudgement, budgets: ReadonlyMap<number, number>): Content {
  const { groupNames } = phase;
  const rows = processRows(phase);
  if (rows.length === 0) return null;
  const nameOf = ({ name, count, ended }: ProcessRow): string =>
    count > 1 ? `${name} × ${count}${ended ? ', ended' : ''}` : name;
  const figures = ownerTable(rows, nameOf, [
    ['Pid', ({ pid, count }) => (count > 1 ? null : pid)],
    ['Group', ({ group }) => (group === null ? null : groupName({ name: group }, groupNames.indexOf(group)))],
    ['Ticks', ({ ticks }) => ticks],
    ['By ticks', ({ share }) => percent(share)],
    ['By instructions', ({ instructionShare }) => shown(instructionShare, percent)],
    ['Usual turn', ({ turnTicks }) => shown(turnTicks, (ticks) => counted(ticks, 'tick'))],
    ['Longest wait', ({ maxWaitTicks }) => shown(maxWaitTicks, secondsText)],
    ['Quanta per round', ({ pid, count }) => (count > 1 ? null : (budgets.get(pid) ?? null))],
  ]);
  return markup`<section class="processes"><h2>Processes</h2>${figures}</section>`;
}
