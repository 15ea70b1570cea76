// The ELF files of the kernel, MM and FS, kept on Minnow's disk behind the system area. The guest never reads them.
// The area is a mark, the three files' lengths, and the files. Older images end without one.
import { SECTOR_SIZE, SYSTEM_SECTORS_OFFSET, SYSTEM_START_OFFSET } from '../disk/layout.ts';

export const PART_NAMES = ['kernel', 'mm', 'fs'] as const;
export type PartName = (typeof PART_NAMES)[number];
export type SystemParts = Readonly<Record<PartName, Uint8Array>>;

const MARK = 'Minnow debug 1\n\0';
const HEADER_BYTES = MARK.length + 4 * PART_NAMES.length;

export function packDebugArea(parts: SystemParts): Uint8Array {
  const size = PART_NAMES.reduce((sum, name) => sum + parts[name].length, HEADER_BYTES);
  const area = new Uint8Array(Math.ceil(size / SECTOR_SIZE) * SECTOR_SIZE);
  area.set(new TextEncoder().encode(MARK));
  let at = HEADER_BYTES;
  for (const [index, name] of PART_NAMES.entries()) {
    new DataView(area.buffer).setUint32(MARK.length + 4 * index, parts[name].length, true);
    area.set(parts[name], at);
    at += parts[name].length;
  }
  return area;
}

/** Views into the disk, so this costs next to nothing. */
export function readDebugArea(disk: Uint8Array): SystemParts | undefined {
  if (disk.length < SECTOR_SIZE) return undefined;
  const view = new DataView(disk.buffer, disk.byteOffset, disk.length);
  const start = (view.getUint32(SYSTEM_START_OFFSET, true) + view.getUint16(SYSTEM_SECTORS_OFFSET, true)) * SECTOR_SIZE;
  if (start + HEADER_BYTES > disk.length) return undefined;
  if (String.fromCharCode(...disk.subarray(start, start + MARK.length)) !== MARK) return undefined;
  let end = start + HEADER_BYTES;
  const next = (index: number): Uint8Array => {
    const from = end;
    end += view.getUint32(start + MARK.length + 4 * index, true);
    return disk.subarray(from, end);
  };
  return { kernel: next(0), mm: next(1), fs: next(2) };
}
