// Numbers for new system calls and task calls, and keeping the servers' call tables in step with them.
import { type Block, type CFile, type Macro, PlaceError } from './c-file.ts';
import { afterDirective, setMacro } from './file-level.ts';
import { insertAt } from './positions.ts';
import { hasDesignators, nextIndex } from './tables.ts';
import type { Line } from './text.ts';
import type { Workspace } from './workspace.ts';

export const CALL_NUMBERS = 'include/minix/callnr.h';
export const TASK_NUMBERS = 'include/minix/com.h';
const TABLE_FILES = ['src/mm/table.c', 'src/fs/table.c'];
export const TABLE_NAMES = ['call_vec', 'call_vector'];

export function concernsCalls(path: string): boolean {
  return path === CALL_NUMBERS || TABLE_FILES.includes(path);
}

export function isCallTable(path: string, table: Block): boolean {
  return TABLE_FILES.includes(path) && TABLE_NAMES.includes(table.name.text);
}

function callCount(header: CFile): number {
  const { name } = header.macro(['NCALLS']);
  const count = header.constant(name.text);
  if (count === undefined) throw new PlaceError(`NCALLS (${header.where(name.start)}) is not a plain number`);
  return count;
}

function refuseDefined(header: CFile, name: string): void {
  const macro = header.macros.find((candidate) => candidate.name.text === name);
  if (macro) {
    throw new PlaceError(`${name} is already defined at ${header.where(macro.name.start)}; rename one of the two`);
  }
}

/** The highest of the `SYS_` numbers, or of those that carry on from it under other names. */
function lastTaskCall(header: CFile): { macro: Macro; number: number } {
  let last: { macro: Macro; number: number } | undefined;
  let previous: Macro | undefined;
  for (const macro of header.macros.slice(header.macros.indexOf(header.macro(['SYSTASK'])))) {
    const number = header.constant(macro.name.text) ?? -1;
    const carriesOn = last !== undefined && last.macro === previous && number === last.number + 1;
    if (carriesOn || (macro.name.text.startsWith('SYS_') && number > (last?.number ?? -1))) last = { macro, number };
    previous = macro;
  }
  if (!last) throw new PlaceError('there are no SYS_ numbers after SYSTASK');
  return last;
}

export class Calls {
  readonly numbers: Record<string, number> = {};
  readonly #workspace: Workspace;
  /** NCALLS before the first new call or table entry. */
  #firstNumber: number | undefined;
  readonly #extendedTables = new Set<string>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** `comment` is the line that the new #define ends with and is blamed on. */
  addSystemCall(name: string, comment: Line): number {
    this.#begin();
    const header = this.#workspace.parse(CALL_NUMBERS);
    refuseDefined(header, name);
    const count = header.macro(['NCALLS']);
    const number = callCount(header);
    const taken = header.macros.find((macro) => macro !== count && header.constant(macro.name.text) === number);
    if (taken) {
      const owner = `${taken.name.text} (${header.where(taken.name.start)})`;
      throw new PlaceError(`NCALLS is ${number}, but ${owner} has that number; NCALLS must be above every call`);
    }
    this.#define(CALL_NUMBERS, header.macros.at(-1) ?? count, name, number, comment);
    this.#workspace.edit(CALL_NUMBERS, [setMacro(count, String(number + 1))]);
    return number;
  }

  addTaskCall(name: string, comment: Line): number {
    const header = this.#workspace.parse(TASK_NUMBERS);
    refuseDefined(header, name);
    const { macro, number } = lastTaskCall(header);
    this.#define(TASK_NUMBERS, macro, name, number + 1, comment);
    return number + 1;
  }

  /** The lines to append to a call table so that the first lands on the first new number. */
  tableEntries(path: string, table: Block, lines: readonly Line[]): readonly Line[] {
    this.#begin();
    const needsIndex = !this.#extendedTables.has(path) && hasDesignators(this.#workspace.parse(path), table);
    this.#extendedTables.add(path);
    return needsIndex && lines[0] ? [{ ...lines[0], text: `\t[${this.#firstNumber}] =` }, ...lines] : lines;
  }

  /** After the last patch, each new number must have got its entry in each table. */
  finish(): void {
    if (this.#firstNumber === undefined) return;
    this.#checkTables(
      'each "@@ add system call" needs one entry appended to the tables of both MM and FS (no_sys in one of them)',
    );
  }

  #begin(): void {
    if (this.#firstNumber !== undefined) return;
    this.#checkTables('make them agree first, or new calls would reach the wrong handlers');
    this.#firstNumber = callCount(this.#workspace.parse(CALL_NUMBERS));
  }

  #checkTables(cure: string): void {
    const header = this.#workspace.parse(CALL_NUMBERS);
    const count = callCount(header);
    for (const path of TABLE_FILES.filter((candidate) => this.#workspace.has(candidate))) {
      const file = this.#workspace.parse(path);
      const table = file.block('table', TABLE_NAMES);
      // A table with designators may have gaps and any order, so its last entry says nothing until we add one.
      if (hasDesignators(file, table) && !this.#extendedTables.has(path)) continue;
      const length = nextIndex(file, table, (name) => header.constant(name));
      if (length !== count) {
        throw new PlaceError(`${table.name.text} in ${path} has ${length} entries, but NCALLS is ${count}; ${cure}`);
      }
    }
  }

  #define(path: string, previous: Macro, name: string, number: number, comment: Line): void {
    const header = this.#workspace.parse(path);
    const define = header.text.slice(previous.directive.start, previous.name.start);
    const text = `${define}${name}\t${number}\t${comment.text}`.trimEnd();
    this.#workspace.edit(path, [insertAt(afterDirective(header, previous.directive), [{ ...comment, text }])]);
    this.numbers[name] = number;
  }
}
