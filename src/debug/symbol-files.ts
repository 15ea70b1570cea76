// Writes what gdb needs to know of one part of a system: its symbols, and where the sources are.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type PartName, readDebugArea } from '../build/debug-area.ts';
import { gdbScript, SOURCE_FOLDERS } from '../build/symbols.ts';
import { InputError } from '../errors.ts';
import { readOrigins } from '../guest/failures/stock/origins.ts';
import { readProgram } from '../guest/failures/stock/program.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { systemOn } from '../guest/open.ts';
import { installedKernel } from '../guest/stock/kernel-image.ts';
import { writeWhole } from '../host.ts';
import type { CodeAddresses } from './debuggee.ts';
import { CODE_SHIFT, type Locate, stockElf } from './stock-elf.ts';

/** Installing a program may change its first bytes, which hold settings for the boot monitor. */
const SKIPPED_BYTES = 16;

export interface SymbolFiles {
  /** gdb's commands that load them. */
  readonly script: string;
  readonly code: CodeAddresses;
  readonly hasLines: boolean;
  readonly hasPanic: boolean;
}

function stockFiles(disk: GuestDisk, part: PartName, folder: string, elf: string): SymbolFiles {
  const program = readProgram(disk, part);
  const booted = installedKernel(disk);
  const isBooted =
    program &&
    (!booted || Buffer.from(disk.readFile(booted.path)).includes(Buffer.from(program.text.subarray(SKIPPED_BYTES))));
  if (!isBooted) {
    throw new InputError(
      `${disk.name} has no /usr/src/${part}/${part} that fits the kernel it boots, and only that file has the ` +
        "functions' names. Add --rebuild with the command line that builds and installs the kernel",
    );
  }
  const originOf = readOrigins(disk);
  const isOnHost = new Map<string, boolean>();
  const locate: Locate = (source, line) => {
    const origin = originOf(source, line);
    const { file } = origin;
    if (!isOnHost.has(file))
      isOnHost.set(file, file !== source && SOURCE_FOLDERS.some((at) => existsSync(resolve(at, file))));
    return isOnHost.get(file) ? origin : { file: source.slice(1), line };
  };
  const described = program.units.filter(({ stabs, source }) => stabs.length > 0 && disk.stat(source));
  for (const { source } of described) writeWhole(join(folder, source), disk.readFile(source));
  writeWhole(elf, stockElf(program, locate));
  return {
    script: gdbScript(elf, [folder]),
    code: { shift: CODE_SHIFT, from: program.start, until: program.start + program.text.length },
    hasLines: described.length > 0,
    hasPanic: program.routines.some(({ name }) => name === 'panic'),
  };
}

export function writeSymbolFiles(disk: GuestDisk, part: PartName, folder: string): SymbolFiles {
  const elf = join(folder, `${part}.elf`);
  if (systemOn(disk).selfHosting) return stockFiles(disk, part, folder, elf);
  const parts = readDebugArea(disk.image);
  if (!parts) throw new InputError(`${disk.name} is a Minnow without debugging information; build it again`);
  writeWhole(elf, parts[part]);
  return { script: gdbScript(elf), code: { shift: 0, from: 0, until: 0 }, hasLines: true, hasPanic: true };
}
