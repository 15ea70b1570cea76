// The system's sources on an image: out as a tree for patching, and back with times that `make` notices.

import type { FileStatus } from '../../disk/file-system.ts';
import { InputError } from '../../errors.ts';
import type { SourceTree } from '../../patch/types.ts';
import { type GuestDisk, newestTime } from '../guest-disk.ts';
import { installedKernel } from './kernel-image.ts';

const FOLDERS = ['src', 'include'] as const;
const LINE_FEED = 10;
/** Many times a whole stock system. Holes and links let a small damaged image claim any size. */
const SIZE_LIMIT = 256 * 2 ** 20;

function sourceFiles(disk: GuestDisk): [path: string, status: FileStatus][] {
  return FOLDERS.flatMap((folder) => {
    if (disk.stat(`/usr/${folder}`)?.kind !== 'directory') {
      throw new InputError(
        `${disk.name} has no /usr/${folder}. Use an image on which the system's sources are installed`,
      );
    }
    return [...disk.walk(`/usr/${folder}`)]
      .filter(([, { kind }]) => kind === 'file')
      .map(([path, status]): [string, FileStatus] => [`${folder}/${path}`, status]);
  });
}

/** Every file below /usr/src and /usr/include. */
export function readSources(disk: GuestDisk): SourceTree {
  const files = sourceFiles(disk);
  if (files.reduce((sum, [, { size }]) => sum + size, 0) > SIZE_LIMIT) {
    throw new InputError(
      `the sources in ${disk.name} claim more than ${SIZE_LIMIT / 2 ** 20} MB. Check the disk with fsck inside the guest`,
    );
  }
  return new Map(files.map(([path]) => [path, disk.readFile(`/usr/${path}`)]));
}

/** Many editors leave it out, and the guest's compiler then loses the line that follows the header's #include. */
export function withLastLineEnd(path: string, contents: Uint8Array): Uint8Array {
  const isUnended = /\.[chs]$/.test(path) && contents.length > 0 && contents.at(-1) !== LINE_FEED;
  return isUnended ? Buffer.concat([contents, Uint8Array.of(LINE_FEED)]) : contents;
}

/**
 * Writes the files of `tree` that differ from the disk's, keeping their owners and modes, and returns their paths.
 * They are dated one second after the newest source, object or kernel: the earliest time that `make` notices, and so
 * the least likely to lie in the future of any emulator's clock.
 */
export function writeSources(disk: GuestDisk, tree: SourceTree): string[] {
  const times = sourceFiles(disk).map(([, { mtime }]) => mtime);
  const time = newestTime([...times, installedKernel(disk)?.time ?? 0]) + 1;
  const holds = (path: string, contents: Uint8Array): boolean =>
    disk.stat(`/usr/${path}`) !== undefined && Buffer.compare(disk.readFile(`/usr/${path}`), contents) === 0;
  const written: string[] = [];
  for (const [path, given] of tree) {
    const contents = withLastLineEnd(path, given);
    if (holds(path, given) || (contents !== given && holds(path, contents))) continue;
    disk.writeFile(`/usr/${path}`, contents, { time });
    written.push(path);
  }
  return written;
}
