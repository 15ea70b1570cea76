// Gives a stock kernel with our scheduler the test programs, so that ./int1 works there as it does on Minnow.
import type { GuestDisk } from '../guest/guest-disk.ts';
import { openDisk, systemOn } from '../guest/open.ts';
import { hasScheduler } from '../guest/stock/diagnose.ts';

export async function withTestPrograms(original: GuestDisk): Promise<Uint8Array> {
  const system = systemOn(original);
  if (!system.selfHosting || !hasScheduler(original)) return original.image;
  const { image, programPrefix } = await system.prepareForMeasuring(0);
  const disk = openDisk(image, original.name);
  const time = disk.newestTime();
  for (const name of disk.walk(programPrefix).keys()) {
    const path = `${disk.home.replace(/\/$/, '')}/${name}`;
    const script = new TextEncoder().encode(`#!/bin/sh\nexec ${programPrefix}${name} $*\n`);
    if (!disk.stat(path)) disk.writeFile(path, script, { time, mode: 0o755 });
  }
  return disk.image;
}
