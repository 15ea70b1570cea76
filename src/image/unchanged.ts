// The short way to a rebuilt disk when no file has changed since the last time: nothing is read, patched or laid.
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { digest, Store } from '../build/cache.ts';
import { applyDifference, differenceOf } from '../disk/difference.ts';
import { GuestDisk } from '../guest/guest-disk.ts';
import { packagePath } from '../host.ts';
import type { Rebuilt } from './rebuild.ts';

/** The coarsest clock that a file system has. A file this new could be saved again without its times changing. */
const SETTLE_MS = 2000;
/** Several times a whole system's sources. */
const MOST_FILES = 20_000;
const FEW = { files: 100, bytes: 4 << 20 };

export interface Ingredients {
  /** It may be changed. */
  readonly disk: GuestDisk;
  /** Every file and folder that is read. */
  readonly paths: readonly string[];
  /** All else that the result depends on, the disk's checksum included. */
  readonly settings: unknown;
  /** Without it, the result's `withOldKernel` must not be called. */
  readonly needsOldKernel: boolean;
}

function filesAt(path: string, found: [path: string, stats: Stats][] = []): typeof found {
  const stats = statSync(path);
  if (stats.isDirectory()) for (const name of readdirSync(path)) filesAt(join(path, name), found);
  else if (!stats.isFile() || found.push([path, stats]) > MOST_FILES) throw new RangeError(`${path} has no stamp`);
  return found;
}

/** A few files are known by their contents. Many are known by their sizes and times, once those can be relied on. */
function fingerprintOf(path: string): string | undefined {
  const files = filesAt(resolve(path));
  if (files.length <= FEW.files && files.reduce((sum, [, { size }]) => sum + size, 0) <= FEW.bytes) {
    return digest(...files.flatMap(([file]) => [file, readFileSync(file)]));
  }
  if (files.some(([, { ctimeMs }]) => ctimeMs > Date.now() - SETTLE_MS)) return undefined;
  return files.map(([file, { size, mtimeMs, ctimeMs }]) => `${file} ${size} ${mtimeMs} ${ctimeMs}`).join('\n');
}

function settledStamp(paths: readonly string[]): string | undefined {
  try {
    const all = paths.map(fingerprintOf);
    return all.includes(undefined) ? undefined : JSON.stringify(all);
  } catch {
    // The long way says what cannot be read.
    return undefined;
  }
}

/** This code and the built-in patch. */
function ownFiles(): string[] {
  return [
    import.meta.url.endsWith('.js') ? fileURLToPath(import.meta.url) : packagePath('src'),
    packagePath('patches'),
  ];
}

/** Gives what `make` gave for the same ingredients before, or else calls it. */
export async function unlessUnchanged(ingredients: Ingredients, make: () => Promise<Rebuilt>): Promise<Rebuilt> {
  const { disk, settings, needsOldKernel } = ingredients;
  const paths = [...ownFiles(), ...ingredients.paths];
  const stamp = settledStamp(paths);
  if (stamp === undefined) return make();
  const store = new Store('disks');
  const keyOf = (what: string): string => digest(what, stamp, JSON.stringify(settings));

  const [remarks, rebuilt] = ['remarks', 'rebuilt'].map((what) => store.read(keyOf(what))?.bytes);
  const old = needsOldKernel ? store.read(keyOf('old kernel'))?.bytes : new Uint8Array();
  if (remarks && rebuilt && old) {
    const changed = ({ image, name }: GuestDisk, difference: Uint8Array): GuestDisk => {
      applyDifference(image, difference);
      return new GuestDisk(image, name);
    };
    const spare = needsOldKernel ? changed(disk.copy(), old) : disk;
    const said = JSON.parse(Buffer.from(remarks).toString()) as string[];
    return { disk: changed(disk, rebuilt), withOldKernel: () => spare, remarks: said };
  }

  const made = await make();
  // A file that was saved meanwhile may have been read in either state.
  if (settledStamp(paths) !== stamp) return made;
  store.write(keyOf('remarks'), Buffer.from(JSON.stringify(made.remarks)));
  store.write(keyOf('rebuilt'), differenceOf(disk.image, made.disk.image));
  if (!needsOldKernel) return made;
  const spare = made.withOldKernel();
  store.write(keyOf('old kernel'), differenceOf(disk.image, spare.image));
  return { ...made, withOldKernel: () => spare };
}
