// The verdict as tables for a terminal, in 80 columns. Sentences stay whole, so that they can be searched for.
import picocolors from 'picocolors';
import { phaseTitle } from '../judge/conclude.ts';
import { counted, largest, percent, secondsText, sum } from '../judge/numbers.ts';
import type { Judgement, PhaseJudgement } from '../judge/verdict.ts';
import { groupsOf, type NamedGroup, type ProcessRow, processRows, ratioRows } from './groups.ts';
import { headline, phaseHeadline, phasesOf } from './headline.ts';
import { NO_VALUE, oneLine, printable, ratioText, shown } from './text.ts';

const WIDTH = 80;
const BAR_CELLS = 16;
const LABEL_WIDTH = 14;
const GAP = '  ';
/** More processes than this stand in two columns, if there is room. */
const SHORT_LIST = 8;
const MOST_LINES = 14;
/** With more phases than this, only one has its tables shown. */
const FEW_PHASES = 2;
const SAME_SHARE = 0.005;
const BAR_COLOURS = ['blue', 'yellow', 'magenta', 'cyan', 'green', 'red'] as const;
const OUTCOME_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'yellow', measured: 'cyan' } as const;

type Paint = ReturnType<typeof picocolors.createColors>;
type Column<Row> = readonly [heading: string, cell: (row: Row) => string | number | null];

const milliseconds = (ms: number | undefined): string | null => shown(ms ?? null, (value) => `${value.toFixed(1)} ms`);

const WAKE_COLUMNS: readonly Column<NamedGroup>[] = [
  ['from waking to running', ({ name }) => name],
  ['wakings', ({ wakeDelay }) => wakeDelay?.wakes ?? null],
  ['median', ({ wakeDelay }) => milliseconds(wakeDelay?.medianMs)],
  ['99th pct', ({ wakeDelay }) => milliseconds(wakeDelay?.p99Ms)],
  ['worst', ({ wakeDelay }) => milliseconds(wakeDelay?.worstMs)],
];

/** The share of the ticks, and beside it that of the instructions wherever the two may tell different stories. */
function shareColumns(phase: PhaseJudgement): Column<NamedGroup | ProcessRow>[] {
  const differ = groupsOf(phase).some(
    ({ sleepers, share, instructionShare }) => sleepers || Math.abs((instructionShare ?? share) - share) > SAME_SHARE,
  );
  if (!differ && phase.countedBy === 'ticks') return [['share', ({ share }) => percent(share)]];
  return [
    ['by ticks', ({ share }) => percent(share)],
    ['by instr.', ({ instructionShare }) => shown(instructionShare, percent)],
  ];
}

/** The heading, then a line for each row. A column without any value is left out. */
function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[] {
  const filled = columns
    .filter(([, cell]) => rows.some((row) => cell(row) !== null))
    .map(([heading, cell], index) => {
      const cells = [heading, ...rows.map((row) => oneLine(String(cell(row) ?? NO_VALUE)))];
      const width = largest(cells.map(({ length }) => length));
      return cells.map((text) => (index === 0 ? text.padEnd(width) : text.padStart(width)));
    });
  return (filled[0] ?? []).map((_, line) => filled.map((cells) => cells[line]).join(GAP));
}

function groupLines(phase: PhaseJudgement, paint: Paint): string[] {
  const groups = groupsOf(phase);
  const columns: Column<NamedGroup>[] = [
    ['group', ({ name }) => name],
    ['procs', ({ processes }) => processes],
    ['load', ({ load }) => load],
    ['budget', ({ budget }) => budget],
    ['ticks', ({ ticks }) => ticks],
    ['expected', ({ expectedShare }) => shown(expectedShare, percent)],
    ...shareColumns(phase),
    ['max wait', ({ maxWaitTicks }) => shown(maxWaitTicks, secondsText)],
  ];
  const [heading, ...rows] = table(columns, groups);
  if (!heading) return [];
  const cells = Math.max(0, Math.min(BAR_CELLS, WIDTH - heading.length - GAP.length));
  const bars = groups.map(({ share }, index) => {
    const bar = '█'.repeat(Math.round(share * cells));
    return bar && GAP + paint[BAR_COLOURS[index % BAR_COLOURS.length] ?? 'blue'](bar);
  });
  return [paint.bold(heading), ...rows.map((row, index) => row + bars[index])];
}

function wakeLines(phase: PhaseJudgement, paint: Paint): string[] {
  const woken = groupsOf(phase).filter(({ wakeDelay }) => wakeDelay);
  return table(WAKE_COLUMNS, woken).map((line, index) => (index === 0 ? paint.bold(line) : line));
}

