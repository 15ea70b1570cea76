// What a stock disk says about its scheduler, and the plain words for each reason why it cannot be measured.

import { InputError } from '../../errors.ts';
import { CALL_NUMBERS } from '../../patch/calls.ts';
import { INSPECTED_FILES, inspectTree, type TreeFacts } from '../../patch/inspect.ts';
import type { GuestDisk } from '../guest-disk.ts';
import { installedKernel } from './kernel-image.ts';

/** The patch compiles this into MM, so that a kernel file speaks for itself. */
const STAMP = /minix-sched calls (\d+) (\d+) (\d+) slots ([ -~]*)/;
/** MM, FS, init, the console's login, the serial shell and schedstat. Daemons and further consoles take more. */
const SLOTS_ALWAYS_TAKEN = 6;

const REBUILD = 'Add --rebuild with the command line that builds and installs the kernel inside the guest';

export interface Scheduler {
  /** The system calls' numbers by name. */
  readonly numbers: Readonly<Record<string, number>>;
  /** NR_PROCS. */
  readonly slots: number | undefined;
}

export function notRebuilt(name: string, evidence: string): InputError {
  return new InputError(`${name} is patched, but its kernel is not rebuilt: ${evidence}. ${REBUILD}`);
}

export function checkSlots(name: string, processes: number, slots: number | undefined): void {
  if (slots === undefined || processes + SLOTS_ALWAYS_TAKEN <= slots) return;
  throw new InputError(
    `more processes than slots: ${processes} were asked for, but the kernel in ${name} has ${slots} (NR_PROCS), ` +
      `and the system itself takes ${SLOTS_ALWAYS_TAKEN} or more. ` +
      'Ask for fewer with --procs, or raise NR_PROCS in include/minix/config.h and rebuild the kernel',
  );
}

function inspectHeaders(disk: GuestDisk): TreeFacts {
  const present = INSPECTED_FILES.filter((path) => disk.stat(`/usr/${path}`)?.kind === 'file');
  return inspectTree(new Map(present.map((path) => [path, disk.readFile(`/usr/${path}`)])));
}

function readStamp(disk: GuestDisk): Scheduler | undefined {
  const kernel = installedKernel(disk);
  const [, group, set, get, slots] = STAMP.exec((kernel && disk.readText(kernel.path)) ?? '') ?? [];
  if (!group) return undefined;
  const numbers = { SETPROCGROUP: Number(group), SETSCHEDULE: Number(set), GETSCHEDULE: Number(get) };
  // NR_PROCS is quoted as it was written. If it is an expression, only the running guest can tell.
  return { numbers, slots: Number(slots?.replace(/[()]/g, '')) || undefined };
}

export function hasScheduler(disk: GuestDisk): boolean {
  return readStamp(disk) !== undefined;
}

/** The installed kernel's own word counts most. Without it, the headers tell, unless they are newer than the kernel. */
export function findScheduler(disk: GuestDisk): Scheduler {
  const kernel = installedKernel(disk);
  const stamped = readStamp(disk);
  if (stamped) return stamped;

  const header = disk.stat(`/usr/${CALL_NUMBERS}`);
  if (!header) {
    throw new InputError(
      `${disk.name} has neither a kernel with the group scheduler nor the sources for one (no /usr/${CALL_NUMBERS}). ` +
        'Use an image with the sources installed, and add --rebuild',
    );
  }
  const { patched, calls, processSlots } = inspectHeaders(disk);
  if (!patched) {
    throw new InputError(
      `the sources in ${disk.name} are not patched with our 5:2:1 scheduler, which is what boot measures. ` +
        'For a scheduler of your own, use "npx minix-sched judge". ' +
        'To add our patch, give --rebuild without --solution or --no-groups',
    );
  }
  if (kernel && kernel.time < header.mtime) throw notRebuilt(disk.name, `${kernel.path} is older than the patch`);
  return { numbers: calls, slots: processSlots };
}

/** For a guest that has booted, and never shows a prompt on its serial line. */
export function serialSilent(disk: GuestDisk): InputError {
  if (inspectHeaders(disk).serialLines !== 0) {
    return notRebuilt(disk.name, 'the kernel that boots has no serial line, though the sources turn one on');
  }
  return new InputError(
    `the kernel in ${disk.name} has no serial line. Set NR_RS_LINES to 1 in include/minix/config.h. ${REBUILD}`,
  );
}
