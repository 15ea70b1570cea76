// The sources on the course's disk, which a project starts from and is compared with.
import { digest } from '../build/cache.ts';
import { InputError } from '../errors.ts';
import { openSystem } from '../guest/open.ts';
import { prepareSystem } from '../image/system.ts';
import { checkStockTree } from '../patch/stock.ts';
import type { SourceTree } from '../patch/types.ts';

export interface DiskOptions {
  readonly image: string;
  readonly sha256?: string | undefined;
  readonly onProgress?: ((text: string) => void) | undefined;
}

export async function diskSources({ image, sha256, onProgress }: DiskOptions): Promise<SourceTree> {
  const system = openSystem((await prepareSystem({ image, sha256, onProgress })).bytes, image);
  if (!system.selfHosting) throw new InputError(`${image} is a Minnow, whose projects need no --image`);
  const tree = system.sources();
  checkStockTree(tree, image);
  return tree;
}

/** Booting the disk elsewhere, or building on it, leaves this as it was. Editing a source there does not. */
export function sourcesChecksum(tree: SourceTree): string {
  const paths = [...tree.keys()].filter((path) => /(\.[chs]|\/Makefile)$/.test(path)).sort();
  return `sum-${digest(...paths.flatMap((path) => [path, tree.get(path) ?? ''])).slice(0, 16)}`;
}
