// A whole disk as the guest sees it: the root file system, with /usr mounted on it.

import { type Attributes, type FileStatus, FileSystem, splitPath } from '../disk/file-system.ts';
import { refuseForeignFormat } from '../disk/foreign-formats.ts';
import { describeRegion, findFileSystems, type Region } from '../disk/partitions.ts';
import { sparseCopy } from '../disk/sparse.ts';
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';

export interface Mount {
  readonly point: string;
  readonly files: FileSystem;
  readonly region: Region;
}

type Candidate = Omit<Mount, 'point'>;

/**
 * Device names differ between versions, so a file system's role is told from the directories at its top: it has one
 * of `needs`, and the more of `needs` and `often` the better. Inner mount points come last.
 */
const ROLES = [
  { point: '/', needs: ['dev'], often: ['etc', 'bin', 'usr', 'tmp'], subpartition: 0 },
  { point: '/usr', needs: ['src', 'include', 'bin'], often: ['lib'], subpartition: 2 },
  { point: '/usr/src', needs: ['kernel'], often: ['mm', 'fs', 'tools'], subpartition: 3 },
] as const;

const UNSUPPORTED_CURE =
  'Only the V2 file system of MINIX 2.0.x, with 14-character names, is supported. ' +
  'Use an image that has it, or copy src/ and include/ to a folder on the host and patch that';

/** Times from here on are negative to the guest, so they are older than all others. */
const TIME_LIMIT = 2 ** 31;

export function newestTime(times: Iterable<number>): number {
  let newest = 0;
  for (const time of times) if (time > newest && time < TIME_LIMIT) newest = time;
  return newest;
}

function bestFor(role: (typeof ROLES)[number], candidates: Candidate[], root?: Region): Candidate | undefined {
  const count = ({ files }: Candidate, names: readonly string[]): number =>
    names.filter((name) => files.stat(name)?.kind === 'directory').length;
  const rank = (candidate: Candidate): number => {
    const { active, partition, subpartition } = candidate.region;
    const sameInstall = root ? partition === root.partition : active;
    const content = count(candidate, [...role.needs, ...role.often]);
    return 100 * Number(sameInstall) + 2 * content + Number(subpartition === role.subpartition);
  };
  return candidates.filter((candidate) => count(candidate, role.needs) > 0).sort((a, b) => rank(b) - rank(a))[0];
}

/** Changes go straight into `image`. It remembers directories, so open the image anew after a guest has run on it. */
export class GuestDisk {
  /** Outer mount points come first. */
  readonly mounts: Mount[] = [];

  /** `name` is the image as the user knows it. */
  constructor(
    readonly image: Uint8Array,
    readonly name: string,
  ) {
    refuseForeignFormat(image, name);
    const regions = findFileSystems(image, name);
    const candidates = regions
      .filter(({ unsupported }) => !unsupported)
      .map((region) => ({ region, files: new FileSystem(region.bytes, describeRegion(region, name)) }));
    this.mountByContent(candidates);
    // A file system that cannot be read is harmless only if it is neither root nor /usr.
    const other = regions.find(({ unsupported }) => unsupported);
    if (other && !(this.root && (this.mounts.length > 1 || this.stat('/usr/src')))) {
      throw new InputError(`${describeRegion(other, name)} holds ${other.unsupported}. ${UNSUPPORTED_CURE}`);
    }
    if (this.root || (this.stat('/usr/src') && this.stat('/usr/include'))) return;
    if (!candidates[0]) {
      throw new InputError(`${name} holds no MINIX file system. Use the raw hard-disk image of an installed system`);
    }
    // With no system to be seen, the first file system stands for the whole disk.
    candidates[0].files.mountPoint = '/';
    this.mounts.splice(0, Infinity, { point: '/', ...candidates[0] });
  }

  /** Missing on a disk that holds only /usr. */
  get root(): Mount | undefined {
    return this.mounts.find(({ point }) => point === '/');
  }

  /** The directory in which root's shell starts. */
  get home(): string {
    const listed = /^root(?::[^:\n]*){4}:(\/[^:\n]*)/m.exec(this.readText('/etc/passwd') ?? '')?.[1];
    return [listed, '/root'].find((path) => path && this.stat(path)?.kind === 'directory') ?? '/';
  }

  copy(): GuestDisk {
    return new GuestDisk(sparseCopy(this.image), this.name);
  }

  /** The newest modification time on the disk, in seconds since 1970. */
  newestTime(): number {
    return newestTime(this.mounts.flatMap(({ files }) => files.modificationTimes()));
  }

  /** The file system that holds a guest path, and the path inside it. */
  locate(path: string): [files: FileSystem, path: string] {
    const found = this.find(path);
    if (!found) throw new InputError(`${this.name} has no root file system to hold ${path}`);
    return found;
  }

  stat(path: string): FileStatus | undefined {
    const found = this.find(path);
    return found?.[0].stat(found[1]);
  }

  readFile(path: string): Uint8Array {
    const [files, inside] = this.locate(path);
    return files.readFile(inside);
  }

  /** A file's text, one character per byte, or undefined when there is no such file. */
  readText(path: string): string | undefined {
    return this.stat(path)?.kind === 'file' ? toText(this.readFile(path)) : undefined;
  }

  writeFile(path: string, contents: Uint8Array, attributes: Attributes): void {
    const [files, inside] = this.locate(path);
    files.writeFile(inside, contents, attributes);
  }

  /** Everything below a directory, by its path from there. It stays on one file system. */
  walk(path: string): Map<string, FileStatus> {
    const [files, inside] = this.locate(path);
    return files.walk(inside);
  }

  private find(path: string): [files: FileSystem, path: string] | undefined {
    const names = splitPath(path);
    const mount = this.mounts.findLast(({ point }) => splitPath(point).every((name, index) => name === names[index]));
    return mount && [mount.files, names.slice(splitPath(mount.point).length).join('/')];
  }

  private mountByContent(candidates: Candidate[]): void {
    for (const role of ROLES) {
      const covered = this.find(role.point);
      if (covered && !this.isMountPoint(role, ...covered)) continue;
      const unused = candidates.filter(({ files }) => !this.mounts.some((mount) => mount.files === files));
      const chosen = bestFor(role, unused, this.root?.region);
      if (!chosen) continue;
      chosen.files.mountPoint = role.point;
      this.mounts.push({ point: role.point, ...chosen });
    }
  }

  /** A directory with none of the role's own contents. A small root may keep a /usr/bin for use before mounting. */
  private isMountPoint({ needs }: (typeof ROLES)[number], files: FileSystem, path: string): boolean {
    const inUse = needs.some((name) => name !== 'bin' && files.stat(`${path}/${name}`));
    return files.stat(path)?.kind === 'directory' && !inUse;
  }
}
