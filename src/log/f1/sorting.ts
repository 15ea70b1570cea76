// From a paste to the groups' times in each of its dumps: by the user's groups, the usual ones, or an added column.
import { InputError } from '../../errors.ts';
import { counted, listed } from '../../judge/numbers.ts';
import { named } from '../../judge/tally.ts';
import type { Count, Timed } from './counts.ts';
import { type Dump, readDumps, usableDumps } from './dumps.ts';
import { countTables, readTables } from './group-table.ts';
import {
  busyRows,
  columnNames,
  countRows,
  findGroupColumn,
  type NamedPick,
  type Sorter,
  sorterByStart,
  sorterFor,
} from './picks.ts';
import { type Line, readLines } from './rows.ts';

export interface Groups {
  /** A name that is given twice gets both. */
  readonly groups?: readonly NamedPick[] | undefined;
  /** One part for each group, in order of first mention. */
  readonly expect?: readonly number[] | undefined;
  /** For a user who names no groups. Each pick is the start of a command, and not every group need have a process. */
  readonly fallback?: { readonly groups: readonly NamedPick[]; readonly expect: readonly number[] };
}

export interface Sorted {
  /** In the order of the paste. There is at least one. */
  readonly counts: readonly Count[];
  readonly expect: readonly number[] | undefined;
  /** Whether the groups are the user's own, so that one without a process is a mistake. */
  readonly named: boolean;
  readonly notes: readonly string[];
}

const described = ({ command, pid = 0 }: Timed): string => named({ name: command, pid });

function namesOf(picks: readonly NamedPick[]): string[] {
  return [...new Set(picks.map(({ name }) => name))];
}

function noGroups(latest: Dump, { fallback }: Groups): InputError {
  const starts = fallback && listed(fallback.groups.map(({ pick }) => pick)).replace(/ and (\S+)$/, ' or $1');
  const busy = busyRows(latest);
  const columns = columnNames(busy);
  return new InputError(
    `${starts ? `the F1 dump has no command whose name starts with ${starts}` : 'no group is named'}. ` +
      (busy.length > 0 ? `Its busy processes are ${listed(busy.map(described))}. ` : '') +
      'Name your groups with --group NAME=COMMAND or --group "NAME=@pid 41,42"' +
      (columns.length > 0
        ? `, or by an added column (${listed(columns)}) with --group "NAME=@column HEADING=VALUE"`
        : ''),
  );
}

function byRows(lines: readonly Line[], options: Groups, usual: Groups['fallback']): Sorted {
  const { groups = [], expect } = options;
  const { dumps, notes } = usableDumps(lines);
  const latest = dumps.at(-1) as Dump;
  const sorted = (picks: readonly NamedPick[], sorter: Sorter): Sorted => {
    const counts = dumps.map((dump) => countRows(dump, namesOf(picks), sorter));
    const system = latest.rows.filter((row) => row.system).length;
    const rest = [
      ...(counts.at(-1)?.others.map(described) ?? []),
      ...(system > 0 ? [counted(system, 'task or server', 'tasks and servers')] : []),
    ];
    const leftOut = rest.length > 0 ? [`In no group: ${listed(rest)}.`] : [];
    return { counts, expect, named: true, notes: [...notes, ...leftOut] };
  };
  if (groups.length > 0) return sorted(groups, sorterFor(groups, latest));

  const byStart = usual && sorterByStart(usual.groups);
  if (usual && byStart && latest.rows.some((row) => !row.system && byStart(row))) {
    return { ...sorted(usual.groups, byStart), expect: expect ?? usual.expect, named: false };
  }
  const column = expect && findGroupColumn(latest, expect.length);
  if (column) {
    const found = sorted(column.picks, sorterFor(column.picks, latest));
    return { ...found, notes: [`The groups are the values of the added column "${column.heading}".`, ...found.notes] };
  }
  // The ratio has the wrong number of parts for the groups that are there, and the caller will say so.
  const { fallback } = options;
  if (fallback && !usual && latest.rows.some(sorterByStart(fallback.groups))) {
    return sorted(fallback.groups, sorterByStart(fallback.groups));
  }
  throw noGroups(latest, options);
}

/** Undefined if the text has no dump. */
export function sortPaste(pasted: readonly string[], options: Groups): Sorted | undefined {
  const { groups = [], expect, fallback } = options;
  const [lines, tables] = [readLines(pasted), readTables(pasted)];
  const lastOfDump = lines.findLast(({ kind }) => kind === 'heading' || kind === 'row');
  const usual = groups.length === 0 && (!expect || expect.length === fallback?.groups.length) ? fallback : undefined;
  // The kernel's own table knows who is in which group, whatever the commands are called.
  if (usual && (tables.at(-1)?.line ?? 0) > (lastOfDump?.number ?? 0)) {
    const dumps = readDumps(lines);
    const counts = countTables(
      tables,
      namesOf(usual.groups),
      (at) => dumps.findLast(({ line }) => line < at)?.rows ?? [],
    );
    const notes = ["The groups and their times are those of the kernel's own table."];
    return { counts, expect: expect ?? usual.expect, named: false, notes };
  }
  if (lastOfDump) return byRows(lines, options, usual);
  if (tables.length === 0) return undefined;
  throw new InputError(
    "the paste has only the kernel's table of its own groups; for other groups, paste the rows above it",
  );
}
