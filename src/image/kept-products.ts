// What earlier rebuilds made below /usr/src, and which of it the next one may start from.
// Each piece is kept under a checksum of all that can have gone into it, so it is what a cold rebuild would make.
import { posix } from 'node:path';
import { digest, Store } from '../build/cache.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { addProducts, type Product } from '../guest/stock/products.ts';
import { toBytes, toText } from '../patch/text.ts';
import { PROGRAM_FOLDERS } from '../patch/units.ts';
import type { ChangedSources } from './changed-sources.ts';
import { filesRead, partOf } from './reach.ts';

/** The piece that holds what is made outside the folders of the kernel, MM and FS, such as init and the libraries. */
const REST = 'src';

const objectOf = (source: string): string => source.replace(/\.[cs]$/, '.o');

export class KeptProducts {
  /** The sources to date anew, because the object files that the disk came with may not fit them. */
  readonly outdated: string[] = [];
  /** A piece is one object file, the other products of a part's folder, or the rest. */
  readonly #keys = new Map<string, string>();
  readonly #restored = new Set<string>();
  readonly #store = new Store('disks');
  readonly #sources: ChangedSources;

  /** `base` stands for the disk and the command. */
  constructor(base: string, sources: ChangedSources) {
    this.#sources = sources;
    const { tree, changed } = sources;
    const hashes = new Map(changed.map((path) => [path, digest(path, tree.get(path) ?? '')]));
    const hashOf = (paths: readonly string[]): string => digest(...paths.flatMap((path) => hashes.get(path) ?? []));

    const reads = filesRead(tree);
    const read = new Set([...reads.values()].flat());
    const outside = changed.filter((path) => !partOf(path));
    // Such as a makefile, which may change how anything is compiled.
    const opaque = changed.filter((path) => !read.has(path) && !/^include\/|\.[cs]$/.test(path));
    const shared = changed.filter((path) => !reads.has(path));
    // A source outside may be a library's, with which every part must be linked again.
    const touchesAll = opaque.length > 0 || outside.some((path) => !path.startsWith('include/'));

    for (const [source, files] of reads) {
      const object = objectOf(source);
      const isOutdated = touchesAll || files.some((path) => hashes.has(path));
      if (isOutdated) this.outdated.push(source);
      // Otherwise it is the makefile that decides between the disk's own object file and a new one.
      const choice = isOutdated || !tree.has(object) ? '' : hashOf(shared);
      const namesake = this.#keys.get(object) ?? '';
      this.#keys.set(object, digest(base, object, namesake, hashOf(opaque), hashOf(files), choice));
    }
    for (const folder of PROGRAM_FOLDERS) {
      const objects = [...this.#keys].filter(([object]) => partOf(object) === folder).map(([, key]) => key);
      this.#keys.set(folder, digest(base, folder, hashOf(outside), ...objects));
    }
    this.#keys.set(REST, digest(base, REST, hashOf(shared)));
  }

  /**
   * Says whether there was anything to put on the disk. What the command installed elsewhere is never kept, so that it
   * installs as it would have the first time.
   */
  restore(disk: GuestDisk): boolean {
    const time = disk.newestTime() + 1;
    for (const [piece, key] of this.#keys) {
      const entry = this.#store.read(key);
      if (!entry) continue;
      // The rest holds the image of all the parts. It is older than they are, so that it is made again.
      addProducts(disk, JSON.parse(toText(entry.bytes)) as Product[], piece === REST ? time : time + 1);
      this.#restored.add(piece);
    }
    return this.#restored.size > 0;
  }

  keep(products: readonly Product[]): void {
    const pieces = new Map<string, Product[]>();
    for (const product of products) {
      const piece = this.#pieceOf(product.path);
      if (!piece || (product.kind === 'link' && this.#pieceOf(product.target) !== piece)) continue;
      if (!pieces.get(piece)?.push(product)) pieces.set(piece, [product]);
    }
    for (const [piece, own] of pieces) {
      const key = this.#keys.get(piece);
      if (key && !this.#restored.has(piece)) this.#store.write(key, toBytes(JSON.stringify(own)));
    }
  }

  /** After a failure, only object files can be trusted, and not those that an error was about. */
  keepObjects(products: readonly Product[], faulty: readonly string[]): void {
    const doubtful = faulty.map((source) => `/usr/${objectOf(source)}`);
    const isSound = (product: Product): boolean =>
      (product.kind === 'touched' || (product.kind === 'file' && product.base64 !== '')) &&
      this.#keys.has(posix.relative('/usr', product.path)) &&
      !doubtful.includes(product.path);
    this.keep(products.filter(isSound));
  }

  #pieceOf(guestPath: string): string | undefined {
    const path = posix.relative('/usr', guestPath);
    // A command that edits a source must find it unedited each time.
    if (!path.startsWith(`${REST}/`) || (/\.[chs]$/.test(path) && this.#sources.tree.has(path))) return undefined;
    return this.#keys.has(path) ? path : (partOf(path) ?? REST);
  }
}