function processLines(phase: PhaseJudgement, paint: Paint): string[] {
  const place = ({ group }: ProcessRow): number => phase.groupNames.indexOf(group ?? '');
  const processes = processRows(phase).sort((a, b) => place(a) - place(b) || a.pid - b.pid);
  const namesTell = processes.every(({ name, group }) => group !== null && name.startsWith(group));
  const columns: Column<ProcessRow>[] = [
    ['name', ({ name, count, ended }) => (count > 1 ? `${name} × ${count}${ended ? ', ended' : ''}` : name)],
    ['pid', ({ pid, count }) => (count > 1 ? null : pid)],
    ['group', ({ group }) => (namesTell ? null : group)],
    ...shareColumns(phase),
    ['turn', ({ turnTicks }) => shown(turnTicks, (ticks) => counted(ticks, 'tick'))],
    ['max wait', ({ maxWaitTicks }) => shown(maxWaitTicks, secondsText)],
  ];
  const beside = (left: string, right: string | undefined): string => (right ? left + GAP + GAP + right : left);
  const [widest = ''] = table(columns, processes);
  const twoColumns = processes.length > SHORT_LIST && beside(widest, widest).length <= WIDTH;
  const most = ({ share, instructionShare }: ProcessRow): number => Math.max(share, instructionShare ?? 0);
  const busiest = processes.toSorted((a, b) => most(b) - most(a)).slice(0, MOST_LINES * (twoColumns ? 2 : 1));
  const hidden = sum(processes.filter((row) => !busiest.includes(row)).map(({ count }) => count));
  const more = hidden > 0 ? [`and ${hidden} more with less time, which --json lists`] : [];
  const [heading, ...rows] = table(
    columns,
    processes.filter((row) => busiest.includes(row)),
  );
  if (!heading) return [];
  if (!twoColumns) return [paint.bold(heading), ...rows, ...more];
  const half = Math.ceil(rows.length / 2);
  const pairs = rows.slice(0, half).map((row, at) => beside(row, rows[half + at]));
  return [paint.bold(beside(heading, heading)), ...pairs, ...more];
}

function windowText({ policy, rounds, windowTicks, idleTicks }: PhaseJudgement): string {
  const ticks = counted(windowTicks, 'tick');
  if (policy) return `${ticks} in ${counted(rounds ?? 0, 'round')} of the ${oneLine(policy)} policy`;
  return `${ticks} (${secondsText(windowTicks)}) of CPU time${idleTicks ? `, and ${idleTicks} idle` : ''}`;
}

function summaryLines(phase: PhaseJudgement): string[] {
  const line = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + text;
  return [
    ...(phase.source === 'f1' || phase.groupNames.length + phase.processes.length === 0
      ? []
      : [line('window', windowText(phase))]),
    ...ratioRows(phase).map(({ label, ratio, error }) =>
      line(label, ratioText(ratio) + (error === null ? '' : `   error ${percent(error)}`)),
    ),
  ];
}

function titleLine(phase: PhaseJudgement, index: number, paint: Paint): string {
  return `${paint.bold(oneLine(phaseTitle(phase, index)))} (${phase.outcome}): ${oneLine(phaseHeadline(phase))}`;
}

function figureBlocks(
  phases: readonly PhaseJudgement[],
  detailed: PhaseJudgement | undefined,
  paint: Paint,
): string[][] {
  const blocks: string[][] = [[]];
  for (const [index, phase] of phases.entries()) {
    if (phases.length > 1) blocks.at(-1)?.push(titleLine(phase, index, paint));
    // Where nothing was expected, the figures are all that there is to say.
    if (phases.length > FEW_PHASES && phase !== detailed && phase.outcome !== 'measured') continue;
    const processes = phase === detailed ? processLines(phase, paint) : [];
    blocks.push(groupLines(phase, paint), wakeLines(phase, paint), processes, summaryLines(phase), []);
  }
  return blocks;
}

/** One fault spoils every stretch of a workload that follows it, so the first speaks for them all. */
function reasonLines({ failures, doubts, phases }: Judgement): string[] {
  const [first, ...later] = phases.filter(({ title, outcome }) => title && outcome === 'fail');
  if (!first || later.length === 0) return [...failures, ...doubts];
  const more = `${counted(later.length, 'later stretch fails', 'later stretches fail')} too; --json and --report say why.`;
  return [...failures.filter((text) => !later.some(({ title }) => text.startsWith(`${title}:`))), more];
}

export function renderTable(verdict: Judgement, { colour = false }: { colour?: boolean } = {}): string {
  const paint = picocolors.createColors(colour);
  const word = paint.bold(paint[OUTCOME_COLOURS[verdict.outcome]](verdict.outcome.toUpperCase()));
  const phases = phasesOf(verdict);
  const detailed = verdict.ok ? phases.at(-1) : phases.find(({ outcome }) => outcome === verdict.outcome);
  const notes = new Set([...phases, verdict].flatMap((phase) => phase.notes));
  // Only a note has lines of its own. In a reason, a line break comes from a name.
  const sentences = [...[...notes].map(printable), ...reasonLines(verdict).map(oneLine)];
  return [...figureBlocks(phases, detailed, paint), [...sentences, `${word}: ${headline(verdict)}`]]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
