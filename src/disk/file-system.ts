// A MINIX V2 file system by path, read and written in place. Paths have one character per byte.
import { InputError } from '../errors.ts';
import { Directory, encodeEntry } from './directory.ts';
import {
  BLOCK_SIZE,
  type Inode,
  LARGEST_FILE,
  LINK_MAX,
  NAME_MAX,
  PERMISSION_MASK,
  ROOT_INODE,
  TYPE,
  TYPE_MASK,
  zonesForSize,
} from './layout.ts';
import { Volume } from './volume.ts';

export interface FileStatus extends Inode {
  readonly inode: number;
  readonly kind: 'file' | 'directory' | 'special';
}

/** What is left out stays as it is on an existing file. A new one belongs to root. */
export interface Attributes {
  /** Seconds since 1970. */
  readonly time: number;
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
}

const PATH_MAX = 255;
/** One more entry can cost a directory a data block and two indirect blocks. */
const ZONES_FOR_ENTRY = 3;

/** The names along a path, with `.` and `..` resolved. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return names;
}

export class FileSystem {
  private readonly volume: Volume;
  private readonly directories = new Map<number, Directory>();
  private directoryBytes = 0;
  private mapsChecked = false;
  /** Where the guest mounts this file system. Errors put it in front of paths. */
  mountPoint = '';

  /** `bytes` start at the boot block. `label` names the file system in errors. */
  constructor(bytes: Uint8Array, label = 'the file system') {
    this.volume = new Volume(bytes, label);
    if (this.status(ROOT_INODE).kind !== 'directory') throw this.volume.damaged('its root is not a directory');
  }

  get size(): number {
    return this.volume.size;
  }

  get freeBytes(): number {
    return this.volume.freeZones * BLOCK_SIZE;
  }

  get freeInodes(): number {
    return this.volume.freeInodes;
  }

  /** The modification time of every file and directory. */
  modificationTimes(): number[] {
    return Array.from(this.volume.liveInodes(), ([, { mtime }]) => mtime);
  }

  stat(path: string): FileStatus | undefined {
    let status = this.status(ROOT_INODE);
    for (const name of splitPath(path)) {
      const entry = status.kind === 'directory' && this.directory(status.inode).entries.get(name);
      if (!entry) return undefined;
      status = this.status(entry.inode);
    }
    return status;
  }

  readFile(path: string): Uint8Array {
    return this.volume.read(this.existing('read', path, 'file').inode);
  }

  /** A directory's names, sorted, without `.` and `..`. */
  list(path: string): string[] {
    return this.children(this.existing('list', path, 'directory').inode).map(([name]) => name);
  }

  /** Everything below a directory, parents first, by its path from there. */
  walk(path: string): Map<string, FileStatus> {
    const found = new Map<string, FileStatus>();
    const top = this.existing('list', path, 'directory').inode;
    const entered = new Set([ROOT_INODE, top]);
    const enter = (directory: number, prefix: string): void => {
      if (prefix.length > PATH_MAX) throw this.volume.damaged(`${this.shown(path)} holds paths too long for MINIX`);
      for (const [name, inode] of this.children(directory)) {
        const status = this.status(inode);
        found.set(prefix + name, status);
        if (status.kind !== 'directory') continue;
        if (entered.has(inode)) {
          throw this.volume.damaged(`the directory ${this.shown(`${path}/${prefix}${name}`)} loops back to another`);
        }
        entered.add(inode);
        enter(inode, `${prefix}${name}/`);
      }
    };
    enter(top, '');
    return found;
  }

  /** Makes or overwrites a file, and makes its parents. When there is no room, the old contents stay. */
  writeFile(path: string, contents: Uint8Array, attributes: Attributes): void {
    if (contents.length > LARGEST_FILE) throw this.refusal('write', path, 'MINIX files hold at most 64 MB');
    const zones = zonesForSize(contents.length);
    const inode = this.stat(path) ? this.empty(path, zones) : this.create(path, TYPE.file | 0o644, zones, attributes);
    this.volume.write(inode, 0, contents);
    this.setAttributes(inode, attributes);
  }

  /** Makes a directory and its parents. One that exists only takes the attributes. */
  makeDirectory(path: string, attributes: Attributes): void {
    this.setAttributes(this.ensureDirectory(path, attributes.time), attributes);
  }

  makeDevice(path: string, type: 'character' | 'block', device: number, attributes: Attributes): void {
    this.setAttributes(this.create(path, TYPE[type] | 0o666, 0, attributes, device), attributes);
  }

  /** Dates a file anew. */
  touch(path: string, time: number): void {
    this.setAttributes(this.existing('date', path, 'file').inode, { time });
  }

  /** Gives the file `target` the further name `path`. */
  link(target: string, path: string, time: number): void {
    const { inode, links } = this.existing('link to', target, 'file');
    if (links >= LINK_MAX) throw this.refusal('link to', target, `a file can have at most ${LINK_MAX} names`);
    const { parent, name } = this.vacancy(path, { zones: 0, inodes: 0 }, time);
    this.enter(parent, name, inode, time);
  }

  /** Removes one name of a file, and the file with its last name. */
  remove(path: string): void {
    const { inode, links } = this.existing('remove', path, 'file');
    const names = splitPath(path);
    const name = names.pop() ?? '';
    const parent = this.existing('remove', names.join('/'), 'directory').inode;
    this.reserve(path, { zones: 0, inodes: 0 });
    this.volume.write(parent, this.directory(parent).entries.get(name)?.position ?? 0, encodeEntry(0, ''));
    this.directoryBytes -= this.volume.inode(parent).size;
    this.directories.delete(parent);
    if (links > 1) this.volume.update(inode, { links: links - 1 });
    else this.volume.freeInode(inode);
  }

  private shown(path: string): string {
    return `/${splitPath(`${this.mountPoint}/${path}`).join('/')}`;
  }

  private refusal(verb: string, path: string, cause: string): InputError {
    return new InputError(`cannot ${verb} ${this.shown(path)} in ${this.volume.label}: ${cause}`);
  }

  private status(inode: number): FileStatus {
    const fields = this.volume.inode(inode);
    if (fields.mode === 0 || fields.links === 0) throw this.volume.damaged(`inode ${inode} has a name but is free`);
    const type = fields.mode & TYPE_MASK;
    return { inode, kind: type === TYPE.file ? 'file' : type === TYPE.directory ? 'directory' : 'special', ...fields };
  }

  private existing(verb: string, path: string, kind: 'file' | 'directory'): FileStatus {
    const status = this.stat(path);
    if (!status) throw this.refusal(verb, path, `no such ${kind}`);
    if (status.kind === kind) return status;
    throw this.refusal(verb, path, `it is a ${status.kind === 'special' ? 'device or pipe' : status.kind}`);
  }

  private directory(inode: number): Directory {
    let directory = this.directories.get(inode);
    if (!directory) {
      // Honest directories share no zones, so this bounds the work that a damaged image can cause.
      this.directoryBytes += this.volume.inode(inode).size;
      if (this.directoryBytes > this.volume.size) throw this.volume.damaged('its directories are larger than it is');
      directory = new Directory(this.volume.read(inode));
      this.directories.set(inode, directory);
    }
    return directory;
  }

  private children(directory: number): [name: string, inode: number][] {
    const children: [string, number][] = [];
    for (const [name, { inode }] of this.directory(directory).entries) {
      if (name === '' || name.includes('/')) throw this.volume.damaged(`inode ${inode} has an impossible name`);
      if (name !== '.' && name !== '..') children.push([name, inode]);
    }
    return children.sort(([a], [b]) => (a < b ? -1 : 1));
  }

  /** Every change starts here, so that it either fits or does not begin. */
  private reserve(path: string, { zones, inodes }: { zones: number; inodes: number }): void {
    if (!this.mapsChecked) this.volume.checkMaps();
    this.mapsChecked = true;
    const { freeZones, freeInodes, label } = this.volume;
    if (zones <= freeZones && inodes <= freeInodes) return;
    const lack = zones > freeZones ? `needs ${zones} KB more, and ${freeZones} KB are free` : 'finds no free inode';
    throw new InputError(`${label} is full: ${this.shown(path)} ${lack}. Delete some files inside the guest`);
  }

  private empty(path: string, zones: number): number {
    const { inode } = this.existing('write', path, 'file');
    this.reserve(path, { zones: zones - this.volume.zonesOf(inode).length, inodes: 0 });
    this.volume.truncate(inode);
    return inode;
  }

  /** Makes sure that `path` is a good new name with a parent and room for what it will hold. */
  private vacancy(
    path: string,
    need: { zones: number; inodes: number },
    time: number,
  ): { parent: number; name: string } {
    if (this.stat(path)) throw this.refusal('make', path, 'it exists already');
    const names = splitPath(path);
    const bad = names.find((name) => name.length > NAME_MAX || name.includes('\0') || /[\u0100-\uffff]/.test(name));
    if (bad) throw this.refusal('make', path, `"${bad}" is not a MINIX name, which has at most ${NAME_MAX} bytes`);
    if (this.shown(path).length > PATH_MAX) throw this.refusal('make', path, `a path has at most ${PATH_MAX} bytes`);
    const name = names.pop() ?? '';
    const parent = this.ensureDirectory(names.join('/'), time);
    this.reserve(path, { zones: need.zones + ZONES_FOR_ENTRY, inodes: need.inodes });
    return { parent, name };
  }

  private create(path: string, mode: number, zones: number, { time }: Attributes, device = 0): number {
    const { parent, name } = this.vacancy(path, { zones, inodes: 1 }, time);
    const inode = this.volume.allocateInode({ mode, atime: time, mtime: time, ctime: time }, device);
    this.enter(parent, name, inode, time);
    if ((mode & TYPE_MASK) === TYPE.directory) {
      this.enter(inode, '.', inode, time);
      this.enter(inode, '..', parent, time);
    }
    return inode;
  }

  private ensureDirectory(path: string, time: number): number {
    if (this.stat(path)) return this.existing('make a name in', path, 'directory').inode;
    return this.create(path, TYPE.directory | 0o755, 1, { time });
  }

  private enter(directory: number, name: string, inode: number, time: number): void {
    this.volume.write(directory, this.directory(directory).add(name, inode), encodeEntry(inode, name));
    this.volume.update(directory, { mtime: time, ctime: time });
    this.volume.update(inode, { links: this.volume.inode(inode).links + 1 });
  }

  private setAttributes(inode: number, { time, mode, uid, gid }: Attributes): void {
    const old = this.volume.inode(inode).mode;
    const combined = (old & TYPE_MASK) | ((mode ?? old) & PERMISSION_MASK);
    this.volume.update(inode, { mode: combined, uid, gid, atime: time, mtime: time, ctime: time });
  }
}
