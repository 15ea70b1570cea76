// Which group each row of a dump belongs to: by its command, its pid, or a column that the student has added.
import { InputError } from '../../errors.ts';
import { listed, sum } from '../../judge/numbers.ts';
import type { Count } from './counts.ts';
import type { Dump } from './dumps.ts';
import type { Row } from './rows.ts';

/** `pick` is a command or its start, `@pid 41,42`, `@pid even` or `@column HEADING=VALUE`. */
export interface NamedPick {
  readonly name: string;
  readonly pick: string;
}

/** Gives a row's group, if it has one. */
export type Sorter = (row: Row) => string | undefined;

/** How closely a pick fits a row; 0 for not at all. A pid counts before a column, and that before the longest name. */
type Fit = (row: Row) => number;
const FIT = { pid: 3000, column: 2000, parity: 1000 };
/** A dump may cut a command short, but not to less than this. */
const SHORTEST_CUT = 7;
/** A sleeper with less of the users' time than this is a shell or a daemon, whatever an added column says of it. */
const BUSY_PART = 0.05;

export function busyRows({ rows }: Dump): Row[] {
  const users = rows.filter(({ system }) => !system);
  const total = sum(users.map(({ ticks }) => ticks));
  return users.filter(({ ready, ticks }) => ready || ticks > BUSY_PART * total);
}

export function columnNames(rows: readonly Row[]): string[] {
  return [...new Set(rows.flatMap(({ columns }) => [...columns.keys()]))];
}

function byCommand(typed: string): Fit {
  const start = (typed.trim().split(/\s/)[0] ?? '').replace(/.*\/|[&;*]+$/g, '').toLowerCase();
  return ({ command }) => {
    const cut = command.length >= SHORTEST_CUT && start.startsWith(command.toLowerCase());
    return cut || command.toLowerCase().startsWith(start) ? start.length : 0;
  };
}

function byPid(typed: string, latest: Dump, isBusy: (row: Row) => boolean): Fit {
  const parity = ['even', 'odd'].indexOf(typed);
  if (parity >= 0) return (row) => (isBusy(row) && row.pid % 2 === parity ? FIT.parity : 0);
  if (!/^\d+([\s,]+\d+)*$/.test(typed))
    throw new InputError(`@pid takes pids like 41,42, or even or odd, not "${typed}"`);
  const pids = typed.split(/[\s,]+/).map(Number);
  const absent = pids.filter((pid) => !latest.rows.some((row) => !row.system && row.pid === pid));
  if (absent.length > 0) throw new InputError(`the latest F1 dump has no process with pid ${listed(absent)}`);
  return ({ pid }) => (pids.includes(pid) ? FIT.pid : 0);
}

function byColumn(typed: string, latest: Dump, isBusy: (row: Row) => boolean): Fit {
  const [, heading, value] = /^-*(.+?)-*\s*=\s*(\S+)$/.exec(typed.toLowerCase()) ?? [];
  if (!heading) throw new InputError(`@column takes a heading and a value, like group=1, not "${typed}"`);
  const names = columnNames(latest.rows);
  if (!names.includes(heading)) {
    const known = names.length > 0 ? `it has ${listed(names)}` : 'it has none';
    throw new InputError(`the F1 dump has no added column "${heading}"; ${known}`);
  }
  return (row) => (isBusy(row) && row.columns.get(heading)?.toLowerCase() === value ? FIT.column : 0);
}

/** Who is busy goes by the latest dump, so that a process is in the same group in all. */
export function sorterFor(picks: readonly NamedPick[], latest: Dump): Sorter {
  const busy = new Set(busyRows(latest).map(({ key }) => key));
  const isBusy = ({ key }: Row): boolean => busy.has(key);
  const fits = picks.map(({ name, pick }) => {
    const [, kind, rest = ''] = /^@(\S*)\s*(.*)$/s.exec(pick.trim()) ?? [];
    if (kind === undefined || kind === 'program') return { name, closeness: byCommand(kind ? rest : pick) };
    if (kind === 'pid' || kind === 'column')
      return { name, closeness: (kind === 'pid' ? byPid : byColumn)(rest, latest, isBusy) };
    throw new InputError(`an F1 dump cannot tell @${kind}; pick by a command, "@pid 41,42" or "@column HEADING=VALUE"`);
  });
  return (row) => {
    const best = Math.max(...fits.map(({ closeness }) => closeness(row)));
    const names = new Set(fits.filter(({ closeness }) => best > 0 && closeness(row) === best).map(({ name }) => name));
    if (names.size <= 1) return [...names][0];
    throw new InputError(
      `${row.command} (pid ${row.pid}) fits ${listed([...names])} alike. A dump shows no arguments; pick by @pid or @column`,
    );
  };
}

/** As the exercise has it: by the start of the command, or of a group's name that the student prints beside it. */
export function sorterByStart(picks: readonly NamedPick[]): Sorter {
  return ({ lastWords }) =>
    lastWords
      .flatMap((word) => word.toLowerCase().split('/'))
      .map((word) => picks.find(({ pick }) => word.startsWith(pick))?.name)
      .find(Boolean);
}

/** The added column that sorts the busy processes into this many groups, if exactly one way does. They go by its order. */
export function findGroupColumn(latest: Dump, groupCount: number): { heading: string; picks: NamedPick[] } | undefined {
  const busy = busyRows(latest);
  const fitting = columnNames(busy).flatMap((heading) => {
    const cells = busy.map(({ columns }) => columns.get(heading) ?? '');
    const values = [...new Set(cells)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const order = cells.map((cell) => values.indexOf(cell)).join();
    return values.length === groupCount && !values.includes('') ? [{ heading, values, order }] : [];
  });
  const [first] = fitting;
  if (!first) return undefined;
  if (fitting.some(({ order }) => order !== first.order)) {
    const example = `--group "A=@column ${first.heading}=${first.values[0]}"`;
    const headings = listed(fitting.map(({ heading }) => heading));
    throw new InputError(`the added columns ${headings} could each be the group; name the groups, as in ${example}`);
  }
  const { heading, values } = first;
  return { heading, picks: values.map((name) => ({ name, pick: `@column ${heading}=${name}` })) };
}

export function countRows({ line, rows, pages }: Dump, names: readonly string[], sorter: Sorter): Count {
  const groupOf = new Map(rows.filter(({ system }) => !system).map((row) => [row, sorter(row)]));
  const inGroup = (name: string | undefined): Row[] => [...groupOf.keys()].filter((row) => groupOf.get(row) === name);
  const groups = names.map((name) => {
    const members = inGroup(name);
    return { name, processes: members.length, ticks: sum(members.map(({ ticks }) => ticks)), budget: null, members };
  });
  const withMembers = pages.filter((keys) => groups.some(({ members }) => members.some(({ key }) => keys.has(key))));
  return { line, groups, others: inGroup(undefined), staggered: withMembers.length > 1 };
}
