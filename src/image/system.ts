// The one way from a command's options to a disk that is ready to boot.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { compileStudentProgram } from '../build/compile-program.ts';
import { InputError, MinixSchedError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { openDisk, systemOn } from '../guest/open.ts';
import { hasScheduler } from '../guest/stock/diagnose.ts';
import { writeSources } from '../guest/stock/sources.ts';
import { describeSolution } from '../solution/describe.ts';
import { looksLikeStockSolution } from '../solution/recognise.ts';
import { isWorkingCopy } from '../solution/working-copy.ts';
import { type ChangedSources, changedSources } from './changed-sources.ts';
import { DEFAULT_IMAGE, defaultImage, recipeOf } from './default-image.ts';
import { compileInGuest } from './guest-compiler.ts';
import { noteOrigins, withLineNumbers } from './line-numbers.ts';
import { loadImage } from './load.ts';
import { buildImage } from './minnow-image.ts';
import { addPrograms, nameThePrograms } from './programs.ts';
import { type Rebuilt, rebuild } from './rebuild.ts';
import { unlessUnchanged } from './unchanged.ts';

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
  /** Has `rebuild` keep the changed files' line numbers and variables, for failures and gdb. */
  readonly lineNumbers?: boolean | undefined;
  /** Lets `solution` go without `rebuild`: its files are laid, and the old kernel boots. */
  readonly allowUnbuilt?: boolean | undefined;
  /** C files, which are compiled, scripts and data, from the host or `solution`. Each is ./NAME in root's home. */
  readonly programs?: readonly string[] | undefined;
  /** Root's password, if the guest asks. */
  readonly password?: string | undefined;
  /** False lets a guest that rebuilds pass a segment's limit, as QEMU does. */
  readonly segmentLimits?: boolean | undefined;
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

function wrongRoute(path: string): InputError {
  return new InputError(
    `${path} holds changes to MINIX's own sources, which do not fit Minnow. ` +
      `Give it with the course's disk: --image DISK --solution ${path} --rebuild COMMAND`,
  );
}

/** `name` says which Minnow. */
function refuseForMinnow({ solution, rebuild }: SystemOptions, name: string): void {
  if (solution !== undefined && looksLikeStockSolution(solution)) throw wrongRoute(solution);
  if (solution !== undefined) {
    throw new InputError(
      `--solution needs --image with a disk of MINIX 2.0.x. For Minnow, write --no-groups --patch ${solution}`,
    );
  }
  if (rebuild !== undefined) {
    throw new InputError(`--rebuild needs --image with a disk of MINIX 2.0.x; ${name} is built on the host`);
  }
}

async function buildMinnow(options: SystemOptions): Promise<GuestDisk> {
  const { patches = [], groups = true, onProgress, onNote = () => {} } = options;
  if (options.sha256 !== undefined) throw new InputError('--sha256 goes with --image');
  refuseForMinnow(options, 'Minnow');
  const build = {
    onProgress: (done: number, known: number) => onProgress?.(`Building: ${done} of ${known} steps`),
    onWarning: onNote,
  };
  if (patches.length === 0 && groups) return openDisk(await defaultImage(build, onNote), DEFAULT_IMAGE);
  try {
    return openDisk(await buildImage({ ...build, patches, groups }), 'Minnow');
  } catch (error) {
    const stray = error instanceof MinixSchedError ? patches.find(looksLikeStockSolution) : undefined;
    throw stray === undefined ? error : wrongRoute(stray);
  }
}

async function loadDisk(image: string, options: SystemOptions): Promise<GuestDisk> {
  const { sha256, patches = [], groups = true, onProgress } = options;
  const bytes = await loadImage(image, {
    sha256,
    onProgress: ({ received, total }) =>
      onProgress?.(`Downloading: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ''} MB`),
  });
  const disk = openDisk(bytes, image);
  const system = systemOn(disk);
  system.checkBootable();
  if (system.selfHosting) return disk;
  refuseForMinnow(options, image);
  if (patches.length > 0 || !groups) {
    throw new InputError(`${image} is a Minnow that is built already; leave out --image to use --patch or --no-groups`);
  }
  return disk;
}

/** Says why the options make no sense with the kernel that is on the disk. */
function refuseWithoutRebuild(disk: GuestDisk, { solution, patches = [], groups, allowUnbuilt }: SystemOptions): void {
  const needed = (option: string): InputError =>
    new InputError(
      `${option} changes only the sources in ${disk.name}, so --rebuild is needed: ` +
        'add --rebuild with the command line that builds and installs the kernel inside the guest',
    );
  if (solution !== undefined && allowUnbuilt) return;
  if (solution !== undefined) throw needed('--solution');
  const stray = patches.find(looksLikeStockSolution);
  if (stray !== undefined) {
    throw new InputError(`${stray} is a solution for MINIX's own sources: write --solution ${stray} --rebuild COMMAND`);
  }
  if (patches.length > 0) throw needed('--patch');
  if (groups === false && hasScheduler(disk)) {
    throw new InputError(`--no-groups cannot take the scheduler out of ${disk.name}; start from the original disk`);
  }
}

function readChanges(disk: GuestDisk, options: SystemOptions): [ChangedSources, string[]] {
  const sources = changedSources(systemOn(disk).sources(), disk.name, options);
  const remarks = sources.solution ? [describeSolution(sources.solution)] : [];
  for (const remark of remarks) options.onNote?.(remark);
  return [sources, remarks];
}

async function rebuildStock(
  disk: GuestDisk,
  sha256: string,
  command: string,
  options: SystemOptions,
): Promise<Rebuilt> {
  const { patches = [], groups, solution, lineNumbers, programs = [], onNote } = options;
  const laid = isWorkingCopy(solution) ? ['src', 'include'].map((top) => join(solution, top)) : (solution ?? []);
  const ingredients = {
    disk,
    paths: [patches, laid].flat(),
    settings: { sha256, command, patches, groups, solution, lineNumbers },
    needsOldKernel: programs.length > 0,
  };
  let said = 0;
  const rebuilt = await unlessUnchanged(ingredients, async () => {
    const [sources, remarks] = readChanges(disk, options);
    said = remarks.length;
    const line = lineNumbers ? withLineNumbers(command, sources) : command;
    const made = await rebuild({ ...options, disk, sha256, sources, command: line });
    noteOrigins(made.disk, sources);
    return { ...made, remarks: [...remarks, ...made.remarks] };
  });
  for (const remark of rebuilt.remarks.slice(said)) onNote?.(remark);
  return rebuilt;
}

async function changeStock(disk: GuestDisk, sha256: string, options: SystemOptions): Promise<Rebuilt> {
  if (options.rebuild !== undefined) return rebuildStock(disk, sha256, options.rebuild, options);
  refuseWithoutRebuild(disk, options);
  if (options.solution !== undefined) {
    writeSources(disk, readChanges(disk, options)[0].tree);
    options.onNote?.('Without --rebuild, the kernel that boots is still the old one');
  }
  return { disk, withOldKernel: () => disk, remarks: [] };
}

/** A Minnow that was built earlier has the calls of its recipe, if that lies beside it. */
function compileForMinnow(disk: GuestDisk, paths: string[], options: SystemOptions): Promise<Uint8Array[]> {
  const { patches = [], groups = true } = recipeOf(disk.name, disk.image) ?? options;
  return Promise.all(paths.map((path) => compileStudentProgram(path, { patches, groups, onWarning: options.onNote })));
}

export async function prepareSystem(options: SystemOptions = {}): Promise<System> {
  const { image, patches = [], solution, programs: paths = [], onNote } = options;
  if (options.rebuild?.trim() === '') throw new InputError('--rebuild needs a value');
  const base = await (image === undefined ? buildMinnow(options) : loadDisk(image, options));
  const { name } = base;
  const sha256 = createHash('sha256').update(base.image).digest('hex');
  const inputs = [image ?? (name === DEFAULT_IMAGE ? name : []), patches, solution ?? [], paths].flat();
  const programs = nameThePrograms(base, paths, solution);

  if (!systemOn(base).selfHosting) {
    await addPrograms(base, programs, (sources) => compileForMinnow(base, sources, options), onNote);
    return { bytes: base.image, name, inputs, sha256 };
  }
  const { disk, withOldKernel } = await changeStock(base, sha256, options);
  await addPrograms(disk, programs, (_, files) => compileInGuest(withOldKernel(), files, options), onNote);
  return { bytes: disk.image, name, inputs, sha256 };
}
