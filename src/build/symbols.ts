// The files that gdb needs for an image of Minnow.
import { join, resolve } from 'node:path';
import { packagePath, writeWhole } from '../host.ts';
import { PART_NAMES, type SystemParts } from './debug-area.ts';

export const GDB_SCRIPT = 'kernel.gdb';
export const SYMBOL_FILES = [...PART_NAMES.map((name) => `${name}.elf`), GDB_SCRIPT];

const quoted = (path: string): string => `"${resolve(path).replace(/["\\]/g, '\\$&')}"`;

/** Sources are named from where the build ran, from Minnow's folder or from the package's. The last is tried first. */
export const SOURCE_FOLDERS = [packagePath(), packagePath('images/minnow'), '.'];

/** gdb's commands to load an ELF file and find its sources. */
export function gdbScript(elf: string, moreFolders: readonly string[] = []): string {
  const folders = [...moreFolders, ...SOURCE_FOLDERS].map((path) => `directory ${quoted(path)}\n`);
  return `file ${quoted(elf)}\n${folders.join('')}`;
}

export function writeSymbols(parts: SystemParts, folder: string): void {
  for (const name of PART_NAMES) writeWhole(join(folder, `${name}.elf`), parts[name]);
  writeWhole(join(folder, GDB_SCRIPT), gdbScript(join(folder, 'kernel.elf')));
}
