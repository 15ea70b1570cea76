// The options that say which disk to boot.
import { InputError } from '../errors.ts';
import { list, text } from './options.ts';
import { note, progress } from './progress.ts';

export const patchOption = {
  type: 'string',
  requiresArg: true,
  coerce: list,
  describe: 'A patch file or folder of your own; may be repeated',
} as const;

export const imageOptions = {
  image: {
    type: 'string',
    coerce: text('image'),
    describe: 'A disk image, as a file or URL',
    defaultDescription: 'images/minnow.img',
  },
  sha256: { type: 'string', coerce: text('sha256'), describe: 'The checksum that --image must have' },
  patch: { ...patchOption, describe: 'Build Minnow with this patch file or folder, for this command only' },
} as const;

export interface ImageArguments {
  readonly image?: string | undefined;
  readonly sha256?: string | undefined;
  readonly patch?: readonly string[] | undefined;
}

export interface ChosenImage {
  /** A private copy. */
  readonly bytes: Uint8Array;
  /** What to call it in messages. */
  readonly name: string;
  /** The files that it came from, which no output may replace. */
  readonly inputs: readonly string[];
}

export function buildProgress(done: number, known: number): void {
  progress(`Building: ${done} of ${known} steps`);
}

function downloadProgress({ received, total }: { received: number; total?: number | undefined }): void {
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
  progress(`Downloading: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ''} MB`);
}

export async function resolveImage({ image, sha256, patch }: ImageArguments): Promise<ChosenImage> {
  if (image !== undefined) {
    if (patch) throw new InputError('--patch builds Minnow, so it cannot go with --image; see the patch command');
    const { loadImage } = await import('../image/load.ts');
    return { bytes: await loadImage(image, { sha256, onProgress: downloadProgress }), name: image, inputs: [image] };
  }
  if (sha256 !== undefined) throw new InputError('--sha256 goes with --image');
  if (patch) {
    const { buildImage } = await import('../image/minnow-image.ts');
    return { bytes: await buildImage({ patches: patch, onProgress: buildProgress }), name: 'Minnow', inputs: patch };
  }
  const { DEFAULT_IMAGE, defaultImage } = await import('../image/default-image.ts');
  const bytes = await defaultImage({ onProgress: buildProgress }, note);
  return { bytes, name: DEFAULT_IMAGE, inputs: [DEFAULT_IMAGE] };
}
