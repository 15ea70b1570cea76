// The MINIX V2 file system as it lies on disk: boot block, superblock, inode map, zone map, inodes, data.

export const SECTOR_SIZE = 512;
export const BLOCK_SIZE = 1024;
export const BITS_PER_BLOCK = BLOCK_SIZE * 8;
export const INODE_SIZE = 64;
export const ENTRY_SIZE = 16;
export const ROOT_INODE = 1;
export const NAME_MAX = 14;
export const LINK_MAX = 127;
export const V2_MAGIC = 0x2468;

export const DIRECT_ZONES = 7;
export const ZONES_PER_BLOCK = BLOCK_SIZE / 4;
export const LARGEST_FILE = (DIRECT_ZONES + ZONES_PER_BLOCK + ZONES_PER_BLOCK ** 2) * BLOCK_SIZE;

export const TYPE_MASK = 0o170000;
export const PERMISSION_MASK = 0o7777;
export const TYPE = { file: 0o100000, directory: 0o040000, character: 0o020000, block: 0o060000 } as const;

/** A record's little-endian fields, each as its offset and its size in bytes. */
type Fields<Name extends string> = Readonly<Record<Name, readonly [offset: number, size: 2 | 4]>>;

export const SUPERBLOCK_FIELDS = {
  inodes: [0, 2],
  inodeMapBlocks: [4, 2],
  zoneMapBlocks: [6, 2],
  firstDataZone: [8, 2],
  logZoneSize: [10, 2],
  largestFile: [12, 4],
  magic: [16, 2],
  zones: [20, 4],
} as const;
export type Superblock = Record<keyof typeof SUPERBLOCK_FIELDS, number>;

export const INODE_FIELDS = {
  mode: [0, 2],
  links: [2, 2],
  uid: [4, 2],
  gid: [6, 2],
  size: [8, 4],
  atime: [12, 4],
  mtime: [16, 4],
  ctime: [20, 4],
} as const;
export type Inode = Record<keyof typeof INODE_FIELDS, number>;

/** Where an inode's ten zone numbers start. A device keeps its number in the first. */
export const INODE_ZONES_OFFSET = 24;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function readFields<Name extends string>(
  view: DataView,
  at: number,
  fields: Fields<Name>,
): Record<Name, number> {
  const values = {} as Record<Name, number>;
  for (const name in fields) {
    const [offset, size] = fields[name];
    values[name] = size === 2 ? view.getUint16(at + offset, true) : view.getUint32(at + offset, true);
  }
  return values;
}

export function writeFields<Name extends string>(
  view: DataView,
  at: number,
  fields: Fields<Name>,
  values: Partial<Record<Name, number>>,
): void {
  for (const name in fields) {
    const [offset, size] = fields[name];
    const value = values[name];
    if (value === undefined) continue;
    if (size === 2) view.setUint16(at + offset, value, true);
    else view.setUint32(at + offset, value, true);
  }
}

/** The block after the inode table, where data can start. */
export function endOfInodes(superblock: Pick<Superblock, 'inodes' | 'inodeMapBlocks' | 'zoneMapBlocks'>): number {
  const { inodes, inodeMapBlocks, zoneMapBlocks } = superblock;
  return 2 + inodeMapBlocks + zoneMapBlocks + Math.ceil((inodes * INODE_SIZE) / BLOCK_SIZE);
}

/** How many zones a file without holes takes, its indirect blocks included. */
export function zonesForSize(size: number): number {
  const data = Math.ceil(size / BLOCK_SIZE);
  const doublyIndirect = data - DIRECT_ZONES - ZONES_PER_BLOCK;
  if (doublyIndirect > 0) return data + 2 + Math.ceil(doublyIndirect / ZONES_PER_BLOCK);
  return data > DIRECT_ZONES ? data + 1 : data;
}

/** Where Minnow's boot sector keeps the first sector and the sector count of its system area. */
export const SYSTEM_START_OFFSET = 0x1b0;
export const SYSTEM_SECTORS_OFFSET = 0x1b4;
/** Each part of the system area starts at a multiple of this. */
export const SYSTEM_ALIGNMENT = 4096;
