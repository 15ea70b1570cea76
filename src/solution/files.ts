// The files of a solution, from a folder, an archive, a disk or one file, within the limits on its size.
import { posix } from 'node:path';
import {
  byName,
  type Entry,
  entriesIn,
  LARGEST_FILE,
  listEntries,
  memoryBehind,
  readEntries,
  readEntry,
} from '../archive/entries.ts';
import { ARCHIVE_ENDING, DISK_ENDING, formatOf } from '../archive/formats.ts';
import { InputError } from '../errors.ts';
import { filesOnDisk, isDisk } from './disk.ts';
import { BACKUP, doubtsAbout, type LeftOut, NOT_A_SOURCE } from './left-out.ts';
import { SOLUTION_SECONDS } from './time-limit.ts';
import { BACKUP_ENDING, originalName } from './versions.ts';

export { byName } from '../archive/entries.ts';

/** Several times a whole /usr. Files that cannot be sources, such as pictures and disk images, do not count. */
const LIMITS = { megabytes: 128, files: 20_000, depth: 3, archives: 100, lines: 2_000_000 };
/** Many times the largest source file of MINIX. */
const LARGEST_SOURCE = { bytes: 4 * 2 ** 20, lines: 200_000 };
const TOO_LARGE = 'too large for a source file';

export interface SolutionFile {
  /** Its path within the solution, with forward slashes. An archive or a disk counts as a folder. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Where on a whole system's disk it lies, if it came on one. */
  readonly onDisk?: 'sources' | 'aside';
}

export interface SolutionFiles {
  /** What to call the solution in messages. */
  readonly name: string;
  /** In the order of their names. */
  readonly files: SolutionFile[];
  readonly leftOut: LeftOut[];
  /** What a person should look at, a sentence each. */
  readonly doubts: string[];
}

const NEVER_SOURCE = /\.(pdf|png|jpe?g|gif|bmp|docx?|od[tsp]|pptx?|xlsx?|pages|jar|mp4|mov|iso|exe|dll|o|a)$/i;
/** A name such as `proc.c`, `proc.c.patch` or `proc.c.docx`. */
const WORK = /\.([chs]|patch|diff)(\.\w+)?$/i;

/** The archives that are open around a file: how many, and the bytes of memory that they hold. */
interface Around {
  readonly depth: number;
  readonly held: number;
}

/** A limit is on the whole solution, whichever archive in it goes over. */
class OverLimit extends InputError {}

function linesIn(bytes: Uint8Array): number {
  const count = (byte: number): number => {
    let found = 0;
    for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) found++;
    return found;
  };
  return Math.max(count(0x0a), count(0x0d));
}

class Reader {
  readonly files = new Map<string, SolutionFile>();
  readonly leftOut: LeftOut[] = [];
  readonly #name: string;
  readonly #deadline = Date.now() + SOLUTION_SECONDS * 1000;
  #bytes = 0;
  #lines = 0;
  #count = 0;
  #archives = 0;

  constructor(name: string) {
    this.#name = name;
  }

