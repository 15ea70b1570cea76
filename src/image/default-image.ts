// The image that commands use when none is named. Beside it lies its recipe, so that it can be kept up to date
// with the same patches that it was built with.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { BuildOptions } from '../build/builder.ts';
import { digest } from '../build/cache.ts';
import type { PatchChoice } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import { readInput, writeWhole } from '../host.ts';
import { buildImage } from './minnow-image.ts';

export const DEFAULT_IMAGE = 'images/minnow.img';
const RECIPE_FILE = `${DEFAULT_IMAGE}.json`;

interface Recipe extends Required<PatchChoice> {
  /** Of the image as it was built. Any other content is the user's own, and is not replaced unasked. */
  readonly hash: string;
}

/** The patches that the image at this path was built with, if it still is as it was built. */
export function recipeOf(path: string, image: Uint8Array): PatchChoice | undefined {
  try {
    const { patches, groups, hash } = JSON.parse(new TextDecoder().decode(readInput(`${path}.json`))) as Recipe;
    const isSound = patches.every((patch) => typeof patch === 'string') && hash === digest(image);
    return isSound ? { patches, groups } : undefined;
  } catch {
    return undefined;
  }
}

export function saveDefaultImage(image: Uint8Array, { patches = [], groups = true }: PatchChoice): void {
  const recipe: Recipe = { patches: patches.map((path) => relative('.', resolve(path))), groups, hash: digest(image) };
  writeWhole(DEFAULT_IMAGE, image);
  writeWhole(RECIPE_FILE, `${JSON.stringify(recipe, null, 2)}\n`);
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

  const image = await buildImage({ ...options, patches, groups });
  if (!existing || Buffer.compare(image, existing) !== 0) saveDefaultImage(image, { patches, groups });
  return image;
}
