// Patches the sources on a stock disk image.
import { sparseCopy } from '../disk/sparse.ts';
import { InputError } from '../errors.ts';
import { openDisk, openSystem } from '../guest/open.ts';
import { writeSources } from '../guest/stock/sources.ts';
import type { SourceTree } from '../patch/types.ts';
import { changeSources, type PatchReport, type SourceChanges } from '../solution/sources.ts';

export interface PatchImageOptions extends SourceChanges {
  /** What to call the image in messages. */
  readonly name?: string;
}

export function imageSources(image: Uint8Array, name: string): SourceTree {
  return openSystem(image, name).sources();
}

/** Gives a patched copy. `image` stays as it is. */
export function patchImage(image: Uint8Array, options: PatchImageOptions = {}): PatchReport & { image: Uint8Array } {
  const { name = 'the image' } = options;
  const tree = imageSources(image, name);
  const report = changeSources(tree, name, options);
  const deleted = [...tree.keys()].find((path) => !report.tree.has(path));
  if (deleted) throw new InputError(`a patch deletes ${deleted}, which is possible only in a source folder`);
  const copy = sparseCopy(image);
  writeSources(openDisk(copy, name), report.tree);
  return { ...report, image: copy };
}