  #overLimit(limit: string): InputError {
    return new OverLimit(`${this.#name} is over the limit of ${limit}, unpacked; hand in only the changed files`);
  }

  #leave(from: string, why: string, doubtful: boolean): false {
    this.leftOut.push({ from, why, ...(doubtful && { doubtful }) });
    return false;
  }

  /** Decides by name and size alone, so that nothing over the limit is ever read or inflated. */
  #wants(name: string, size: number, refused?: string): boolean {
    if (++this.#count > LIMITS.files) throw this.#overLimit(`${LIMITS.files} files`);
    if (refused) return this.#leave(name, refused, !NEVER_SOURCE.test(name));
    if (BACKUP_ENDING.test(name)) return this.#leave(name, BACKUP, false);
    if (NEVER_SOURCE.test(name)) return this.#leave(name, NOT_A_SOURCE, WORK.test(name));
    if (DISK_ENDING.test(name) || ARCHIVE_ENDING.test(name)) return true;
    if (size > LARGEST_SOURCE.bytes) return this.#leave(name, TOO_LARGE, true);
    this.#spend(size);
    return true;
  }

  #spend(size: number): void {
    this.#bytes += size;
    if (this.#bytes > LIMITS.megabytes * 2 ** 20) throw this.#overLimit(`${LIMITS.megabytes} MB`);
  }

  /** A second file of one name is numbered as a browser would, and so counts as the later version. */
  #keep(file: SolutionFile, isAlone = false): void {
    // Each line that is laid remembers where it is from, so lines take more memory than bytes do.
    const lines = linesIn(file.bytes);
    if (lines > LARGEST_SOURCE.lines && !isAlone) return void this.#leave(file.name, TOO_LARGE, WORK.test(file.name));
    this.#lines += lines;
    if (this.#lines > LIMITS.lines) throw this.#overLimit(`${LIMITS.lines} lines`);

    const { dir, name: stem, ext } = posix.parse(file.name);
    let { name } = file;
    for (let copy = 1, twin = this.files.get(name); twin; twin = this.files.get(name)) {
      if (Buffer.compare(twin.bytes, file.bytes) === 0) return;
      if (copy > LIMITS.archives) throw new OverLimit(`${this.#name} holds too many files named ${file.name}`);
      name = posix.join(dir, `${stem} (${copy++})${ext}`);
    }
    this.files.set(name, { ...file, name });
  }

  /** `what` is whatever holds the entries. */
  add(entries: readonly Entry[], prefix: string, what: string, around: Around): void {
    const wanted = entries.filter(({ name, size, refused }) => this.#wants(prefix + name, size, refused));
    const isContainer = ({ name }: Entry): boolean => DISK_ENDING.test(name) || ARCHIVE_ENDING.test(name);
    const plain = wanted.filter((entry) => !isContainer(entry));
    const containers = wanted.filter(isContainer);
    for (const [index, bytes] of readEntries(plain, what).entries()) {
      const name = plain[index]?.name ?? '';
      if (formatOf(bytes) || isDisk(bytes)) containers.push({ name, size: bytes.length, place: { bytes } });
      else this.#keep({ name: prefix + name, bytes });
    }
    // They may be large, so they are opened one at a time.
    for (const entry of containers) this.#tryToOpen(entry, prefix + entry.name, around);
  }

  /** One that cannot be opened does not spoil what lies beside it. */
  #tryToOpen(entry: Entry, name: string, { depth, held }: Around): void {
    if (Date.now() > this.#deadline) throw this.#overLimit(`${SOLUTION_SECONDS} seconds`);
    try {
      if (++this.#archives > LIMITS.archives) throw new InputError(`there are over ${LIMITS.archives} archives`);
      const room = LARGEST_FILE - held - entry.size;
      if (room < 0) throw new InputError(`with the archives around it, over the limit of ${LARGEST_FILE / 2 ** 20} MB`);
      const bytes = readEntry(entry, name);
      if (!formatOf(bytes) && !ARCHIVE_ENDING.test(name)) this.addDisk(bytes, `${name}/`, name);
      else if (depth >= LIMITS.depth) throw new InputError('an archive within too many others');
      else {
        const inner = entriesIn({ ...entry, place: { bytes } }, name, room);
        const unpacked = memoryBehind(inner, bytes);
        this.add(inner, `${name}/`, name, { depth: depth + 1, held: held + entry.size + unpacked });
      }
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof OverLimit) throw error;
      this.#leave(name, error.message, true);
    }
  }

  addDisk(image: Uint8Array, prefix: string, what: string): void {
    const all = filesOnDisk(image, what);
    const isSystem = all.some(({ name }) => /^usr\/(src|include)\//.test(name));
    const packed = (name: string): boolean => DISK_ENDING.test(name) || ARCHIVE_ENDING.test(name);
    const wanted = all.filter(({ name, size }) =>
      packed(name) ? this.#leave(prefix + name, 'an archive on a disk', !isSystem) : this.#wants(prefix + name, size),
    );
    // All are read before any is kept, so that a damaged disk gives no half of a solution.
    const files = wanted.map(({ name, aside, read }): SolutionFile => {
      const file = { name: prefix + name, bytes: read() };
      return isSystem ? { ...file, onDisk: aside ? 'aside' : 'sources' } : file;
    });
    for (const file of files) this.#keep(file);
  }

  /** A file that is given alone is meant, whatever its name. */
  addAlone(entry: Entry, around: Around): void {
    if (around.held + entry.size > LARGEST_FILE) throw this.#overLimit(`${LARGEST_FILE / 2 ** 20} MB`);
    const bytes = readEntry(entry, this.#name);
    if (formatOf(bytes)) this.#tryToOpen({ ...entry, place: { bytes } }, entry.name, around);
    else if (DISK_ENDING.test(entry.name) || isDisk(bytes)) this.addDisk(bytes, '', this.#name);
    else {
      this.#spend(bytes.length);
      this.#keep({ name: entry.name, bytes }, true);
    }
  }
}

/** A backup is harmless beside its file. Without one it may be all that there is. */
function markLoneBackups(leftOut: readonly LeftOut[], files: readonly SolutionFile[]): LeftOut[] {
  const names = new Set(files.map(({ name }) => originalName(posix.basename(name))));
  return leftOut.map((item) => {
    const own = originalName(posix.basename(item.from).replace(BACKUP_ENDING, '').replace(/^#/, ''));
    return item.why === BACKUP && WORK.test(own) && !names.has(own) ? { ...item, doubtful: true } : item;
  });
}

/** `given` is a path, or some entries of a class's download. `name` is what to call it in messages. @internal */
export function readSolution(
  given: string | Buffer | readonly Entry[],
  name = Array.isArray(given) ? 'the submission' : given.toString(),
): SolutionFiles {
  const reader = new Reader(name);
  const isPath = typeof given === 'string' || Buffer.isBuffer(given);
  const entries = isPath ? listEntries(given, name) : given;
  const [only, other] = entries;
  const isAlone = only && !other && !only.refused && !NEVER_SOURCE.test(only.name) && !ARCHIVE_ENDING.test(only.name);
  const around = { depth: 0, held: isPath ? memoryBehind(entries) : 0 };
  // A disk's name need not say what it is.
  if (isAlone && (DISK_ENDING.test(only.name) || !WORK.test(only.name.replace(BACKUP_ENDING, ''))))
    reader.addAlone(only, around);
  else reader.add(entries, '', name, around);
  const files = [...reader.files.values()].sort((a, b) => byName(a.name, b.name));
  const leftOut = markLoneBackups(reader.leftOut, files);
  return { name, files, leftOut, doubts: doubtsAbout(leftOut) };
}
