// The verdict as a table for a terminal, in 80 columns.
import picocolors from 'picocolors';
import { GROUPS, type Group } from '../measure/exercise/groups.ts';
import { percent, type Verdict } from '../measure/exercise/verdict.ts';
import { counted, headline, NO_VALUE, secondsText, witnessRatios } from './figures.ts';

const BAR_CELLS = 16;
const LABEL_WIDTH = 14;
const HEADINGS = ['group', 'procs', 'load', 'budget', 'ticks', 'expected', 'share', 'max wait'];
const BAR_COLOURS = { int: 'blue', cal: 'yellow', io: 'magenta' } as const;

function cells({ groups }: Verdict, group: Group): string[] {
  const { processes, load, budget, ticks, expectedShare, share, maxWaitTicks } = groups[group];
  const wait = maxWaitTicks === null ? null : secondsText(maxWaitTicks);
  const expected = expectedShare === null ? null : percent(expectedShare);
  return [group, processes, load, budget, ticks, expected, percent(share), wait].map((cell) =>
    String(cell ?? NO_VALUE),
  );
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row.map((cell, column) => cell[column === 0 ? 'padEnd' : 'padStart'](widths[column] ?? 0)).join('  '),
  );
}

function summary(verdict: Verdict): string[] {
  const { error, loops, policy, rounds, windowTicks } = verdict;
  const line = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + text;
  const ratios = witnessRatios(verdict);
  return [
    ...(policy
      ? [line('window', `${windowTicks} ticks in ${counted(rounds ?? 0, 'round')} of the ${policy} policy`)]
      : []),
    line(policy ? 'kernel ticks' : 'summed times', `${ratios.ticks}   error ${percent(error)}`),
    ...(loops ? [line('loop counts', `${ratios.loops}   error ${percent(loops.error)}`)] : []),
  ];
}

export function renderTable(verdict: Verdict, { colour = false }: { colour?: boolean } = {}): string {
  const paint = picocolors.createColors(colour);
  const [heading = '', ...rows] = aligned([HEADINGS, ...GROUPS.map((group) => cells(verdict, group))]);
  const bar = (group: Group): string => '█'.repeat(Math.round(verdict.groups[group].share * BAR_CELLS));
  return [
    paint.bold(heading),
    ...GROUPS.map((group, index) => `${rows[index]}  ${paint[BAR_COLOURS[group]](bar(group))}`.trimEnd()),
    '',
    ...summary(verdict),
    '',
    ...verdict.notes,
    ...verdict.failures,
    `${paint.bold(verdict.ok ? paint.green('PASS') : paint.red('FAIL'))}: ${headline(verdict)}`,
  ].join('\n');
}
