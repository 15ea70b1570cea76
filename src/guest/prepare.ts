// The older form of `GuestSystem.prepareForMeasuring`, until its last callers have moved.
import { openDisk, systemOn } from './open.ts';
import { notRebuilt, serialSilent } from './stock/diagnose.ts';

export async function prepareForMeasuring(
  original: Uint8Array,
  { processes, name = 'the image' }: { processes: number; name?: string },
) {
  const disk = openDisk(original, name);
  const { image, toolPrefix } = await systemOn(disk).prepareForMeasuring(processes);
  if (!toolPrefix) return { kind: 'minnow', image, folder: disk.home } as const;
  const diagnoses = {
    notRebuilt: notRebuilt(name, 'the kernel that boots does not know the new system calls'),
    serialSilent: serialSilent(disk),
  };
  return { kind: 'stock', image, folder: toolPrefix.slice(0, -1), diagnoses } as const;
}
