// Opening a user's image and recognising its system: every check that needs no more than the image itself.
import { GuestDisk } from './guest-disk.ts';
import { minnowOn } from './minnow/system.ts';
import { stockOn } from './stock/system.ts';
import type { GuestSystem } from './types.ts';

export function systemOn(disk: GuestDisk): GuestSystem {
  return minnowOn(disk) ?? stockOn(disk);
}

/**
 * Opens a raw image for reading and changing in place, or refuses it with the cause and the cure.
 * `name` is the image as the user knows it.
 */
export function openDisk(image: Uint8Array, name = 'the image'): GuestDisk {
  const disk = new GuestDisk(image, name);
  systemOn(disk);
  return disk;
}

export function openSystem(image: Uint8Array, name = 'the image'): GuestSystem {
  return systemOn(new GuestDisk(image, name));
}
