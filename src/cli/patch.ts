// patch: applies the scheduler patch to a copy of the user's own MINIX 2.0.x sources.
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { refuseOverwrite, writeWhole } from '../host.ts';
import type { SourceTree } from '../patch/types.ts';
import { patchOption } from './image.ts';
import { text } from './options.ts';

const options = {
  out: { type: 'string', coerce: text('out'), describe: 'Where the patched copy goes' },
  diff: { type: 'boolean', describe: 'Print the changes as a unified diff' },
  patch: patchOption,
} as const;

type PatchArguments = InferredOptionTypes<typeof options> & { readonly source: string };

/** Sources, wherever they are kept. */
interface Source {
  readonly tree: SourceTree;
  /** What a diff's paths start with. */
  readonly prefix: string;
  readonly writeCopy: (patched: SourceTree, out: string) => void;
}

async function openImage(name: string): Promise<Source> {
  const { loadImage } = await import('../disk/load.ts');
  const { isMinnow, openDisk } = await import('../disk/open.ts');
  const { readSources, writeSources } = await import('../disk/sources.ts');
  const image = await loadImage(name);
  const disk = openDisk(image, name);
  if (isMinnow(disk)) throw new InputError(`${name} is Minnow, which holds no sources; use "build --patch" for it`);
  const tree = readSources(disk);
  const writeCopy = (patched: SourceTree, out: string): void => {
    const deleted = [...tree.keys()].find((path) => !patched.has(path));
    if (deleted) throw new InputError(`a patch deletes ${deleted}, which is possible only in a source folder`);
    writeSources(disk, patched);
    writeWhole(out, image);
  };
  return { tree, prefix: '', writeCopy };
}

async function openSource(name: string): Promise<Source> {
  const { isFolder, readSourceFolder, writeSourceFolder } = await import('../patch/folder.ts');
  if (!isFolder(name)) return openImage(name);
  const folder = readSourceFolder(name);
  return { ...folder, writeCopy: (patched, out) => writeSourceFolder(folder, patched, out) };
}

async function patchSource({ source, out, diff, patch = [] }: PatchArguments): Promise<void> {
  if (!out && !diff) {
    throw new InputError(
      `${source} is never changed; give --out PATH for a patched copy, or --diff to see the changes`,
    );
  }
  const { inspectTree } = await import('../patch/inspect.ts');
  const { loadPatches, withScheduler } = await import('../patch/load.ts');
  const { describeChanges, unifiedDiff } = await import('../patch/show.ts');
  const { patchStockTree } = await import('../patch/stock.ts');

  const own = patch.flatMap((path) => loadPatches(path));
  const { tree, prefix, writeCopy } = await openSource(source);
  const result = patchStockTree(tree, withScheduler(own), source);
  if (out) {
    refuseOverwrite(out, [source, ...own.map(({ name }) => name)]);
    writeCopy(result.tree, out);
  }
  if (diff) process.stdout.write(unifiedDiff(tree, result.tree, prefix));
  if (!out) return;

  const { version } = inspectTree(tree);
  // Standard output holds nothing but the diff when there is one.
  (diff ? console.error : console.log)(
    `${describeChanges(result.changes)}\n\nWrote the patched ${version ? `MINIX ${version} ` : ''}sources to ${out}.\n` +
      "They take effect when you rebuild the system inside the guest, as that system's own manual says.",
  );
}

export const patchCommand: CommandModule<object, PatchArguments> = {
  command: 'patch <source>',
  describe: 'Patch your own MINIX 2.0.x sources, in a folder or a disk image, into a copy',
  builder: (yargs) =>
    yargs
      .positional('source', {
        type: 'string',
        demandOption: true,
        describe: 'A raw disk image, or a folder with src/ and include/',
      })
      .options(options)
      .example('$0 patch minix203.img --out patched.img', 'Patch the sources on a disk image')
      .example('$0 patch usr --diff > groups.diff', 'Make a diff for patch -p1 or git apply')
      .example('$0 patch usr --patch my-scheduler --out usr-new', 'Use your edited copy of the patch'),
  handler: patchSource,
};
