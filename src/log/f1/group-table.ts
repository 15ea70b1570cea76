// Reads the table that the scheduler patch adds to a dump. It can push the process list off the screen.
import { InputError } from '../../errors.ts';
import type { Count, Timed } from './counts.ts';
import { LONGEST_LINE, type Row } from './rows.ts';

const MEMBERS_HEADING = /command\s+group\s+budget\s+counter\s+time/;
const MEMBER = /(\S+)\s+([a-z]+)\s+\d+\s+-?\d+\s+(\d+)\s*(?:\||$)/g;
const SUMS_HEADING = /group\s+members\s+weight\s+budget\s+sum/;
const SUM = /\b([a-z]+)\s+(\d+)\s+\d+\s+(\d+)\s+(\d+)\s+\d+\.\d\d/;
/** The table cuts a command to this length. */
const NAME_LENGTH = 8;

interface Table {
  readonly line: number;
  readonly members: readonly { command: string; group: string; ticks: number }[];
  readonly sums: Map<string, { processes: number; budget: number; ticks: number }>;
}

export function readTables(lines: readonly string[]): Table[] {
  const tables: Table[] = [];
  let members: Table['members'][number][] = [];
  for (const [index, line] of lines.entries()) {
    if (line.length > LONGEST_LINE) continue;
    const [, name, processes, budget, ticks] = SUM.exec(line) ?? [];
    const sums = tables.at(-1)?.sums;
    if (MEMBERS_HEADING.test(line)) members = [];
    else if (SUMS_HEADING.test(line)) tables.push({ line: index + 1, members: members.splice(0), sums: new Map() });
    else if (name && !sums?.has(name))
      sums?.set(name, { processes: Number(processes), budget: Number(budget), ticks: Number(ticks) });
    else {
      for (const [, command = '', group = '', time] of line.matchAll(MEMBER))
        members.push({ command, group, ticks: Number(time) });
    }
  }
  return tables;
}

/** The table has neither pids nor flags, so those come from the rows of the same name, in the same order. */
function countOf({ line, members, sums }: Table, names: readonly string[], rows: readonly Row[]): Count | undefined {
  const unclaimed = rows.filter(({ system }) => !system);
  const seen = new Map<string, number>();
  const listed = members.map(({ command, group, ticks }): Timed & { group: string } => {
    seen.set(command, (seen.get(command) ?? 0) + 1);
    const named = unclaimed.filter((row) => row.command.slice(0, NAME_LENGTH) === command);
    const row = named.find((one) => one.ticks === ticks) ?? named.find(({ ready }) => ready) ?? named[0];
    if (row) unclaimed.splice(unclaimed.indexOf(row), 1);
    return { key: `${command} ${seen.get(command)}`, pid: row?.pid, command, ticks, ready: row?.ready, group };
  });
  const groups = names.flatMap((name) => {
    const sum = sums.get(name);
    return sum ? [{ name, ...sum, members: listed.filter(({ group }) => group === name) }] : [];
  });
  const allListed = groups.every((group) => group.members.length === group.processes);
  return groups.length < names.length
    ? undefined
    : { line, groups, others: allListed ? unclaimed : [], staggered: false };
}

/** A count for each whole table. `rowsAt` gives the rows that were on the screen with the table at that line. */
export function countTables(
  tables: readonly Table[],
  names: readonly string[],
  rowsAt: (line: number) => readonly Row[],
): Count[] {
  const lacking = names.find((name) => !tables.at(-1)?.sums.has(name));
  if (lacking) throw new InputError(`the F1 dump is cut off before the sum of the ${lacking} group`);
  return tables.flatMap((table) => countOf(table, names, rowsAt(table.line)) ?? []);
}
