// Finds MINIX file systems by their superblocks: on a bare disk, in partitions and in subpartitions.
import { InputError } from '../errors.ts';
import { BLOCK_SIZE, SECTOR_SIZE, SUPERBLOCK_FIELDS, V2_MAGIC, viewOf } from './layout.ts';

export interface Region {
  /** From the boot block on. They are a view of the image, not a copy. */
  readonly bytes: Uint8Array;
  readonly partition?: number;
  readonly subpartition?: number;
  /** Whether the BIOS would boot the partition that holds it. */
  readonly active: boolean;
  /** What it is, when it is not the V2 file system of MINIX 2. */
  readonly unsupported?: string;
}

interface TableEntry {
  readonly index: number;
  readonly active: boolean;
  readonly type: number;
  readonly start: number;
  readonly end: number;
}

const TABLE_OFFSET = 0x1be;
const TABLE_ENTRY_SIZE = 16;
const SIGNATURE_OFFSET = 0x1fe;
const SIGNATURE = 0xaa55;
const ACTIVE = 0x80;
const MINIX_PARTITION = 0x81;

const UNSUPPORTED = new Map([
  [0x137f, 'a V1 file system'],
  [0x138f, "a V1 file system with Linux's 30-character names"],
  [0x2478, "a file system with Linux's 30-character names"],
]);
const V3_MAGIC = 0x4d5a;
const V3_MAGIC_OFFSET = 24;

/** The used entries of the table in the sector at byte `at`. Both levels count sectors from the start of the disk. */
function readTable(image: Uint8Array, at: number): TableEntry[] {
  const view = viewOf(image);
  if (at + SECTOR_SIZE > image.length || view.getUint16(at + SIGNATURE_OFFSET, true) !== SIGNATURE) return [];
  const entries = [0, 1, 2, 3].map((index): TableEntry => {
    const entry = at + TABLE_OFFSET + index * TABLE_ENTRY_SIZE;
    const start = view.getUint32(entry + 8, true) * SECTOR_SIZE;
    const end = start + view.getUint32(entry + 12, true) * SECTOR_SIZE;
    return { index, active: view.getUint8(entry) === ACTIVE, type: view.getUint8(entry + 4), start, end };
  });
  return entries.filter(({ type, start, end }) => type !== 0 && end > start);
}

function recognise(bytes: Uint8Array, place: Omit<Region, 'bytes'>): Region[] {
  if (bytes.length < BLOCK_SIZE + V3_MAGIC_OFFSET + 2) return [];
  const field = (offset: number): number => viewOf(bytes).getUint16(BLOCK_SIZE + offset, true);
  const magic = field(SUPERBLOCK_FIELDS.magic[0]);
  if (magic === V2_MAGIC) return [{ bytes, ...place }];
  const unsupported = field(V3_MAGIC_OFFSET) === V3_MAGIC ? 'a MINIX 3 file system' : UNSUPPORTED.get(magic);
  return unsupported ? [{ bytes, ...place, unsupported }] : [];
}

export function findFileSystems(image: Uint8Array, name: string): Region[] {
  const inEntry = ({ type, start, end }: TableEntry, place: Omit<Region, 'bytes'>): Region[] => {
    // A cut behind the superblock is left to the file system, which may be smaller than its partition.
    if (type === MINIX_PARTITION && end > image.length && start + 2 * BLOCK_SIZE > image.length) {
      const sizes = `it has ${image.length} bytes, and its partitions need ${end}`;
      throw new InputError(`${name} is cut off: ${sizes}. Copy or download the image again`);
    }
    return recognise(image.subarray(start, end), place);
  };
  const partitioned = readTable(image, 0).flatMap((outer) => {
    const place = { partition: outer.index, active: outer.active };
    const nested = readTable(image, outer.start)
      .filter(({ start }) => start >= outer.start && start < outer.end)
      .flatMap((inner) => inEntry(inner, { ...place, subpartition: inner.index }));
    return nested.length > 0 ? nested : inEntry(outer, place);
  });
  return partitioned.length > 0 ? partitioned : recognise(image, { active: true });
}

/** Such as "course.img (partition 1, subpartition 2)". Both count from 0. */
export function describeRegion({ partition, subpartition }: Region, name: string): string {
  if (partition === undefined) return name;
  return `${name} (partition ${partition}${subpartition === undefined ? '' : `, subpartition ${subpartition}`})`;
}
