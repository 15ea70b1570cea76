// The time at which a guest starts. It follows from the disk alone, so runs repeat and `make` is never misled.
import { InputError } from '../errors.ts';
import { GuestDisk } from './guest-disk.ts';

/** For a disk without any sensible time. */
const EARLIEST = Date.UTC(1990, 0, 1) / 1000;
const HOUR = 3600;

/** A guest east of Greenwich takes the hardware clock for local time and would start that much too early. */
function timeZoneLead(disk: GuestDisk): number {
  const zone = /^[^#\n]*\bTZ=["']?[A-Za-z]+([-+]?\d\d?)(?::(\d\d))?([A-Za-z]?)/m.exec(
    disk.readText('/etc/profile')?.slice(0, 8192) ?? '',
  );
  if (!zone) return 0;
  const [, hoursWest, minutes = 0, summerName] = zone;
  return Math.max(0, -Number(hoursWest) * HOUR + Number(minutes) * 60 + (summerName ? HOUR : 0));
}

/** Just after the newest file on the disk. An image that cannot be read gets a fixed time. */
export function guestClock(image: Uint8Array): Date {
  try {
    const disk = new GuestDisk(image, 'the image');
    return new Date(1000 * (Math.max(EARLIEST, disk.newestTime() + 1) + timeZoneLead(disk)));
  } catch (error) {
    if (error instanceof InputError) return new Date(1000 * EARLIEST);
    throw error;
  }
}
