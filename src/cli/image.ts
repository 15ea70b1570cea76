// The options that say which disk to boot, and what to change on it first.
import type { System, SystemOptions } from '../image/system.ts';
import { last, list, text } from './options.ts';
import { note, progress } from './progress.ts';

export const patchOption = {
  type: 'string',
  requiresArg: true,
  coerce: list,
  describe: 'A patch file or folder of your own; may be repeated',
} as const;

export const groupsOption = { type: 'boolean', describe: '--no-groups leaves the scheduler patch out' } as const;

export const solutionOption = {
  type: 'string',
  coerce: text('solution'),
  describe: 'A folder, zip or diff of changed MINIX files, in place of the scheduler patch',
} as const;

export const programOption = {
  type: 'string',
  requiresArg: true,
  coerce: list,
  describe: 'A C file, script or data file for the guest, also from --solution; FILE.c becomes ./FILE; may be repeated',
} as const;

export const imageOptions = {
  image: {
    type: 'string',
    coerce: text('image'),
    describe: 'A disk image, as a file or URL',
    defaultDescription: 'images/minnow.img',
  },
  sha256: { type: 'string', coerce: text('sha256'), describe: 'The checksum that --image must have' },
  rebuild: {
    type: 'string',
    coerce: text('rebuild'),
    describe: 'Change the sources on a copy of --image, and build and install its kernel with this guest command',
  },
  patch: { ...patchOption, describe: 'Build with this patch file or folder, for this command only; may be repeated' },
  groups: groupsOption,
  solution: solutionOption,
  password: { type: 'string', requiresArg: true, coerce: last, describe: "Root's password, if the guest asks" },
  'line-numbers': { type: 'boolean', describe: 'With --rebuild, compile so that a failure names its exact line' },
  'segment-limits': { type: 'boolean', describe: '--no-segment-limits lets a stray pointer pass, as QEMU does' },
} as const;

export interface ImageArguments
  extends Pick<SystemOptions, 'image' | 'sha256' | 'rebuild' | 'groups' | 'solution' | 'password' | 'lineNumbers'> {
  readonly patch?: readonly string[] | undefined;
  readonly program?: readonly string[] | undefined;
  readonly segmentLimits?: boolean | undefined;
}

export function buildProgress(done: number, known: number): void {
  progress(`Building: ${done} of ${known} steps`);
}

export function systemOptions(argv: ImageArguments): SystemOptions {
  const { image, sha256, rebuild, groups, solution, password, patch: patches, program: programs } = argv;
  const system = { image, sha256, rebuild, groups, solution, password, segmentLimits: argv.segmentLimits };
  return { ...system, lineNumbers: argv.lineNumbers, patches, programs, onProgress: progress, onNote: note };
}

export async function resolveImage(argv: ImageArguments, more: SystemOptions = {}): Promise<System> {
  const { prepareSystem } = await import('../image/system.ts');
  return prepareSystem({ ...systemOptions(argv), ...more });
}
