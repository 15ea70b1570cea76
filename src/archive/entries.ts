// The files in a folder or an archive: listed first, and read only on request. Nothing is ever written to the host.
import { lstatSync, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { InputError } from '../errors.ts';
import { fileError } from '../host.ts';
import { decodeText } from '../text/decode.ts';
import { ARCHIVE_ENDING, type Format, formatOf, HEADER_BYTES, isCompressed } from './formats.ts';
import { type Member, type Stored, withStored } from './source.ts';
import { ask } from './thread.ts';

/** The most that is unpacked in one piece: a disk, or an archive within another. */
export const LARGEST_FILE = 2 ** 30;

export const LONGEST_PATH = 1024;

interface Archive {
  readonly stored: Stored;
  readonly format: Format;
}

export interface Entry {
  /** Its path, with forward slashes. A copy of the entry under another name reads the same file. */
  readonly name: string;
  readonly size: number;
  /** Why it cannot be read, if so. */
  readonly refused?: string | undefined;
  readonly place: Stored | { readonly archive: Archive; readonly member: Member };
}

/** Version control's folders, and what macOS, Windows and npm leave about. Nobody wants these listed. */
const CLUTTER = /^(\._.*|\.git|\.svn|\.hg|__MACOSX|node_modules|Thumbs\.db|desktop\.ini)$/i;
const WORK = /\.([chs]|patch|diff)$/i;

/** Editors' and tools' hidden files are clutter too, but hidden sources are at least named. */
function listed(parts: readonly string[], entry: Omit<Entry, 'name'>): Entry[] {
  const name = parts.join('/').normalize();
  if (parts.some((part) => CLUTTER.test(part))) return [];
  if (name.length > LONGEST_PATH) return [{ ...entry, name: name.slice(0, 100), refused: 'its path is too long' }];
  if (parts.includes('..')) return [{ ...entry, name, refused: 'its path leads out of the archive' }];
  if (!parts.some((part) => part.startsWith('.'))) return [{ ...entry, name }];
  return WORK.test(name) ? [{ ...entry, name, refused: 'a hidden file' }] : [];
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

function linkedFile(root: Buffer, link: Buffer): Stats | undefined {
  try {
    const [inside, target] = [root, link].map((path) => realpathSync.native(path, 'latin1'));
    return target?.startsWith(inside + sep) ? statSync(link) : undefined;
  } catch {
    return undefined;
  }
}

function listFolder(root: Buffer, folder = root, above: readonly string[] = []): Entry[] {
  return entriesOf(folder).flatMap(({ name, path }) => {
    const [own, parts] = [lstatSync(path), [...above, name]];
    if (own.isDirectory()) return CLUTTER.test(name) ? [] : listFolder(root, path, parts);
    const status = own.isSymbolicLink() ? linkedFile(root, path) : own;
    if (status?.isFile()) return listed(parts, { size: status.size, place: { path } });
    const refused = own.isSymbolicLink() ? 'a link to something other than a file of the solution' : 'a device or pipe';
    return listed(parts, { size: 0, refused, place: { path } });
  });
}

function formatAt(stored: Stored): Format | undefined {
  const header = new Uint8Array(HEADER_BYTES);
  return formatOf(
    header.subarray(
      0,
      withStored(stored, (_, fill) => fill(header, 0)),
    ),
  );
}

function listArchive(archive: Archive, what: string): Entry[] {
  const { members = [] } = ask(archive.stored, { format: archive.format, job: 'list' }, what);
  return members.flatMap((member) => {
    const parts = member.name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
    const refused = member.isLink ? 'a link within an archive' : undefined;
    return listed(parts, { size: member.size, refused, place: { archive, member } });
  });
}

/**
 * The files in an entry that is an archive, by their paths within it. `what` is the archive as the user knows it.
 * A compressed tar is unpacked into memory, up to `limit` bytes.
 */
export function entriesIn(entry: Entry, what: string, limit = LARGEST_FILE): Entry[] {
  const stored = 'archive' in entry.place ? { bytes: readEntry(entry, what) } : entry.place;
  const format = reading(what, () => formatAt(stored));
  if (!format) throw new InputError(`cannot unpack ${what}: it is cut off or damaged, or is not an archive`);
  if (!isCompressed(format)) return listArchive({ stored, format }, what);

  const { files: [bytes = new Uint8Array()] = [] } = ask(stored, { format, job: 'decompress', limit }, what);
  if (formatOf(bytes) === 'tar') return listArchive({ stored: { bytes }, format: 'tar' }, what);
  const name = basename(entry.name).replace(/\.t[gabx]z2?$/i, '.tar.gz');
  return [{ name: name.replace(/\.(gz|bz2|xz|zst|z)$/i, ''), size: bytes.length, place: { bytes } }];
}

/** The memory that holds the entries of one archive open, unless that is `counted` already. */
export function memoryBehind([first]: readonly Entry[], counted?: Uint8Array): number {
  const stored = first && 'archive' in first.place ? first.place.archive.stored : undefined;
  return stored && 'bytes' in stored && stored.bytes !== counted ? stored.bytes.length : 0;
}

function reading<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError('read', what, error);
  }
}

/** Every file below a folder or in an archive, or else the one file itself. Archives within stay closed. @internal */
export function listEntries(given: string | Buffer, what: string): Entry[] {
  const path = Buffer.from(given);
  try {
    const status = statSync(path);
    if (status.isDirectory()) return listFolder(path);
    // A pipe, as the shell makes for <(git diff), can be read only once.
    const bytes = status.isFile() ? undefined : readFileSync(path);
    const name = basename(path.toString());
    const entry = { name, size: bytes?.length ?? status.size, place: bytes ? { bytes } : { path } };
    return ARCHIVE_ENDING.test(name) || formatAt(entry.place) ? entriesIn(entry, what) : [entry];
  } catch (error) {
    const inner = (error as NodeJS.ErrnoException).path?.slice(path.toString().length) ?? '';
    throw fileError('read', what + inner, error);
  }
}

/** The contents of these entries, in their order, with one pass over each archive. `what` is whatever holds them. */
export function readEntries(entries: readonly Entry[], what: string): Uint8Array[] {
  const files: Uint8Array[] = [];
  const wanted = new Map<Archive, Map<number, Member>>();
  for (const [index, { name, size, refused, place }] of entries.entries()) {
    const why = refused ?? (size > LARGEST_FILE && `it is over the limit of ${LARGEST_FILE / 2 ** 20} MB`);
    if (why) throw new InputError(`cannot read ${name} in ${what}: ${why}`);
    if ('bytes' in place) files[index] = place.bytes;
    else if ('path' in place) files[index] = reading(`${name} in ${what}`, () => readFileSync(Buffer.from(place.path)));
    else wanted.set(place.archive, (wanted.get(place.archive) ?? new Map()).set(index, place.member));
  }
  for (const [{ stored, format }, members] of wanted) {
    const { files: read = [] } = ask(stored, { format, job: 'read', members: [...members.values()] }, what);
    for (const [at, index] of [...members.keys()].entries()) files[index] = read[at] ?? new Uint8Array();
  }
  return files;
}

export function readEntry(entry: Entry, what: string): Uint8Array {
  return readEntries([entry], what)[0] ?? new Uint8Array();
}
