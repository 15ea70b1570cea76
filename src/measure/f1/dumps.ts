// Reads F1 dumps that somebody pasted. As in the exercise, a process's group is the start of its command name.
import { InputError } from '../../errors.ts';
import { byGroup, GROUPS, type Group, sum } from '../exercise/groups.ts';

export interface GroupTimes {
  readonly processes: number;
  readonly ticks: number;
  readonly budget: number | null;
}

type Dump = Record<Group, GroupTimes>;

interface Row {
  readonly id: string;
  readonly ticks: number;
  readonly group: Group | undefined;
}

/** Longer lines are no part of a dump, and would only make the patterns slow. */
const LONGEST_LINE = 400;
const HEADER = /-pid\b.*-user\b.*-sys\b/;
const MORE = /--more--/;
/** pid or (slot), pc, sp, flag, user, sys, three sizes, and the rest. */
const ROW = /(\(\s*-?\d+\s*\)|\b\d+)(?:\s+[0-9a-f]+){3}\s+(\d+)\s+(\d+)(?:\s+\d+K){3}\s(.*)/i;
const LOOKS_LIKE_ROW = /\s\d+K\s/;
/** The table that the scheduler patch adds, which can push the process list off the screen. */
const SUMS_HEADER = /group\s+members\s+weight\s+budget\s+sum/;
const SUMS_ROW = /\b(int|cal|io)\s+(\d+)\s+\d+\s+(\d+)\s+(\d+)\s+\d+\.\d\d/;

/** The rest of a row may hold whom the process waits for, and columns of the student's own. */
function parseRow(line: string): Row | undefined {
  const [, id, user, sys, rest = ''] = ROW.exec(line) ?? [];
  if (id === undefined) return undefined;
  const names = id.startsWith('(') ? [] : rest.toLowerCase().split(/[\s/]+/);
  const groups = names.map((name) => GROUPS.find((group) => name.startsWith(group)));
  return { id: id.replace(/\s/g, ''), ticks: Number(user) + Number(sys), group: groups.find(Boolean) };
}

interface Page {
  readonly rows: Row[];
  more: boolean;
}

function readPages(lines: readonly string[]): Page[] {
  const pages: Page[] = [];
  for (const [index, line] of lines.entries()) {
    const before = pages.at(-1);
    if (before && MORE.test(line)) before.more = true;
    if (HEADER.test(line)) pages.push({ rows: [], more: false });
    const row = parseRow(line);
    if (row) pages.at(-1)?.rows.push(row);
    else if (before && LOOKS_LIKE_ROW.test(line)) {
      throw new InputError(`line ${index + 1} is a damaged or cut-off row of an F1 dump: ${line.trim()}`);
    }
  }
  return pages.filter(({ rows }) => rows.length > 0);
}

/** The rows of the latest dump that has all its pages. A row that comes again belongs to the next dump. */
function latestWholeDump(pages: readonly Page[]): Row[] {
  const dumps: Page[][] = [];
  let seen = new Set<string>();
  for (const page of pages) {
    if (dumps.length === 0 || page.rows.some(({ id }) => seen.has(id))) {
      dumps.push([]);
      seen = new Set();
    }
    dumps.at(-1)?.push(page);
    for (const { id } of page.rows) seen.add(id);
  }
  const whole = dumps.findLast((dump) => dump.some(({ more }) => !more));
  if (!whole) throw new InputError('the F1 dump is cut off at "--more--"; press F1 again and paste that page too');
  return whole.flatMap(({ rows }) => rows);
}

function fromSums(lines: readonly string[]): Dump {
  const rows = lines.map((line) => SUMS_ROW.exec(line));
  return byGroup((group) => {
    const row = rows.find((match) => match?.[1] === group);
    if (!row) throw new InputError(`the F1 dump is cut off before the sum of the ${group} group`);
    return { processes: Number(row[2]), budget: Number(row[3]), ticks: Number(row[4]) };
  });
}

/** The groups' summed times in the latest dump, or undefined if the text has no dump. */
export function readF1Dump(allLines: readonly string[]): Dump | undefined {
  const lines = allLines.map((line) => (line.length > LONGEST_LINE ? '' : line));
  const sumsAt = lines.findLastIndex((line) => SUMS_HEADER.test(line));
  const headerAt = lines.findLastIndex((line) => HEADER.test(line));
  if (sumsAt > headerAt) return fromSums(lines.slice(sumsAt));
  if (headerAt < 0) return undefined;

  const pages = readPages(lines);
  if (pages.length === 0) throw new InputError('the F1 dump has a heading but no rows');
  const rows = latestWholeDump(pages);
  return byGroup((group) => {
    const members = rows.filter((row) => row.group === group);
    return { processes: members.length, ticks: sum(members.map(({ ticks }) => ticks)), budget: null };
  });
}
