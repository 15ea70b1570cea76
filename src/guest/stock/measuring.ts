// Sets up a private copy of a stock disk so that it boots into a serial shell with our test programs at hand.

import { buildPrograms, type ProgramFile } from '../../build/programs.ts';
import { splitPath } from '../../disk/file-system.ts';
import { InputError } from '../../errors.ts';
import type { Machine } from '../../machine/machine.ts';
import { toBytes } from '../../patch/text.ts';
import type { GuestDisk } from '../guest-disk.ts';
import { bootLimit, reachLogin } from '../login.ts';
import type { PreparedImage } from '../types.ts';
import { checkSlots, findScheduler, notRebuilt, serialSilent } from './diagnose.ts';
import { bootAutomatically } from './kernel-image.ts';

/** Not below /tmp, which a start-up script may empty. */
const FOLDER = 'minix-sched';
const SERIAL_SHELL = 'tty00 vt100 sh';
const SERIAL_DEVICE = 4 * 256 + 16;
/** How long after the console's prompt the serial line's may come. */
const SERIAL_SECONDS = 30;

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

/** Watches the screen meanwhile, because a question there would stop the start-up for good. */
async function promptsOnSerialLine(machine: Machine): Promise<boolean> {
  const prompted = (): boolean => machine.serial.transcript.endsWith('# ');
  const late = bootLimit(machine);
  try {
    await reachLogin(machine, () => prompted() || late());
  } catch (error) {
    if (!prompted()) throw error;
  }
  return machine.runUntil(prompted, SERIAL_SECONDS);
}

export async function addTestPrograms(original: GuestDisk, processes: number): Promise<PreparedImage> {
  const { name } = original;
  const { numbers, slots } = findScheduler(original);
  checkSlots(name, processes, slots);
  const disk = original.copy();
  const time = disk.newestTime();
  bootAutomatically(disk);
  startSerialShell(disk, time);
  const folder = install(disk, await buildPrograms({ numbers }), time);
  return {
    image: disk.image,
    programPrefix: `${folder}/`,
    toolPrefix: `${folder}/`,
    async serialShell(machine) {
      if (!(await promptsOnSerialLine(machine))) throw serialSilent(disk);
      const noScheduler = notRebuilt(name, 'the kernel that boots does not know the new system calls');
      return { terminal: machine.serial, folder, noScheduler };
    },
  };
}
