// The files that gdb needs for an image of Minnow.
import { join, resolve } from 'node:path';
import { packagePath, writeWhole } from '../host.ts';
import { PART_NAMES, type SystemParts } from './debug-area.ts';

export const GDB_SCRIPT = 'kernel.gdb';
export const SYMBOL_FILES = [...PART_NAMES.map((name) => `${name}.elf`), GDB_SCRIPT];

const quoted = (path: string): string => `"${resolve(path).replace(/["\\]/g, '\\$&')}"`;

export function writeSymbols(parts: SystemParts, folder: string): void {
  for (const name of PART_NAMES) writeWhole(join(folder, `${name}.elf`), parts[name]);
  // Sources are named from where the build ran, from Minnow's folder or from the package's. The last is tried first.
  const sources = [packagePath(), packagePath('images/minnow'), '.'].map((path) => `directory ${quoted(path)}\n`);
  writeWhole(join(folder, GDB_SCRIPT), `file ${quoted(join(folder, 'kernel.elf'))}\n${sources.join('')}`);
}
