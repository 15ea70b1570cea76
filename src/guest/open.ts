// Opening a user's image: every check that needs no more than the image itself.

import { SECTOR_SIZE, SYSTEM_ALIGNMENT, SYSTEM_SECTORS_OFFSET, SYSTEM_START_OFFSET, viewOf } from '../disk/layout.ts';
import { InputError } from '../errors.ts';
import { GuestDisk } from './guest-disk.ts';
import { refuse8086 } from './stock/kernel-image.ts';

/** The size that the image must have if it is Minnow's, whose system area follows a bare file system. */
function minnowSize({ root }: GuestDisk): number | undefined {
  if (!root || root.region.partition !== undefined) return undefined;
  const bootSector = viewOf(root.region.bytes);
  const start = bootSector.getUint32(SYSTEM_START_OFFSET, true) * SECTOR_SIZE;
  const length = bootSector.getUint16(SYSTEM_SECTORS_OFFSET, true) * SECTOR_SIZE;
  const gap = start - root.files.size;
  return length > 0 && gap >= 0 && gap < SYSTEM_ALIGNMENT ? start + length : undefined;
}

export function isMinnow(disk: GuestDisk): boolean {
  return minnowSize(disk) !== undefined;
}

/**
 * Opens a raw image for reading and changing in place, or refuses it with the cause and the cure.
 * `name` is the image as the user knows it.
 */
export function openDisk(image: Uint8Array, name = 'the image'): GuestDisk {
  const disk = new GuestDisk(image, name);
  if (image.length < (minnowSize(disk) ?? 0)) {
    throw new InputError(`${name} is cut off: part of its kernel is missing. Copy or build the image again`);
  }
  refuse8086(disk);
  return disk;
}
