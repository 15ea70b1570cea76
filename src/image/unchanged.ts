// The short way to a rebuilt disk when no file has been saved since the last time: nothing is read, patched or laid.
import { readdirSync, type Stats, statSync } from 'node:fs';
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

/** The sizes and times of all files at or below the paths, unless they cannot be relied on. */
function settledStamp(paths: readonly string[]): string | undefined {
  const settled = Date.now() - SETTLE_MS;
  const lines: string[] = [];
  const add = (path: string, stats: Stats): boolean => {
    if (lines.push(`${path} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`) > MOST_FILES) return false;
    if (!stats.isDirectory()) return stats.isFile() && stats.ctimeMs < settled;
    return readdirSync(path).every((name) => add(join(path, name), statSync(join(path, name))));
  };
  try {
    return paths.every((path) => add(resolve(path), statSync(path))) ? lines.join('\n') : undefined;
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
