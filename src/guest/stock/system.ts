// Stock MINIX 2.0.x: a boot monitor, a login on the screen, and its own sources and compiler.
import type { GuestDisk } from '../guest-disk.ts';
import { bootLimit, logIn } from '../login.ts';
import type { GuestSystem } from '../types.ts';
import { refuse8086, refuseFloppy } from './kernel-image.ts';
import { addTestPrograms } from './measuring.ts';
import { readSources } from './sources.ts';

export function stockOn(disk: GuestDisk): GuestSystem {
  refuse8086(disk);
  return {
    selfHosting: true,
    interruptKey: 'Delete',
    checkBootable: () => refuseFloppy(disk),
    sources: () => readSources(disk),
    // The kernel may have no serial line.
    async rootShell(machine, { password, patience } = {}) {
      await logIn(machine, password, bootLimit(machine, patience));
      return machine.console;
    },
    async prepareForMeasuring(processes) {
      refuseFloppy(disk);
      return addTestPrograms(disk, processes);
    },
  };
}
