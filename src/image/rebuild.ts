// Runs the owner's rebuild command in the guest, on changed sources, and remembers what it made.
// The result depends on the disk, the sources and the command alone, never on what the cache held.

import { digest, Store } from '../build/cache.ts';
import { BuildError, GuestError, InputError } from '../errors.ts';
import { GuestDisk } from '../guest/guest-disk.ts';
import { JobError, type JobResult, runJob } from '../guest/job.ts';
import { compilerMessages, describeFailure, describeMessages } from '../guest/stock/compiler-output.ts';
import { installedKernel, settingsSector } from '../guest/stock/kernel-image.ts';
import { addProducts, type Product, productsOf, touch } from '../guest/stock/products.ts';
import { writeSources } from '../guest/stock/sources.ts';
import { lastLines } from '../machine/output.ts';
import { toBytes, toText } from '../patch/text.ts';
import type { ChangedSources } from './changed-sources.ts';
import { KeptProducts } from './kept-products.ts';
import { callWarnings } from './mistakes/calls.ts';
import { asCompiled } from './mistakes/explain.ts';
import { Written } from './mistakes/written.ts';
import { isSystemSource } from './reach.ts';

const FORMAT = 'rebuild 2';
/** Many times what the kernel, MM and FS take. */
const LIMIT_SECONDS = 3 * 3600;

export interface RebuildRequest {
  /** It is not changed. */
  readonly disk: GuestDisk;
  readonly sha256: string;
  readonly sources: ChangedSources;
  readonly command: string;
  readonly password?: string | undefined;
  readonly segmentLimits?: boolean | undefined;
  readonly onProgress?: ((text: string) => void) | undefined;
  readonly onNote?: ((text: string) => void) | undefined;
}

export interface Rebuilt {
  readonly disk: GuestDisk;
  /** The same headers and libraries under the old kernel, which works whatever the changes have broken. */
  withOldKernel(): GuestDisk;
  /** What the user should read each time that this disk is used. */
  readonly remarks: readonly string[];
}

interface Build {
  /** The sources that were dated anew for it. */
  readonly outdated: readonly string[];
  readonly products: readonly Product[];
  /** The boot monitor's. */
  readonly settings: string;
  /** The file that it boots. */
  readonly kernel: string | undefined;
}

/** The disk as a rebuild from nothing finds it. */
function stage({ disk, sources: { tree, changed } }: RebuildRequest, outdated: readonly string[]): GuestDisk {
  const staged = disk.copy();
  writeSources(staged, new Map(changed.map((path) => [path, tree.get(path) ?? new Uint8Array()])));
  const time = staged.newestTime() + 1;
  for (const path of outdated) touch(staged, `/usr/${path}`, time);
  return staged;
}

async function runCommand(disk: GuestDisk, request: RebuildRequest): Promise<JobResult> {
  const { command, password, segmentLimits, sources, onProgress } = request;
  let step = '';
  const result = await runJob({
    image: disk.image,
    inPlace: true,
    name: disk.name,
    command: [`exec 2>&1\n${command}`],
    password,
    segmentLimits,
    seconds: LIMIT_SECONDS,
    timeoutCure: 'check --rebuild',
    onOutput: ({ stdout }) => {
      const lines = toText(stdout).split('\n').slice(0, -1);
      if (lines.length > 0) step = `, step ${lines.length}: ${lastLines(lines.at(-1) ?? '').trim()}`;
    },
    onProgress: (_, seconds) => onProgress?.(`Rebuilding: ${Math.floor(seconds)} guest s${step}`),
  }).catch((error: unknown) => {
    if (!(error instanceof JobError)) throw error;
    const printed = describeFailure(toText(error.output.stdout), asCompiled(new Written(sources)));
    throw new GuestError(`the rebuild did not finish: ${error.message}\n${printed}`);
  });
  if (result.diskFull) {
    throw new InputError(
      `${disk.name} filled up during the rebuild. Delete some files in "npx minix-sched shell --save"`,
    );
  }
  return result;
}

function kernelOn(disk: GuestDisk): string | undefined {
  return disk.readText(installedKernel(disk)?.path ?? '/');
}

