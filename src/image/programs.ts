// Users' own programs: their names in the guest, and their place where root's commands start.
import { basename } from 'node:path';
import { InputError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { addFile, guestName } from '../guest/transfer.ts';
import { readInput } from '../host.ts';

/** Stock's root starts in /, beside the monitor and the kernel. */
const NEEDED_TO_BOOT = ['/boot', '/minix'];

/** The source of each program, by the program's name. It refuses what it can before any long work. */
export function nameThePrograms(disk: GuestDisk, paths: readonly string[]): Map<string, string> {
  const programs = new Map<string, string>();
  for (const path of new Set(paths)) {
    readInput(path);
    const stem = /^(.+)\.c$/is.exec(basename(path))?.[1];
    if (stem === undefined) throw new InputError(`--program takes a C file, whose name ends in .c, not ${path}`);
    const name = guestName(stem);
    const rival = programs.get(name);
    if (rival) throw new InputError(`${rival} and ${path} would both be ./${name} in the guest; rename one`);
    const place = `${disk.home.replace(/\/$/, '')}/${name}`;
    if ((disk.stat(place)?.kind ?? 'file') !== 'file' || NEEDED_TO_BOOT.includes(place)) {
      throw new InputError(`${path} would be ${place} in the guest, which the system needs; rename it`);
    }
    programs.set(name, path);
  }
  return programs;
}

/** `compile` gives the executable files in the order of the paths. */
export async function addPrograms(
  disk: GuestDisk,
  programs: ReadonlyMap<string, string>,
  compile: (paths: string[]) => Promise<Uint8Array[]>,
  onNote?: (text: string) => void,
): Promise<void> {
  if (programs.size === 0) return;
  const executables = await compile([...programs.values()]);
  for (const [index, [name, path]] of [...programs].entries()) {
    if (name !== basename(path).slice(0, -'.c'.length)) {
      onNote?.(`${path} is ./${name} in the guest, where a name has at most 14 bytes`);
    }
    addFile(disk, name, executables[index] ?? new Uint8Array(), { executable: true });
  }
}
