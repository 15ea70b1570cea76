// The parts of the report that show one phase. Every figure is in the markup, so only the two charts need a script.
import { counted, largest, median, percent, secondsText } from '../judge/numbers.ts';
import type { PhaseJudgement } from '../judge/verdict.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { groupTitle } from './exercise.ts';
import { comparedWeights, groupDeviations, groupsOf, hasRatio, type NamedGroup } from './groups.ts';
import { type Content, type Markup, markup } from './markup.ts';
import { pack } from './packed.ts';
import type { Schedule, ScheduleAndWaits } from './schedule.ts';
import { bar, groupName, hueOf, shareBars } from './share-bars.ts';
import { NO_VALUE, shown, signedPercent } from './text.ts';

type Figure<Owner> = readonly [label: string, cell: (owner: Owner, index: number) => Content];

/** Each figure's label and cells. One for which this kind of log has no value at all is left out. */
function filled<Owner>(figures: readonly Figure<Owner>[], owners: readonly Owner[]): [string, Content[]][] {
  return figures
    .map(([label, cell]): [string, Content[]] => [label, owners.map(cell)])
    .filter(([, cells]) => cells.some((value) => value !== null));
}

function cell(value: Content): Markup {
  return markup`<td>${value ?? NO_VALUE}</td>`;
}

function table(headings: Content, rows: Content): Markup {
  return markup`<div class="wide"><table><thead><tr>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

/** A column for each group. */
function groupTable(groups: readonly NamedGroup[], figures: readonly Figure<NamedGroup>[]): Markup {
  const headings = groups.map((group, index) => markup`<th scope="col">${groupName(group, index)}</th>`);
  const rows = filled(figures, groups).map(
    ([label, cells]) => markup`<tr><th scope="row">${label}</th>${cells.map(cell)}</tr>`,
  );
  return table([markup`<td></td>`, headings], rows);
}

function excuseOf({ processes, judged }: NamedGroup, expected: number | null | undefined): string | undefined {
  if (processes === 0) return 'no processes';
  if ((expected ?? null) === null) return undefined;
  return judged ? 'not compared' : 'not judged: it did not want its whole share';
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
  return markup`<section class="shares"><h2>Shares of the CPU</h2><div class="columns">${bars}${figures}</div></section>`;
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

export function noTraceSection(): Markup {
  return markup`<section><h2>Over time</h2>
<p>An F1 dump holds only sums. The ratio over time, the timeline and the waits need a run of <code>minix-sched boot</code>
or <code>minix-sched judge</code>.</p></section>`;
}

export function waitsSection(phase: PhaseJudgement, { waits }: ScheduleAndWaits): Content {
  const groups = groupsOf(phase);
  if (groups.length === 0) return null;
  const scale = largest(groups.map(({ maxWaitTicks }) => maxWaitTicks ?? 0)) || 1;
  const bars = groups.map(({ name, maxWaitTicks }, index) => {
    const longest = bar('solid', (maxWaitTicks ?? 0) / scale, secondsText(maxWaitTicks ?? 0), 'longest');
    return markup`<div class="${hueOf(index)}">${groupName({ name, title: groupTitle(phase, name) }, index)}${longest}</div>`;
  });
  const figures = groupTable(groups, [
    ['Waits', (_, index) => waits[index]?.length],
    ['Median, in ticks', (_, index) => median(waits[index] ?? [])],
    ['Longest, in ticks', ({ maxWaitTicks }) => maxWaitTicks],
    ['Late from a sleep, at most', ({ maxWakeTicks }) => shown(maxWakeTicks, (ticks) => counted(ticks, 'tick'))],
  ]);
  return markup`<section class="waits"><h2>Waits</h2>
<p>A group waits while one of its members could run and none does. A tick is 1/${TICKS_PER_SECOND} s.</p>
<div class="columns"><div class="bars">${bars}</div>${figures}</div></section>`;
}

export function processesSection(
  { processes, groupNames }: PhaseJudgement,
  budgets: ReadonlyMap<number, number>,
): Content {
  if (processes.length === 0) return null;
  const columns = filled(
    [
      ['Pid', ({ pid }) => pid],
      ['Group', ({ group }) => (group === null ? null : groupName({ name: group }, groupNames.indexOf(group)))],
      ['Share', ({ share }) => percent(share)],
      ['Usual turn', ({ turnTicks }) => shown(turnTicks, (ticks) => counted(ticks, 'tick'))],
      ['Longest wait', ({ maxWaitTicks }) => shown(maxWaitTicks, secondsText)],
      ['Ticks', ({ ticks }) => ticks],
      ['Quanta per round', ({ pid }) => budgets.get(pid) ?? null],
    ],
    processes,
  );
  const headings = ['Name', ...columns.map(([label]) => label)].map((label) => markup`<th scope="col">${label}</th>`);
  const rows = processes.map(
    ({ name }, index) => markup`<tr><th scope="row">${name}</th>${columns.map(([, cells]) => cell(cells[index]))}</tr>`,
  );
  return markup`<section class="processes"><h2>Processes</h2>${table(headings, rows)}</section>`;
}
