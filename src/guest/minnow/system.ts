// Minnow: built on the host, with our test programs on its disk and a root shell on both terminals.
import {
  SECTOR_SIZE,
  SYSTEM_ALIGNMENT,
  SYSTEM_SECTORS_OFFSET,
  SYSTEM_START_OFFSET,
  viewOf,
} from '../../disk/layout.ts';
import { sparseCopy } from '../../disk/sparse.ts';
import { InputError } from '../../errors.ts';
import type { GuestDisk } from '../guest-disk.ts';
import { GuestShell } from '../guest-shell.ts';
import type { GuestSystem } from '../types.ts';

/** The size that the image must have if it is Minnow's, whose system area follows a bare file system. */
function sizeWithSystemArea({ root }: GuestDisk): number | undefined {
  if (!root || root.region.partition !== undefined) return undefined;
  const bootSector = viewOf(root.region.bytes);
  const start = bootSector.getUint32(SYSTEM_START_OFFSET, true) * SECTOR_SIZE;
  const length = bootSector.getUint16(SYSTEM_SECTORS_OFFSET, true) * SECTOR_SIZE;
  const gap = start - root.files.size;
  return length > 0 && gap >= 0 && gap < SYSTEM_ALIGNMENT ? start + length : undefined;
}

/** Undefined if the disk is not Minnow's. */
export function minnowOn(disk: GuestDisk): GuestSystem | undefined {
  const { image, name } = disk;
  const size = sizeWithSystemArea(disk);
  if (size === undefined) return undefined;
  if (image.length < size) {
    throw new InputError(`${name} is cut off: part of its kernel is missing. Copy or build the image again`);
  }
  return {
    selfHosting: false,
    interruptKey: '\x03',
    checkBootable: () => {},
    sources() {
      throw new InputError(`${name} is Minnow, which holds no sources; use "build --patch" for it`);
    },
    // A kernel's debugging output cannot disturb the serial line.
    async rootShell({ serial }) {
      await new GuestShell(serial).ready();
      return serial;
    },
    prepareForMeasuring: async () => ({
      image: sparseCopy(image),
      programPrefix: './',
      toolPrefix: '',
      serialShell: async ({ serial }) => ({ terminal: serial }),
    }),
  };
}
