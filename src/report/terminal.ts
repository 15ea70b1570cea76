// The verdict as a table for a terminal, in 80 columns.
import picocolors from 'picocolors';
import { GROUPS, type Group, TICKS_PER_SECOND } from '../measure/groups.ts';
import { type GroupVerdict, percent, type Verdict, type Witness } from '../measure/verdict.ts';

const BAR_CELLS = 16;
const LABEL_WIDTH = 14;
const HEADINGS = ['group', 'procs', 'load', 'budget', 'ticks', 'expected', 'share', 'max wait'];
const BAR_COLOURS = { int: 'blue', cal: 'yellow', io: 'magenta' } as const;

function cells({ groups }: Verdict, group: Group): string[] {
  const { processes, load, budget, ticks, expectedShare, share, maxWaitTicks } = groups[group];
  const wait = maxWaitTicks === null ? null : `${(maxWaitTicks / TICKS_PER_SECOND).toFixed(2)} s`;
  const expected = expectedShare === null ? null : percent(expectedShare);
  return [group, processes, load, budget, ticks, expected, percent(share), wait].map((cell) => String(cell ?? '-'));
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row.map((cell, column) => cell[column === 0 ? 'padEnd' : 'padStart'](widths[column] ?? 0)).join('  '),
  );
}

function summary(verdict: Verdict): string[] {
  const { groups, loops, policy, rounds, windowTicks } = verdict;
  const line = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + text;
  const figures = ({ ratio, error }: Witness, counts: (group: GroupVerdict) => boolean): string => {
    const parts = GROUPS.map((group, index) => (counts(groups[group]) ? ratio[index]?.toFixed(2) : '-'));
    return `${parts.join(' : ')}   error ${percent(error)}`;
  };
  const byTicks = figures(verdict, ({ processes }) => processes > 0);
  const byLoops = loops && figures(loops, ({ load }) => load === 'cpu');
  return [
    ...(policy ? [line('window', `${windowTicks} ticks in ${rounds} rounds of the ${policy} policy`)] : []),
    line('kernel ticks', byTicks),
    ...(byLoops ? [line('loop counts', byLoops)] : []),
  ];
}

export function renderTable(verdict: Verdict, { colour = false }: { colour?: boolean } = {}): string {
  const paint = picocolors.createColors(colour);
  const [heading = '', ...rows] = aligned([HEADINGS, ...GROUPS.map((group) => cells(verdict, group))]);
  const bar = (group: Group): string => '█'.repeat(Math.round(verdict.groups[group].share * BAR_CELLS));
  const goal = `within ${verdict.tolerance}% of ${verdict.expected.join(':')}`;
  return [
    paint.bold(heading),
    ...GROUPS.map((group, index) => `${rows[index]}  ${paint[BAR_COLOURS[group]](bar(group))}`.trimEnd()),
    '',
    ...summary(verdict),
    '',
    ...verdict.notes,
    ...verdict.failures,
    verdict.ok ? `${paint.bold(paint.green('PASS'))}: ${goal}` : `${paint.bold(paint.red('FAIL'))}: not ${goal}`,
  ].join('\n');
}
