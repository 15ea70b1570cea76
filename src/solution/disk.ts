// The files on a disk that was handed in whole.
import type { Entry } from '../archive/entries.ts';
import { findFileSystems } from '../disk/partitions.ts';
import { GuestDisk } from '../guest/guest-disk.ts';

/** What the system itself has outside its sources. Everything else is where people keep their tests and notes. */
const SYSTEM = /^(dev|etc|bin|minix|boot|usr\/(bin|sbin|lib|man|mdec|adm|spool|run|etc|local\/(lib|man)))(\/|$)/;
const SOURCES = /^usr\/(src|include)\//;

export interface DiskFile extends Pick<Entry, 'name' | 'size'> {
  /** It lies beside the system's sources, where no build would see it. */
  readonly aside: boolean;
  read(): Uint8Array;
}

export function isDisk(bytes: Uint8Array): boolean {
  try {
    return findFileSystems(bytes, '').length > 0;
  } catch {
    // Only a disk with MINIX's partitions can be found to be cut off.
    return true;
  }
}

/** A disk without the system's sources, such as a floppy, is just a folder. */
export function filesOnDisk(image: Uint8Array, what: string): DiskFile[] {
  const disk = new GuestDisk(image, what);
  const files = disk.mounts.flatMap(({ point, files }) =>
    [...files.walk('/')].flatMap(([path, { kind, size }]) => {
      const name = `${point}/${path}`.replace(/^\/+/, '');
      // A file system hides what lies below its mount point.
      const isVisible = kind === 'file' && disk.locate(name)[0] === files;
      return isVisible && !SYSTEM.test(name) && !/(^|\/)\./.test(name) ? [{ name, size }] : [];
    }),
  );
  const hasSources = files.some(({ name }) => SOURCES.test(name));
  return files.map(({ name, size }) => ({
    name,
    size,
    aside: hasSources && !SOURCES.test(name),
    read: () => disk.readFile(name),
  }));
}