/** True unless a kernel was installed after the sources last changed. A mere copy of the old one does not count. */
function leavesOldKernel(staged: GuestDisk, after: GuestDisk, { tree }: ChangedSources, products: Product[]): boolean {
  const sourceTimes = [...tree.keys()].filter(isSystemSource).map((path) => staged.stat(`/usr/${path}`)?.mtime ?? 0);
  const isOutdated = (disk: GuestDisk): boolean => (installedKernel(disk)?.time ?? 0) < Math.max(...sourceTimes);
  const compiled = products.some(({ path }) => path.startsWith('/usr/src/'));
  return isOutdated(after) || (isOutdated(staged) && !compiled && kernelOn(staged) === kernelOn(after));
}

async function build(staged: GuestDisk, kept: KeptProducts, request: RebuildRequest): Promise<Build> {
  const { sources, onNote } = request;
  const disk = staged.copy();
  onNote?.(
    kept.restore(disk)
      ? 'Rebuilding in the guest, from the last rebuild'
      : 'Rebuilding in the guest; the result is kept for next time',
  );
  const start = disk.newestTime();
  const { status, stdout, image } = await runCommand(disk, request);
  const [output, after, compiled] = [toText(stdout), new GuestDisk(image, disk.name), asCompiled(new Written(sources))];
  const products = productsOf(staged, after);
  const messages = compilerMessages(output, compiled);

  // A later part of the command line may hide the status of the part that failed.
  const errors = messages.filter(({ isWarning }) => !isWarning);
  if (status !== 0 || errors.length > 0) {
    // make dates back what it could not finish.
    const finished = products.filter(({ path }) => (after.stat(path)?.mtime ?? 0) > start);
    const faulty = errors.flatMap(({ unit }) => (unit ? `src/${unit}` : []));
    kept.keepObjects(finished, faulty);
    const how = status === 0 ? '' : ` with status ${status}`;
    throw new BuildError(`the rebuild in the guest failed${how}.\n${describeFailure(output, compiled)}`);
  }
  kept.keep(products);

  const kernel = installedKernel(after)?.path;
  if (leavesOldKernel(staged, after, sources, products)) {
    throw new BuildError(
      `the rebuild command leaves the old kernel booting${kernel ? ` (${kernel})` : ''}. ` +
        `It must build the kernel, MM and FS, and install them where the boot monitor looks.\n${describeFailure(output, compiled)}`,
    );
  }
  const warnings = messages.filter(({ source }) => source.isOwn);
  if (warnings.length > 0) onNote?.(describeMessages(warnings));
  return { outdated: kept.outdated, products, settings: toText(settingsSector(after)), kernel };
}

/** A file that was only dated anew stays as it was, since which those are depends on the builds before. */
function finish(disk: GuestDisk, products: readonly Product[]): GuestDisk {
  const contents = products.filter(({ kind }) => kind !== 'touched');
  addProducts(disk, contents, disk.newestTime() + 1);
  return disk;
}

/** An entry appears whole or not at all, so commands that run at once need no lock. */
async function findOrBuild(request: RebuildRequest): Promise<[staged: GuestDisk, made: Build]> {
  const { sha256, command, sources } = request;
  const base = digest(FORMAT, sha256, command);
  const key = digest(base, ...sources.changed.flatMap((path) => [path, sources.tree.get(path) ?? '']));
  const store = new Store('disks');
  const entry = store.read(key);
  if (entry) {
    const made = JSON.parse(toText(entry.bytes)) as Build;
    return [stage(request, made.outdated), made];
  }
  const kept = new KeptProducts(base, sources);
  const staged = stage(request, kept.outdated);
  const made = await build(staged, kept, request);
  store.write(key, toBytes(JSON.stringify(made)));
  return [staged, made];
}

export async function rebuild(request: RebuildRequest): Promise<Rebuilt> {
  const { sources } = request;
  const [staged, { outdated, products, settings, kernel }] = await findOrBuild(request);
  const oldKernel = kernelOn(staged);
  const disk = finish(staged, products);
  settingsSector(disk).set(toBytes(settings));
  if (kernel) touch(disk, kernel, disk.newestTime() + 1);
  const remarks = callWarnings(new Written(sources)).map((warning) => describeMessages([warning]));
  if (sources.changed.length > 0 && kernelOn(disk) === oldKernel) {
    remarks.push('The rebuilt kernel is the same as the old one, so the changes have no effect on it');
  }
  const inUsr = products.filter(({ path }) => path.startsWith('/usr/'));
  return { disk, remarks, withOldKernel: () => finish(stage(request, outdated), inUsr) };
}
