// Makes a V2 file system from a list of entries. The same list always gives the same bytes.
import { encodeEntry } from './directory.ts';
import { FileSystem } from './file-system.ts';
import {
  BITS_PER_BLOCK,
  BLOCK_SIZE,
  ENTRY_SIZE,
  endOfInodes,
  LARGEST_FILE,
  SUPERBLOCK_FIELDS,
  TYPE,
  V2_MAGIC,
  viewOf,
  writeFields,
} from './layout.ts';
import { Volume } from './volume.ts';

export interface FileSystemShape {
  /** The size, in blocks of 1024 bytes. */
  readonly blocks: number;
  readonly inodes: number;
  /** The time of every file, in seconds since 1970. */
  readonly time: number;
  /** Room to leave behind the file system, which saves copying it to add something there. */
  readonly spareBytes?: number;
}

/** Modes default to 644 for a file, 755 for a directory and 666 for a device. A device is major * 256 + minor. */
export type DiskEntry = {
  readonly path: string;
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
} & (
  | { readonly bytes: Uint8Array }
  | { readonly directory: true }
  | { readonly device: number; readonly block?: boolean }
  | { readonly linkTo: string }
);

function format({ blocks, inodes, time, spareBytes = 0 }: FileSystemShape): Uint8Array {
  const bytes = new Uint8Array(blocks * BLOCK_SIZE + spareBytes);
  const maps = {
    inodes,
    inodeMapBlocks: Math.ceil((inodes + 1) / BITS_PER_BLOCK),
    zoneMapBlocks: Math.ceil(blocks / BITS_PER_BLOCK),
  };
  writeFields(viewOf(bytes), BLOCK_SIZE, SUPERBLOCK_FIELDS, {
    ...maps,
    firstDataZone: endOfInodes(maps),
    largestFile: LARGEST_FILE,
    magic: V2_MAGIC,
    zones: blocks,
  });
  // Bit 0 of each map is set. The bits past the end stay clear, as MINIX's fsck wants them.
  bytes[2 * BLOCK_SIZE] = 1;
  bytes[(2 + maps.inodeMapBlocks) * BLOCK_SIZE] = 1;

  const volume = new Volume(bytes, 'the new file system');
  const root = volume.allocateInode({ mode: TYPE.directory | 0o755, links: 2, atime: time, mtime: time, ctime: time });
  volume.write(root, 0, encodeEntry(root, '.'));
  volume.write(root, ENTRY_SIZE, encodeEntry(root, '..'));
  return bytes;
}

/** Entries are made in order, with their parents. A later file replaces an earlier one of the same path. */
export function makeFileSystem(shape: FileSystemShape, entries: readonly DiskEntry[]): Uint8Array {
  const bytes = format(shape);
  const files = new FileSystem(bytes, 'the new file system');
  for (const entry of entries) {
    const { path, mode, uid, gid } = entry;
    const attributes = { time: shape.time, mode, uid, gid };
    if (files.stat(path)?.kind === 'file') files.remove(path);
    if ('bytes' in entry) files.writeFile(path, entry.bytes, attributes);
    else if ('linkTo' in entry) files.link(entry.linkTo, path, shape.time);
    else if ('device' in entry) files.makeDevice(path, entry.block ? 'block' : 'character', entry.device, attributes);
    else files.makeDirectory(path, attributes);
  }
  return bytes;
}
