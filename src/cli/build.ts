import type { CommandModule, InferredOptionTypes } from 'yargs';
import { checkOutputs, samePath, writeWhole } from '../host.ts';
import { buildProgress, patchOption } from './image.ts';
import { text } from './options.ts';
import { endProgress, note } from './progress.ts';

const options = {
  patch: patchOption,
  groups: { type: 'boolean', default: true, describe: '--no-groups leaves the scheduler patch out' },
  out: { type: 'string', coerce: text('out'), describe: 'The image to write', defaultDescription: 'images/minnow.img' },
} as const;

export const buildCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'build',
  describe: 'Patch Minnow and cross-build a disk image',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 build --patch my-scheduler', 'Build with your own patches')
      .example('$0 build --no-groups --out plain.img', 'Build the unpatched system'),
  handler: async ({ patch: patches = [], groups, out }) => {
    const { DEFAULT_IMAGE, saveDefaultImage } = await import('../image/default-image.ts');
    const { buildImage } = await import('../image/minnow-image.ts');
    const path = out ?? DEFAULT_IMAGE;
    checkOutputs([path], patches);
    const image = await buildImage({ patches, groups, onProgress: buildProgress, onWarning: note });
    if (samePath(path, DEFAULT_IMAGE)) saveDefaultImage(image, { patches, groups });
    else writeWhole(path, image);
    endProgress();
    console.log(`Built ${path}`);
  },
};
