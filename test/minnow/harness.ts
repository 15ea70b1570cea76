// Boots Minnow once for a test file, and turns the cases of C programs in guest/ into vitest results.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { afterAll, describe, test } from 'vitest';
import { compileProgram, compileStudentProgram } from '../../src/build/compile-program.ts';
import type { DiskEntry } from '../../src/disk/mkfs.ts';
import { type CommandResult, GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage, type ImageOptions } from '../../src/image/minnow-image.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { Observer } from '../../src/observe/observer.ts';

export interface GuestOptions extends Omit<ImageOptions, 'files'> {
  /** Test programs: `fs/open` is guest/fs/open.c, installed as /tests/open. */
  readonly programs?: readonly string[];
  readonly files?: readonly DiskEntry[] | (() => Promise<DiskEntry[]>);
  /** The time limit for each case or command, in the guest's seconds. */
  readonly seconds?: number;
  readonly observed?: boolean;
}

interface Booted {
  readonly machine: Machine;
  readonly shell: GuestShell;
  readonly observer: Observer | undefined;
}

export const guestSource = (name: string): string => packagePath(`test/minnow/guest/${name}.c`);

export function caseNames(program: string): string[] {
  const source = readFileSync(guestSource(program), 'utf8');
  const names = [...source.matchAll(/^TEST\((\w+)\)/gm)].map((match) => match[1] as string);
  if (names.length === 0) throw new Error(`${program}.c has no TEST`);
  return names;
}

async function testProgram(program: string): Promise<DiskEntry> {
  const source = guestSource(program);
  // A student's program is one file, so one that needs the hosted library includes the checks.
  const isHosted = readFileSync(source, 'utf8').includes('#include "check.c"');
  const bytes = await (isHosted
    ? compileStudentProgram(source)
    : compileProgram([source, guestSource('check')], { flags: ['-Werror'] }));
  return { path: `/tests/${basename(program)}`, bytes, mode: 0o755 };
}

/** A guest that boots when first used, and afresh after a panic or a hang, so that one failure stays one. */
export class Guest {
  readonly #options: GuestOptions;
  #image: Promise<Uint8Array> | undefined;
  #booted: Promise<Booted> | undefined;

  constructor(options: GuestOptions = {}) {
    this.#options = options;
  }

  image(): Promise<Uint8Array> {
    const { programs = [], files = [] } = this.#options;
    this.#image ??= Promise.all([typeof files === 'function' ? files() : files, ...programs.map(testProgram)]).then(
      (entries) => buildImage({ ...this.#options, files: entries.flat() }),
    );
    return this.#image;
  }

  /** The machine, and the root shell on its serial line. */
  boot(): Promise<Booted> {
    this.#booted ??= this.image().then(async (disk) => {
      const machine = await startMachine({ disk });
      const observer = this.#options.observed ? new Observer(machine) : undefined;
      const shell = new GuestShell(machine.serial);
      await shell.ready();
      return { machine, shell, observer };
    });
    return this.#booted;
  }

  async run(command: string, seconds = this.#options.seconds ?? 30): Promise<CommandResult> {
    const { shell } = await this.boot();
    try {
      return await shell.run(command, { seconds });
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Rejects unless the case says that it reached its end, and nothing says that it failed. */
  async runCase(program: string, name: string): Promise<void> {
    const { output, status } = await this.run(`/tests/${basename(program)} ${name}`);
    if (status !== 0 || !output.includes(`PASS ${name}\n`) || output.includes('FAIL')) {
      throw new Error(`${program}: ${name} did not pass (status ${status})\n${output}`);
    }
  }

  /** Switches the machine off. The next use boots the untouched image. */
  async close(): Promise<void> {
    const booted = await this.#booted?.catch(() => undefined);
    this.#booted = undefined;
    booted?.machine.close();
  }
}

/** Declares one test for each TEST in the programs. Further tests in the file may use the same guest. */
export function guestSuite(options: GuestOptions = {}): Guest {
  const guest = new Guest(options);
  afterAll(() => guest.close());
  for (const program of options.programs ?? []) {
    describe(program, () => {
      for (const name of caseNames(program)) test(name.replaceAll('_', ' '), () => guest.runCase(program, name));
    });
  }
  return guest;
}
