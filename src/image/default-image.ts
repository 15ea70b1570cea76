// The image that commands use when none is named. Beside it lies its recipe, so that it can be kept up to date
// with the same patches that it was built with.
import { existsSync, readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuildOptions } from '../build/builder.ts';
import { digest, Store } from '../build/cache.ts';
import type { PatchChoice } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import { packagePath, readInput, stampOf, writeWhole } from '../host.ts';
import { buildImage } from './minnow-image.ts';

export const DEFAULT_IMAGE = 'images/minnow.img';
const RECIPE_FILE = `${DEFAULT_IMAGE}.json`;

export interface Recipe extends Required<PatchChoice> {
  /** Of the image as it was built. Any other content is the user's own, and is not replaced unasked. */
  readonly hash: string;
}

/** The patches that the image at this path was built with, if it still is as it was built. */
export function recipeOf(path: string, image: Uint8Array): Recipe | undefined {
  try {
    const { patches, groups, hash } = JSON.parse(new TextDecoder().decode(readInput(`${path}.json`))) as Recipe;
    const isSound = patches.every((patch) => typeof patch === 'string') && hash === digest(image);
    return isSound ? { patches, groups, hash } : undefined;
  } catch {
    return undefined;
  }
}

export function saveDefaultImage(image: Uint8Array, { patches = [], groups = true }: PatchChoice): void {
  const recipe: Recipe = { patches: patches.map((path) => relative('.', resolve(path))), groups, hash: digest(image) };
  writeWhole(DEFAULT_IMAGE, image);
  writeWhole(RECIPE_FILE, `${JSON.stringify(recipe, null, 2)}\n`);
}

/** Changes whenever this code or a file of the package's sources does. */
function packageStamp(): string {
  const sources = ['images/minnow', 'images/programs', 'patches'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' }).map((name) =>
      join(packagePath(folder), name),
    ),
  );
  return stampOf([fileURLToPath(import.meta.url), ...sources]);
}

/** Builds the default image if it is missing or stale. `onNote` hears of anything but a plain build. */
export async function defaultImage(options: BuildOptions, onNote: (note: string) => void): Promise<Uint8Array> {
  const existing = existsSync(DEFAULT_IMAGE) ? readInput(DEFAULT_IMAGE) : undefined;
  const recipe = existing && recipeOf(DEFAULT_IMAGE, existing);
  if (existing && !recipe) {
    onNote(`${DEFAULT_IMAGE} is not as it was built, so it is used as it is; the build command replaces it`);
    return existing;
  }
  const { patches = [], groups = true } = recipe ?? {};
  const flags = [...(groups ? [] : ['--no-groups']), ...patches.map((path) => `--patch ${path}`)].join(' ');
  if (flags) onNote(`${DEFAULT_IMAGE} is built with ${flags}`);
  const gone = patches.find((path) => !existsSync(path));
  if (gone) throw new InputError(`${gone} no longer exists; run the build command to make ${DEFAULT_IMAGE} anew`);

  // The cache remembers what the package's own sources give, which spares most commands the whole check.
  const key = patches.length > 0 || options.flags ? undefined : digest(packageStamp(), String(groups));
  const hashes = new Store('images');
  if (key && existing && recipe?.hash === new TextDecoder().decode(hashes.read(key)?.bytes)) return existing;

  const image = await buildImage({ ...options, patches, groups });
  if (!existing || Buffer.compare(image, existing) !== 0) saveDefaultImage(image, { patches, groups });
  if (key) hashes.write(key, Buffer.from(digest(image)));
  return image;
}
