// What a source tree says about its system.
import { CALL_NUMBERS } from './calls.ts';
import type { Value } from './expression.ts';
import type { SourceTree } from './types.ts';
import { Workspace } from './workspace.ts';

export const CONFIGURATION = 'include/minix/config.h';
const SETTINGS_FILES = [CONFIGURATION, 'include/minix/const.h'];
export const INSPECTED_FILES = [CALL_NUMBERS, ...SETTINGS_FILES];

/** Somebody's own solution of the exercise has the first two as well, but not the third. */
const SCHEDULER_CALLS = ['SETPROCGROUP', 'SETSCHEDULE', 'GETSCHEDULE'];

export interface TreeFacts {
  /** Whether it has the scheduler patch. */
  readonly patched: boolean;
  /** The system calls' numbers by name. */
  readonly calls: Record<string, number>;
  /** NR_PROCS. */
  readonly processSlots: number | undefined;
  /** NR_RS_LINES. */
  readonly serialLines: number | undefined;
  /** Such as "2.0.3". */
  readonly version: string | undefined;
}

/** Reads only the INSPECTED_FILES. What they do not say is left undefined. */
export function inspectTree(tree: SourceTree): TreeFacts {
  const workspace = new Workspace(tree);
  const settings = SETTINGS_FILES.filter((path) => tree.has(path)).map((path) => workspace.parse(path));
  const number = (name: string): Value => settings.map((file) => file.constant(name)).find(Number.isInteger);
  const text = (name: string): string | undefined =>
    settings
      .flatMap(({ macros }) => macros)
      .find((macro) => macro.name.text === name)
      ?.value[0]?.text.replaceAll('"', '');

  const calls: Record<string, number> = {};
  const header = tree.has(CALL_NUMBERS) ? workspace.parse(CALL_NUMBERS) : undefined;
  for (const { name } of header?.macros ?? []) {
    const value = header?.constant(name.text);
    if (value !== undefined && name.text !== 'NCALLS') calls[name.text] = value;
  }
  return {
    patched: SCHEDULER_CALLS.every((name) => name in calls),
    calls,
    processSlots: number('NR_PROCS'),
    serialLines: number('NR_RS_LINES'),
    version: [text('OS_RELEASE'), text('OS_VERSION')].filter(Boolean).join('.') || undefined,
  };
}
