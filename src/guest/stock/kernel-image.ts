// The kernels installed on a stock disk, and the settings with which its boot monitor picks one.

import { SECTOR_SIZE } from '../../disk/layout.ts';
import { InputError } from '../../errors.ts';
import { toBytes, toText } from '../../patch/text.ts';
import type { GuestDisk } from '../guest-disk.ts';

const CPU_8086 = 0x04;
/** The magic number, the flags, the CPU and the header's length. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: it matches a binary header
const AOUT_HEADER = /\x01\x03.([\x04\x10])[\x20\x30]/s;
const BOOT_AT_ONCE = 'main(){boot}';
const LARGEST_FLOPPY = 2880 * 1024;
const HARD_DISK_AS_ROOT = /^(rootdev|ramimagedev)\s*=\s*(\/dev\/)?(hd|sd|c\dd)\d/;

export function settingsSector(disk: GuestDisk): Uint8Array {
  if (!disk.root) throw new InputError(`${disk.name} has no root file system, so it cannot boot`);
  return disk.root.region.bytes.subarray(SECTOR_SIZE, 2 * SECTOR_SIZE);
}

function bootSettings(disk: GuestDisk): string[] {
  return toText(settingsSector(disk))
    .split(/[\n\0]/)
    .filter((line) => line.trim() !== '');
}

/** Makes the boot monitor start the system without waiting for a key. Its other settings stay. */
export function bootAutomatically(disk: GuestDisk): void {
  const kept = bootSettings(disk).filter((line) => !/^\s*main\s*\(\s*\)/.test(line));
  const text = `${[...kept, BOOT_AT_ONCE].join('\n')}\n`;
  // With no room for the line the monitor shows its menu, which the console driver answers.
  if (text.length <= SECTOR_SIZE) settingsSector(disk).set(toBytes(text.padEnd(SECTOR_SIZE, '\n')));
}

/** The kernel that boots: the file that the `image` setting or /minix names, or the newest in such a directory. */
export function installedKernel(disk: GuestDisk): { path: string; time: number } | undefined {
  if (!disk.root) return undefined;
  const setting = bootSettings(disk).findLast((line) => /^image\s*=/.test(line));
  const path = `/${setting?.replace(/^image\s*=\s*\/?/, '').replace(/[;\s]+$/, '') ?? 'minix'}`;
  const status = disk.stat(path);
  if (status?.kind !== 'directory') return status?.kind === 'file' ? { path, time: status.mtime } : undefined;
  return [...disk.walk(path)]
    .filter(([name, { kind }]) => kind === 'file' && !name.includes('/'))
    .map(([name, { mtime }]) => ({ path: `${path}/${name}`, time: mtime }))
    .sort((a, b) => b.time - a.time)[0];
}

/** Judges by the first a.out header in the kernel, or by the shell's where the kernel shows none. */
export function refuse8086(disk: GuestDisk): void {
  for (const path of [installedKernel(disk)?.path, '/bin/sh']) {
    if (!path || disk.stat(path)?.kind !== 'file') continue;
    const cpu = AOUT_HEADER.exec(toText(disk.readFile(path).subarray(0, SECTOR_SIZE)))?.[1]?.charCodeAt(0);
    if (cpu === undefined) continue;
    if (cpu !== CPU_8086) return;
    throw new InputError(
      `${disk.name} holds the 16-bit 8086 version of MINIX (see its ${path}). Use an image of the i386 version`,
    );
  }
}

/** A floppy's boot block and monitor expect a floppy drive, and only hang on a hard disk. */
export function refuseFloppy(disk: GuestDisk): void {
  if (disk.image.length > LARGEST_FLOPPY) return;
  if (disk.root && bootSettings(disk).some((line) => HARD_DISK_AS_ROOT.test(line))) return;
  throw new InputError(
    `${disk.name} is a floppy image (${Math.ceil(disk.image.length / 1024)} KB), and only a hard disk can be booted. ` +
      'Use the raw hard-disk image of an installed system',
  );
}
