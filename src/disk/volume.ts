// The lower half of a V2 file system: inodes and their zones, without names. Every number read is checked.
import { InputError } from '../errors.ts';
import { Bitmap } from './bitmap.ts';
import {
  BITS_PER_BLOCK,
  BLOCK_SIZE,
  DIRECT_ZONES,
  endOfInodes,
  INODE_FIELDS,
  INODE_SIZE,
  INODE_ZONES_OFFSET,
  type Inode,
  LARGEST_FILE,
  readFields,
  SUPERBLOCK_FIELDS,
  type Superblock,
  TYPE,
  TYPE_MASK,
  V2_MAGIC,
  viewOf,
  writeFields,
  ZONES_PER_BLOCK,
} from './layout.ts';

/** Levels of indirect blocks below each of an inode's zone numbers. */
const DEPTHS: readonly number[] = [...Array<number>(DIRECT_ZONES).fill(0), 1, 2];

function addsUp(superblock: Superblock): boolean {
  const { inodes, inodeMapBlocks, zoneMapBlocks, firstDataZone, zones } = superblock;
  return (
    inodes > 0 &&
    inodeMapBlocks * BITS_PER_BLOCK > inodes &&
    firstDataZone >= endOfInodes(superblock) &&
    zones > firstDataZone &&
    zoneMapBlocks * BITS_PER_BLOCK > zones - firstDataZone
  );
}

export class Volume {
  readonly superblock: Superblock;
  private readonly view: DataView;
  private readonly inodeMap: Bitmap;
  private readonly zoneMap: Bitmap;

  /** `bytes` start at the boot block and are changed in place. `label` names the file system in errors. */
  constructor(
    private readonly bytes: Uint8Array,
    readonly label: string,
  ) {
    this.view = viewOf(bytes);
    if (bytes.length < 2 * BLOCK_SIZE) throw this.cutOff(2);
    this.superblock = readFields(this.view, BLOCK_SIZE, SUPERBLOCK_FIELDS);
    const { magic, logZoneSize, inodes, inodeMapBlocks, zones, firstDataZone } = this.superblock;
    if (magic !== V2_MAGIC) throw new InputError(`${label} is not a MINIX V2 file system`);
    if (logZoneSize !== 0) throw new InputError(`${label} has zones of several blocks, which are not supported`);
    if (!addsUp(this.superblock)) throw this.damaged('the sizes in its superblock contradict each other');
    if (zones * BLOCK_SIZE > bytes.length) throw this.cutOff(zones);
    this.inodeMap = new Bitmap(bytes.subarray(2 * BLOCK_SIZE), inodes);
    this.zoneMap = new Bitmap(bytes.subarray((2 + inodeMapBlocks) * BLOCK_SIZE), zones - firstDataZone);
  }

  get size(): number {
    return this.superblock.zones * BLOCK_SIZE;
  }

  get freeInodes(): number {
    return this.inodeMap.free;
  }

  get freeZones(): number {
    return this.zoneMap.free;
  }

  damaged(what: string): InputError {
    return new InputError(
      `${this.label} is damaged: ${what}. Repair it with fsck inside the guest, or start from a fresh copy of the image`,
    );
  }

  inode(number: number): Inode {
    return readFields(this.view, this.inodeOffset(number), INODE_FIELDS);
  }

  update(number: number, fields: Partial<Inode>): void {
    writeFields(this.view, this.inodeOffset(number), INODE_FIELDS, fields);
  }

  /** Every inode that has a name somewhere. */
  *liveInodes(): Generator<[number: number, inode: Inode]> {
    for (let number = 1; number <= this.superblock.inodes; number++) {
      const inode = this.inode(number);
      if (inode.mode !== 0 && inode.links > 0) yield [number, inode];
    }
  }

  allocateInode(fields: Partial<Inode>, device = 0): number {
    const number = this.inodeMap.take();
    this.wipeInode(number);
    this.update(number, fields);
    this.view.setUint32(this.zoneSlot(number, 0), device, true);
    return number;
  }

  freeInode(number: number): void {
    this.truncate(number);
    this.wipeInode(number);
    this.inodeMap.release(number);
  }

  read(number: number): Uint8Array {
    const { size } = this.inode(number);
    if (size > LARGEST_FILE) throw this.damaged(`inode ${number} is larger than a file can be`);
    const contents = new Uint8Array(size);
    for (let at = 0; at < size; at += BLOCK_SIZE) {
      const zone = this.zoneAt(number, at / BLOCK_SIZE, false);
      if (zone !== 0) contents.set(this.block(zone).subarray(0, size - at), at);
    }
    return contents;
  }

