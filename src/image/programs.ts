// Users' own programs, scripts and data files: their names in the guest, and their place where root's commands start.
import { basename } from 'node:path';
import { programFiles } from '../build/student-source.ts';
import { hasSignature } from '../disk/foreign-formats.ts';
import { InputError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { systemOn } from '../guest/open.ts';
import { addFile, guestName } from '../guest/transfer.ts';
import { toBytes } from '../patch/text.ts';
import { isScript, namesIn, scriptText, withoutCompiler } from './scripts.ts';
import { findFiles, hostFile, neighbour, type UserFile } from './user-files.ts';

/** Stock's root starts in /, beside the monitor and the kernel. */
const NEEDED_TO_BOOT = ['/boot', '/minix'];
const C_FILE = /(?<=.)\.c$/is;
/** Linux, Windows and macOS. */
const HOST_PROGRAMS = ['\x7fELF', 'MZ\x90\0', '\xcf\xfa\xed\xfe'];

/** A file to put in root's home. */
export interface Program {
  readonly file: UserFile;
  /** Its name before that was cut to fit. */
  readonly fullName: string;
  /** Undefined for a C file that is still to be compiled. */
  readonly contents?: Uint8Array;
  readonly executable: boolean;
}

const compiled = (file: UserFile, fullName: string): Program => ({ file, fullName, executable: true });

/** A C file and the headers beside it, for a script that runs the guest's compiler. */
function asSources(file: UserFile): Program[] {
  return [...programFiles(file.path, file.beside)].map(([fullName, text]) => ({
    file: neighbour(file, fullName) ?? file,
    fullName,
    contents: new TextEncoder().encode(text.endsWith('\n') ? text : `${text}\n`),
    executable: false,
  }));
}

/** The script, and then what it starts or compiles from its own folder. `seen` has the scripts that are in hand. */
function withCompanions(file: UserFile, guest: Guest, seen: Set<string>): Program[] {
  seen.add(file.path);
  const whole = scriptText(file, guest.has);
  const { text, compiled: made } = withoutCompiler(whole);
  const names = namesIn(whole);
  const companion = (name: string): Program[] => {
    const named = neighbour(file, name);
    if (C_FILE.test(name)) return named && guest.hasCompiler ? asSources(named) : [];
    if (made.has(name) || (guest.hasCompiler && names.includes(`${name}.c`))) return [];
    const source = neighbour(file, `${name}.c`);
    if (source) return [compiled(source, name)];
    return named && isScript(named) && !seen.has(named.path) ? withCompanions(named, guest, seen) : [];
  };
  const ahead = [...(guest.hasCompiler ? [] : made)].flatMap(([name, from]) => {
    const source = neighbour(file, from);
    if (!source) throw new InputError(`${file.path} compiles ${from}, which is not in its folder`);
    return compiled(source, name);
  });
  const contents = toBytes(guest.hasCompiler ? whole : text);
  return [{ file, fullName: basename(file.path), contents, executable: true }, ...ahead, ...names.flatMap(companion)];
}

interface Guest {
  readonly hasCompiler: boolean;
  has(path: string): boolean;
}

function programsFrom(file: UserFile, guest: Guest): Program[] {
  const fullName = basename(file.path);
  if (C_FILE.test(fullName)) return [compiled(file, fullName.replace(C_FILE, ''))];
  if (HOST_PROGRAMS.some((signature) => hasSignature(file.bytes, signature))) {
    throw new InputError(`${file.path} was compiled for another system, and cannot run in the guest; name its C file`);
  }
  if (/\.(cpp|cc|cxx)$/i.test(fullName)) throw new InputError(`${file.path} is C++, and the guest has only C`);
  if (isScript(file)) return withCompanions(file, guest, new Set());
  return [{ file, fullName, contents: file.bytes, executable: false }];
}

/** Each file by its name in the guest. It refuses what it can before any long work. */
export function nameThePrograms(disk: GuestDisk, paths: readonly string[], solution?: string): Map<string, Program> {
  const guest = { hasCompiler: systemOn(disk).selfHosting, has: (path: string) => disk.stat(path)?.kind === 'file' };
  const found = findFiles([...new Set(paths)], solution).map((file) => programsFrom(file, guest));
  const named = found.flatMap((all) => all.slice(0, 1));
  const programs = new Map<string, Program>();
  for (const program of [...named, ...found.flatMap((all) => all.slice(1))]) {
    const { path } = program.file;
    const name = program.fullName.split('/').map(guestName).join('/');
    const rival = programs.get(name);
    // What the user has named takes the place of what a script would bring along.
    if (rival?.file.path === path || (rival?.fullName === program.fullName && !named.includes(program))) continue;
    if (rival) throw new InputError(`${rival.file.path} and ${path} would both be ./${name} in the guest; rename one`);
    const place = `${disk.home.replace(/\/$/, '')}/${name}`;
    if ((disk.stat(place)?.kind ?? 'file') !== 'file' || NEEDED_TO_BOOT.includes(place)) {
      throw new InputError(`${path} would be ${place} in the guest, which the system needs; rename it`);
    }
    programs.set(name, program);
  }
  return programs;
}

/** Every file that a program on the host may bring into a guest, as names and texts. A change in any shows here. */
export function contentsOfProgram(path: string): [name: string, text: string][] {
  const all = [true, false].flatMap((hasCompiler) => programsFrom(hostFile(path), { hasCompiler, has: () => true }));
  const entries = all.flatMap(({ file, fullName, contents }): [string, string][] =>
    contents ? [[fullName, Buffer.from(contents).toString('latin1')]] : [...programFiles(file.path, file.beside)],
  );
  return [...new Map(entries)];
}

/** `compile` gives the executable files in the order of the C files. */
export async function addPrograms(
  disk: GuestDisk,
  programs: ReadonlyMap<string, Program>,
  compile: (paths: string[], files: UserFile[]) => Promise<Uint8Array[]>,
  onNote?: (text: string) => void,
): Promise<void> {
  const files = [...new Set([...programs.values()].filter(({ contents }) => !contents).map(({ file }) => file))];
  const paths = files.map(({ path }) => path);
  const executables = files.length > 0 ? await compile(paths, files) : [];
  for (const [name, { file, fullName, contents, executable }] of programs) {
    if (name !== fullName) onNote?.(`${file.path} is ./${name} in the guest, where a name has at most 14 bytes`);
    addFile(disk, name, contents ?? executables[files.indexOf(file)] ?? new Uint8Array(), { executable });
  }
}
