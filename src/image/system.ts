// The one way from a command's options to a disk that is ready to boot.
import { createHash } from 'node:crypto';
import { InputError } from '../errors.ts';
import { DEFAULT_IMAGE, defaultImage } from './default-image.ts';
import { loadImage } from './load.ts';
import { buildImage } from './minnow-image.ts';

export interface SystemOptions {
  /** A file or URL. Without it the system is Minnow. */
  readonly image?: string | undefined;
  /** The checksum that `image` must have. */
  readonly sha256?: string | undefined;
  /** The user's own patch files or folders. */
  readonly patches?: readonly string[] | undefined;
  /** False leaves the built-in scheduler patch out. */
  readonly groups?: boolean | undefined;
  /** A folder, zip or diff to lay over the image's sources, in place of the built-in patch. */
  readonly solution?: string | undefined;
  /** The owner's command line that builds and installs a kernel inside the guest. */
  readonly rebuild?: string | undefined;
  /** C files. Each is compiled, and is ./NAME where root's commands start. */
  readonly programs?: readonly string[] | undefined;
  /** Root's password, if the guest asks. */
  readonly password?: string | undefined;
  /** How far long work has got. Each text replaces the one before. */
  readonly onProgress?: ((text: string) => void) | undefined;
  /** Something that the user should read. */
  readonly onNote?: ((text: string) => void) | undefined;
}

export interface System {
  /** A private copy of the disk. */
  readonly bytes: Uint8Array;
  /** What to call it in messages. */
  readonly name: string;
  /** The files that it came from, which no output may replace. */
  readonly inputs: readonly string[];
  /** Of the raw image as it was given, or of Minnow as it was built. */
  readonly sha256: string;
}

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

async function baseSystem(options: SystemOptions): Promise<Omit<System, 'sha256'>> {
  const { image, sha256, patches = [], groups = true, onProgress, onNote = () => {} } = options;
  if (image !== undefined) {
    if (patches.length > 0) {
      throw new InputError('--patch builds Minnow, so it cannot go with --image; see the patch command');
    }
    const bytes = await loadImage(image, {
      sha256,
      onProgress: ({ received, total }) =>
        onProgress?.(`Downloading: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ''} MB`),
    });
    return { bytes, name: image, inputs: [image] };
  }
  if (sha256 !== undefined) throw new InputError('--sha256 goes with --image');
  const build = { onProgress: (done: number, known: number) => onProgress?.(`Building: ${done} of ${known} steps`) };
  if (patches.length > 0 || !groups) {
    return { bytes: await buildImage({ ...build, patches, groups }), name: 'Minnow', inputs: patches };
  }
  return { bytes: await defaultImage(build, onNote), name: DEFAULT_IMAGE, inputs: [DEFAULT_IMAGE] };
}

export async function prepareSystem(options: SystemOptions = {}): Promise<System> {
  if (options.rebuild !== undefined || options.solution !== undefined || options.programs?.length) {
    throw new InputError('--rebuild, --solution and --program are not built yet');
  }
  const base = await baseSystem(options);
  return { ...base, sha256: createHash('sha256').update(base.bytes).digest('hex') };
}
