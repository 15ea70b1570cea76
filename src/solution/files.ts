// The files of a solution, from a folder, a zip or one file. Nothing is unpacked to disk, and no link leads outside.
import { lstatSync, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { type UnzipFileInfo, unzipSync } from 'fflate';
import { InputError } from '../errors.ts';
import { fileError } from '../host.ts';
import { components } from '../patch/targets.ts';
import { decodeText } from '../text/decode.ts';

/** Several times a whole /usr. Files that cannot be sources, such as pictures and disk images, do not count. */
const LIMITS = { megabytes: 128, files: 20_000, zipsInZips: 3 };
/** Many times the largest source file of MINIX. */
const LARGEST_SOURCE = 4 * 2 ** 20;

export interface SolutionFile {
  /** Its path within the solution, with forward slashes. A zip counts as a folder. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface LeftOut {
  readonly from: string;
  readonly why: string;
}

export interface SolutionFiles {
  /** What to call the solution in messages. */
  readonly name: string;
  /** In the order of their names. */
  readonly files: SolutionFile[];
  readonly leftOut: LeftOut[];
}

export const NOT_A_SOURCE = 'not a source file';
export const BACKUP = 'a backup copy';

const ZIP = /\.zip$/i;
const OTHER_ARCHIVE = /\.(tar|tgz|taz|tar\.\w+|rar|7z)$/i;
const NEVER_SOURCE = /\.(pdf|png|jpe?g|gif|bmp|docx?|odt|pptx?|xlsx?|mp4|img|iso|vdi|vmdk|qcow2?|exe|dll|o|a)$/i;
const BACKUP_ENDING = /(~|\.(bak|orig|old|rej|save|swp|backup)\d*|#)$/i;

/** Version control's folders, and what macOS, Windows and npm leave about. Nobody wants these listed. */
function isClutter(part: string): boolean {
  return /^(\.(?!\.$)|__MACOSX$|node_modules$|Thumbs\.db$|desktop\.ini$)/i.test(part);
}

function reasonToSkip(name: string, size: number): string | undefined {
  if (BACKUP_ENDING.test(name)) return BACKUP;
  if (OTHER_ARCHIVE.test(name)) return 'an archive that is not a zip; unpack it first';
  if (NEVER_SOURCE.test(name)) return NOT_A_SOURCE;
  return size > LARGEST_SOURCE && !ZIP.test(name) ? 'too large for a source file' : undefined;
}

/** fflate neither checks nor reports checksums, so they are taken from the archive's own directory. */
function checksumsIn(zip: Uint8Array): Set<number> {
  const [record, checksumAt] = ['PK\x01\x02', 16];
  const archive = Buffer.from(zip.buffer, zip.byteOffset, zip.length);
  const found = new Set<number>();
  for (let at = archive.indexOf(record); at >= 0; at = archive.indexOf(record, at + 1)) {
    if (at + checksumAt + 4 <= archive.length) found.add(archive.readUInt32LE(at + checksumAt));
  }
  return found;
}

function isZip([first, second, third]: Uint8Array): boolean {
  return first === 0x50 && second === 0x4b && (third === 3 || third === 5);
}

class Reader implements SolutionFiles {
  readonly files: SolutionFile[] = [];
  readonly leftOut: LeftOut[] = [];
  readonly name: string;
  #bytes = 0;
  #count = 0;

  constructor(name: string) {
    this.name = name;
  }

  /** Decides by name and size alone, so that nothing over the limit is ever read or inflated. */
  #wants(name: string, size: number): boolean {
    if (++this.#count > LIMITS.files) throw this.#overLimit(`${LIMITS.files} files`);
    const why = reasonToSkip(name, size);
    if (why) this.leftOut.push({ from: name, why });
    else this.count(size);
    return !why;
  }

  count(size: number): void {
    this.#bytes += size;
    if (this.#bytes > LIMITS.megabytes * 2 ** 20) throw this.#overLimit(`${LIMITS.megabytes} MB`);
  }

  #overLimit(limit: string): InputError {
    return new InputError(`${this.name} is over the limit of ${limit}, unpacked; hand in only the changed files`);
  }

  #add(name: string, bytes: Uint8Array, depth: number): void {
    if (!ZIP.test(name)) this.files.push({ name, bytes });
    else if (depth < LIMITS.zipsInZips) this.addZip(`${name}/`, bytes, depth + 1);
    else this.leftOut.push({ from: name, why: 'a zip within too many others' });
  }

  addFolder(root: Buffer, folder = root, prefix = ''): void {
    for (const entry of entriesOf(folder).filter(({ name }) => !isClutter(name))) {
      const [name, { path }] = [prefix + entry.name, entry];
      const own = lstatSync(path);
      if (own.isDirectory()) {
        this.addFolder(root, path, `${name}/`);
        continue;
      }
      const status = own.isSymbolicLink() ? linkedFile(root, path) : own;
      if (!status?.isFile()) {
        const why = own.isSymbolicLink() ? 'a link to something other than a file of the solution' : NOT_A_SOURCE;
        this.leftOut.push({ from: name, why });
      } else if (this.#wants(name, status.size)) this.#add(name, readFileSync(path), 0);
    }
  }

  addZip(prefix: string, zip: Uint8Array, depth: number): void {
    const nameOf = (entry: string): string => prefix + components(entry).join('/');
    const seen = new Set<string>();
    const filter = ({ name, size, originalSize }: UnzipFileInfo): boolean => {
      const parts = components(name);
      if (/[\\/]$/.test(name) || parts.some(isClutter)) return false;
      if (parts.includes('..')) {
        this.leftOut.push({ from: prefix + name, why: 'its path leads out of the archive' });
        return false;
      }
      if (seen.has(nameOf(name))) throw new InputError(`${this.name} holds two files named ${nameOf(name)}`);
      seen.add(nameOf(name));
      return this.#wants(nameOf(name), Math.max(size, originalSize));
    };
    let entries: [string, Uint8Array][];
    try {
      entries = Object.entries(unzipSync(zip, { filter }));
      const checksums = checksumsIn(zip);
      if (!entries.every(([, bytes]) => checksums.has(crc32(bytes)))) throw new Error('wrong checksum');
    } catch (error) {
      if (error instanceof InputError) throw error;
      const name = prefix ? `${prefix.slice(0, -1)} in ${this.name}` : this.name;
      throw new InputError(`cannot unpack ${name}: it is cut off, damaged or encrypted (${(error as Error).message})`);
    }
    for (const [name, bytes] of entries) this.#add(nameOf(name), bytes, depth);
  }
}

function linkedFile(root: Buffer, link: Buffer): Stats | undefined {
  try {
    const [inside, target] = [root, link].map((path) => realpathSync.native(path, 'latin1'));
    return target?.startsWith(inside + sep) ? statSync(link) : undefined;
  } catch {
    return undefined;
  }
}

export function byName(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Paths are bytes, because unpacking a zip from Windows often leaves names that are not UTF-8. @internal */
export function entriesOf(folder: Buffer): { name: string; path: Buffer }[] {
  return readdirSync(folder, 'buffer')
    .map((name) => ({ name: decodeText(name).normalize(), path: Buffer.concat([folder, Buffer.from(sep), name]) }))
    .sort((a, b) => byName(a.name, b.name) || Buffer.compare(a.path, b.path));
}

/** `name` is what to call it in messages. @internal */
export function readSolution(given: string | Buffer, name = given.toString()): SolutionFiles {
  const path = Buffer.from(given);
  const ownName = basename(path.toString());
  const reader = new Reader(name);
  try {
    const status = statSync(path);
    if (status.isDirectory()) reader.addFolder(path);
    else if (OTHER_ARCHIVE.test(ownName))
      throw new InputError(`${name} is an archive that is not a zip; unpack it first`);
    else {
      reader.count(status.size);
      const bytes = readFileSync(path);
      if (isZip(bytes) || ZIP.test(ownName)) reader.addZip('', bytes, 0);
      else reader.files.push({ name: ownName, bytes });
    }
  } catch (error) {
    const inner = (error as NodeJS.ErrnoException).path?.slice(path.toString().length) ?? '';
    throw fileError('read', name + inner, error);
  }
  return { name, files: reader.files.sort((a, b) => byName(a.name, b.name)), leftOut: reader.leftOut };
}
