// patch: applies the scheduler patch to a copy of the user's own MINIX 2.0.x sources.
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { checkOutputs, isFolder, writeWhole } from '../host.ts';
import type { PatchReport } from '../solution/sources.ts';
import { groupsOption, patchOption, solutionOption } from './image.ts';
import { text } from './options.ts';

const options = {
  out: { type: 'string', coerce: text('out'), describe: 'Where the patched copy goes' },
  diff: { type: 'boolean', describe: 'Print the changes as a unified diff' },
  patch: patchOption,
  groups: groupsOption,
  solution: solutionOption,
} as const;

type Options = InferredOptionTypes<typeof options>;
type PatchArguments = Options & { readonly source: string };
/** `image` comes from a project file. */
type GivenArguments = Options & { readonly source: string | undefined; readonly image?: string };

async function patchAny({ source, out, patch: patches = [], groups, solution }: PatchArguments): Promise<PatchReport> {
  const changes = { patches, groups, solution };
  if (isFolder(source)) return (await import('../solution/folder.ts')).patchFolder(source, { out, ...changes });

  checkOutputs([out], [source, ...patches, solution ?? source]);
  const { loadImage } = await import('../image/load.ts');
  const { imageSources, patchImage } = await import('../image/patch-image.ts');
  const { changeSources } = await import('../solution/sources.ts');
  const image = await loadImage(source);
  // A diff can be had even from a disk that is too full to be patched.
  if (!out) return changeSources(imageSources(image, source), source, changes);
  const report = patchImage(image, { name: source, ...changes });
  writeWhole(out, report.image);
  return report;
}

async function patchAndReport(args: GivenArguments): Promise<void> {
  const { source = args.image, out, diff } = args;
  if (source === undefined) throw new InputError('name a disk image of MINIX, or a folder with its src/ and include/');
  if (!out && !diff) {
    throw new InputError(
      `${source} is never changed; give --out PATH for a patched copy, or --diff to see the changes`,
    );
  }
  const report = await patchAny({ ...args, source });
  if (diff) process.stdout.write(report.diff);

  // Standard output holds nothing but the diff when there is one.
  const say = diff ? console.error : console.log;
  const { changes, version, solution } = report;
  if (solution) say(`${(await import('../solution/describe.ts')).describeSolution(solution)}\n`);
  if (!out) return;

  const { describeChanges } = await import('../patch/show.ts');
  if (changes.length > 0) say(`${describeChanges(changes)}\n`);
  say(
    `Wrote the patched ${version ? `MINIX ${version} ` : ''}sources to ${out}.\n` +
      "They take effect when you rebuild the system inside the guest, as that system's own manual says.",
  );
}

export const patchCommand: CommandModule<object, GivenArguments> = {
  command: 'patch [source]',
  describe: 'Patch your own MINIX 2.0.x sources, in a folder or a disk image, into a copy',
  builder: (yargs) =>
    yargs
      .positional('source', {
        type: 'string',
        defaultDescription: "the project's disk",
        describe: 'A raw disk image, or a folder with src/ and include/',
      })
      .options(options)
      .example('$0 patch minix203.img --out patched.img', 'Patch the sources on a disk image')
      .example('$0 patch usr --diff > groups.diff', 'Make a diff for patch -p1 or git apply')
      .example('$0 patch usr --patch my-scheduler --out usr-new', 'Use your edited copy of the patch')
      .example('$0 patch --diff', 'In a project: show what you have changed')
      .example('$0 patch minix203.img --solution lab2.zip --diff', 'Show what a solution changes'),
  handler: patchAndReport,
};
