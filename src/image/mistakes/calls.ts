// Slips in adding a system call: its number, NCALLS, the two tables and the system task must all agree.
// Most of them compile, and show only when the call is made.
import type { CompilerMessage, SourceLine } from '../../guest/stock/compiler-output.ts';
import { type Macro, PlaceError } from '../../patch/c-file.ts';
import { CALL_NUMBERS, concernsCalls, TABLE_NAMES, TASK_NUMBERS } from '../../patch/calls.ts';
import { entriesOf, hasDesignators, nextIndex } from '../../patch/tables.ts';
import type { Token } from '../../patch/tokens.ts';
import { Workspace } from '../../patch/workspace.ts';
import type { Written } from './written.ts';

/** Students keep other constants in callnr.h too. Smaller numbers than this are taken for such. */
const LOWEST_NEW_CALL = 64;

interface Table {
  readonly server: string;
  readonly path: string;
  readonly end: Token;
  readonly entries: readonly Token[];
}

interface Numbered {
  readonly macro: Macro;
  readonly name: string;
  readonly number: number;
  readonly isNew: boolean;
}

function numbersIn(written: Written, path: string): Numbered[] {
  const { original, tree } = written.sources;
  if (!tree.has(path)) return [];
  const header = written.parse(path);
  const old = original.has(path) ? new Workspace(original).parse(path).macros.map(({ name }) => name.text) : [];
  return header.macros.flatMap((macro) => {
    const name = macro.name.text;
    const number = header.constant(name);
    return number === undefined ? [] : [{ macro, name, number, isNew: !old.includes(name) }];
  });
}

/** Undefined for a table whose entries cannot be counted without compiling it. */
function tableOf(written: Written, server: string): Table | undefined {
  const path = `src/${server.toLowerCase()}/table.c`;
  const file = written.parse(path);
  try {
    const table = file.block('table', TABLE_NAMES);
    nextIndex(file, table, () => undefined);
    if (hasDesignators(file, table)) return undefined;
    return { server, path, end: file.token(table.close), entries: entriesOf(file, table) };
  } catch (error) {
    if (error instanceof PlaceError) return undefined;
    throw error;
  }
}

const tablesOf = (written: Written): Table[] => ['MM', 'FS'].flatMap((server) => tableOf(written, server) ?? []);

/** Tables that are shorter or longer than NCALLS says. */
export function tableSlips(written: Written): CompilerMessage[] {
  const count = numbersIn(written, CALL_NUMBERS).find(({ name }) => name === 'NCALLS');
  if (!count) return [];
  const tables = tablesOf(written);
  const sizes = ({ server, entries }: Table): string =>
    `NCALLS is ${count.number}, but ${server}'s table has ${entries.length} entries`;
  const long = tables.find(({ entries }) => entries.length > count.number);
  if (long) {
    const hint = `Raise NCALLS to ${long.entries.length}, and give the tables of MM and FS that many entries each.`;
    return [written.error(CALL_NUMBERS, count.macro.name, sizes(long), hint)];
  }
  return tables
    .filter(({ entries }) => entries.length < count.number)
    .map((table) => {
      const { server, path, end } = table;
      const entry = server === 'FS' ? '"no_sys," if MM handles the call' : 'the handler, or "no_sys," if FS has it';
      const hint = `${server}'s table needs an entry too, for each new call. Above this line, add ${entry}.`;
      return written.error(path, end, sizes(table), hint);
    });
}

function numberSlips(written: Written): CompilerMessage[] {
  const all = numbersIn(written, CALL_NUMBERS);
  const count = all.find(({ name }) => name === 'NCALLS')?.number ?? Number.NaN;
  const calls = all.filter(({ name, number }) => name !== 'NCALLS' && number >= LOWEST_NEW_CALL);
  const added = calls.filter(({ isNew }) => isNew);
  const tables = tablesOf(written);
  return added.flatMap(({ macro, name, number }) => {
    const slip = (text: string, hint: string): CompilerMessage[] => [
      written.error(CALL_NUMBERS, macro.name, `${name} is call ${number}, ${text}`, hint),
    ];
    const handler = `do_${name.toLowerCase()}`;
    for (const { server, entries } of tables) {
      const index = entries.findIndex(({ text }) => text.toLowerCase() === handler);
      if (index < 0 || entries[number]?.text.toLowerCase() === handler) continue;
      const where = `but ${entries[index]?.text} is entry ${index} of ${server}'s table`;
      return slip(where, "A call's number is the place of its handler in the table, counted from 0.");
    }
    const owner = calls.find((other) => other.number === number);
    // A name that is defined as another one is meant to share its number.
    if (owner && owner.macro !== macro && !macro.value.some(({ text }) => text === owner.name)) {
      return slip(`and so is ${owner.name}`, 'Give each call a number of its own.');
    }
    if (number >= count && number < count + added.length) {
      const hint = `Raise NCALLS to ${number + 1}, and give the call an entry in the tables of both MM and FS.`;
      return slip(`but only calls below NCALLS (${count}) are accepted`, hint);
    }
    if (tables.length < 2 || tables.some(({ entries }) => entries[number]?.text !== 'no_sys')) return [];
    return slip('but both tables have no_sys there', "Put the handler's name in the table of MM or FS.");
  });
}

/** A request that a server sends, and that the kernel never mentions. */
function unansweredTaskCalls(written: Written): CompilerMessage[] {
  if (!written.changed.includes(TASK_NUMBERS)) return [];
  const usesIn = (folder: string, name: string): SourceLine[] =>
    written.changed.filter((path) => path.startsWith(folder)).flatMap((path) => written.linesWith(path, name));
  return numbersIn(written, TASK_NUMBERS).flatMap(({ name, isNew }) => {
    if (!isNew || !name.startsWith('SYS_') || usesIn('src/kernel/', name).length > 0) return [];
    const [source] = usesIn('src/', name);
    const hint = `Add "case ${name}:" to the switch in sys_task, in src/kernel/system.c.`;
    return source ? [{ source, text: `the kernel does not answer ${name}`, hint, isWarning: true }] : [];
  });
}

/** The other SYS_ names that have the number of this one. */
export function sameTaskNumber(written: Written, number: number): Numbered[] {
  return numbersIn(written, TASK_NUMBERS).filter((call) => call.name.startsWith('SYS_') && call.number === number);
}

/** For sources that did build. */
export function callWarnings(written: Written): CompilerMessage[] {
  const tables = written.changed.some(concernsCalls) ? tableSlips(written) : undefined;
  const slips = [...(tables?.length === 0 ? numberSlips(written) : (tables ?? [])), ...unansweredTaskCalls(written)];
  return slips.map((slip) => ({ ...slip, text: `(warning) ${slip.text}`, isWarning: true }));
}