  /** Writes from `position` on, growing the file as needed. The caller has checked `freeZones`. */
  write(number: number, position: number, contents: Uint8Array): void {
    for (let done = 0; done < contents.length; ) {
      const offset = (position + done) % BLOCK_SIZE;
      const piece = contents.subarray(done, done + BLOCK_SIZE - offset);
      this.block(this.zoneAt(number, Math.floor((position + done) / BLOCK_SIZE), true)).set(piece, offset);
      done += piece.length;
    }
    this.update(number, { size: Math.max(this.inode(number).size, position + contents.length) });
  }

  truncate(number: number): void {
    for (const zone of this.zonesOf(number)) this.zoneMap.release(this.zoneBit(zone));
    this.bytes.fill(0, this.zoneSlot(number, 0), this.zoneSlot(number, DEPTHS.length));
    this.update(number, { size: 0 });
  }

  /** Every zone that an inode holds, its indirect blocks included. */
  zonesOf(number: number): number[] {
    const type = this.inode(number).mode & TYPE_MASK;
    if (type === TYPE.character || type === TYPE.block) return [];
    const zones: number[] = [];
    const collect = (slot: number, depth: number): void => {
      const zone = this.follow(slot, false);
      if (zone === 0) return;
      zones.push(zone);
      if (depth === 0) return;
      for (let index = 0; index < ZONES_PER_BLOCK; index++) collect(zone * BLOCK_SIZE + 4 * index, depth - 1);
    };
    for (const [index, depth] of DEPTHS.entries()) collect(this.zoneSlot(number, index), depth);
    return zones;
  }

  /** Refuses maps that would hand out what a file still holds, as they can after a power-off. */
  checkMaps(): void {
    const held = new Uint8Array(this.superblock.zones);
    for (const [number] of this.liveInodes()) {
      if (!this.inodeMap.has(number)) throw this.damaged(`inode ${number} is in use but marked as free`);
      for (const zone of this.zonesOf(number)) {
        if (!this.zoneMap.has(this.zoneBit(zone))) throw this.damaged(`zone ${zone} is in use but marked as free`);
        if (held[zone]) throw this.damaged(`zone ${zone} is in use twice`);
        held[zone] = 1;
      }
    }
  }

  private cutOff(blocks: number): InputError {
    const present = Math.floor(this.bytes.length / BLOCK_SIZE);
    return new InputError(
      `${this.label} is cut off: only ${present} of its ${blocks} KB are there. Copy or download the image again`,
    );
  }

  private block(zone: number): Uint8Array {
    return this.bytes.subarray(zone * BLOCK_SIZE, (zone + 1) * BLOCK_SIZE);
  }

  private zoneBit(zone: number): number {
    return zone - this.superblock.firstDataZone + 1;
  }

  private inodeOffset(number: number): number {
    const { inodes, inodeMapBlocks, zoneMapBlocks } = this.superblock;
    if (number < 1 || number > inodes) throw this.damaged(`a directory names inode ${number}, which does not exist`);
    return (2 + inodeMapBlocks + zoneMapBlocks) * BLOCK_SIZE + (number - 1) * INODE_SIZE;
  }

  private wipeInode(number: number): void {
    this.bytes.fill(0, this.inodeOffset(number), this.inodeOffset(number) + INODE_SIZE);
  }

  /** A slot is the byte offset of a zone number, in an inode or in an indirect block. */
  private zoneSlot(number: number, index: number): number {
    return this.inodeOffset(number) + INODE_ZONES_OFFSET + 4 * index;
  }

  /** The zone in a slot. A hole is 0, unless `fill` asks for a zeroed zone in its place. */
  private follow(slot: number, fill: boolean): number {
    const { firstDataZone, zones } = this.superblock;
    const zone = this.view.getUint32(slot, true);
    if (zone !== 0 && (zone < firstDataZone || zone >= zones)) {
      throw this.damaged(`a file points to zone ${zone}, outside the data area`);
    }
    if (zone !== 0 || !fill) return zone;
    const fresh = this.zoneMap.take() + firstDataZone - 1;
    this.block(fresh).fill(0);
    this.view.setUint32(slot, fresh, true);
    return fresh;
  }

  private zoneAt(number: number, block: number, fill: boolean): number {
    const inInode = (index: number): number => this.follow(this.zoneSlot(number, index), fill);
    const inBlock = (zone: number, index: number): number => zone && this.follow(zone * BLOCK_SIZE + 4 * index, fill);
    if (block < DIRECT_ZONES) return inInode(block);
    const single = block - DIRECT_ZONES;
    if (single < ZONES_PER_BLOCK) return inBlock(inInode(DIRECT_ZONES), single);
    const double = single - ZONES_PER_BLOCK;
    return inBlock(inBlock(inInode(DIRECT_ZONES + 1), Math.floor(double / ZONES_PER_BLOCK)), double % ZONES_PER_BLOCK);
  }
}
