// Sets up a private copy of an image so that it boots into a serial shell with our test programs at hand.
import { buildPrograms, type ProgramFile } from '../build/programs.ts';
import { splitPath } from '../disk/file-system.ts';
import { InputError } from '../errors.ts';
import { toBytes } from '../patch/text.ts';
import type { GuestDisk } from './guest-disk.ts';
import { isMinnow, openDisk } from './open.ts';
import { checkSlots, findScheduler, notRebuilt, serialSilent } from './stock/diagnose.ts';
import { bootAutomatically } from './stock/kernel-image.ts';

/** Not below /tmp, which a start-up script may empty. */
const FOLDER = 'minix-sched';
const SERIAL_SHELL = 'tty00 vt100 sh';
const SERIAL_DEVICE = 4 * 256 + 16;

export interface PrepareOptions {
  /** How many test processes will run at once. */
  readonly processes: number;
  /** The image as the user knows it. */
  readonly name?: string;
}

/** What to tell the user when the running guest shows what the disk could not. */
export interface Diagnoses {
  /** A scheduler call answers ENOSYS. */
  readonly notRebuilt: InputError;
  /** The guest has booted, but no prompt comes on the serial line. */
  readonly serialSilent: InputError;
}

export type PreparedImage = {
  readonly image: Uint8Array;
  /** The guest directory with int1, cal1, io1 and so on. On stock, schedstat and the other tools are there too. */
  readonly folder: string;
} & ({ readonly kind: 'minnow' } | { readonly kind: 'stock'; readonly diagnoses: Diagnoses });

/** Init knows a terminal by the position of its line, so the line is replaced where it stands. */
function startSerialShell(disk: GuestDisk, time: number): void {
  const table = disk.readText('/etc/ttytab');
  if (table === undefined) throw new InputError(`${disk.name} has no /etc/ttytab, so it is not an installed MINIX 2`);
  const line = /^[ \t]*tty00(?!\S)[^\n]*/m;
  const changed = line.test(table) ? table.replace(line, SERIAL_SHELL) : `${table.trimEnd()}\n${SERIAL_SHELL}\n`;
  disk.writeFile('/etc/ttytab', toBytes(changed), { time });
  if (!disk.stat('/dev/tty00')) disk.root?.files.makeDevice('/dev/tty00', 'character', SERIAL_DEVICE, { time });
}

/** Root is often nearly full, and the `disk` load needs room as well, so the emptiest file system gets them. */
function install(disk: GuestDisk, programs: readonly ProgramFile[], time: number): string {
  const [roomiest] = disk.mounts
    .filter(({ files }) => files.freeInodes > programs.length)
    .sort((a, b) => b.files.freeBytes - a.files.freeBytes);
  const folder = `/${splitPath(`${roomiest?.point ?? ''}/${FOLDER}`).join('/')}`;
  const [files, inside] = disk.locate(folder);
  for (const { name, bytes, aliases } of programs) {
    for (const old of [name, ...aliases]) if (files.stat(`${inside}/${old}`)) files.remove(`${inside}/${old}`);
    files.writeFile(`${inside}/${name}`, bytes, { time, mode: 0o755 });
    for (const alias of aliases) files.link(`${inside}/${name}`, `${inside}/${alias}`, time);
  }
  return folder;
}

/** Minnow comes back as it is. `original` is never changed. Refuses an image that shows it cannot be measured. */
export async function prepareForMeasuring(
  original: Uint8Array,
  { processes, name = 'the image' }: PrepareOptions,
): Promise<PreparedImage> {
  const unchanged = openDisk(original, name);
  if (isMinnow(unchanged)) return { kind: 'minnow', image: original, folder: unchanged.home };

  const { numbers, slots } = findScheduler(unchanged);
  checkSlots(name, processes, slots);
  const image = new Uint8Array(original);
  const disk = openDisk(image, name);
  const time = disk.newestTime();
  bootAutomatically(disk);
  startSerialShell(disk, time);
  const folder = install(disk, await buildPrograms({ numbers }), time);
  const diagnoses = {
    notRebuilt: notRebuilt(name, 'the kernel that boots does not know the new system calls'),
    serialSilent: serialSilent(disk),
  };
  return { kind: 'stock', image, folder, diagnoses };
}
