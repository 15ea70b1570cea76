// Runs the owner's rebuild command in the guest, on changed sources, and remembers what it made.
// The result depends on the disk, the sources and the command alone, never on what the cache held.

import { posix } from 'node:path';
import { digest, Store } from '../build/cache.ts';
import { BuildError, GuestError, InputError } from '../errors.ts';
import { GuestDisk } from '../guest/guest-disk.ts';
import { JobError, runJob } from '../guest/job.ts';
import { compilerMessages, describeFailure, describeMessages } from '../guest/stock/compiler-output.ts';
import { installedKernel, settingsSector } from '../guest/stock/kernel-image.ts';
import { addProducts, type Product, productsOf, touch } from '../guest/stock/products.ts';
import { writeSources } from '../guest/stock/sources.ts';
import { lastLines } from '../machine/output.ts';
import { toBytes, toText } from '../patch/text.ts';
import { asCompiled, type ChangedSources } from './changed-sources.ts';

const FORMAT = 'rebuild 1';
/** Many times what the kernel, MM and FS take. */
const LIMIT_SECONDS = 3 * 3600;
const SYSTEM_SOURCE = /^src\/(kernel|mm|fs)\/[^/]+\.[cs]$/;
const INCLUDED_C_FILE = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]*\.c)[">]/gm;

export interface RebuildRequest {
  /** It is not changed. */
  readonly disk: GuestDisk;
  readonly sha256: string;
  readonly sources: ChangedSources;
  readonly command: string;
  readonly password?: string | undefined;
  readonly onProgress?: ((text: string) => void) | undefined;
  readonly onNote?: ((text: string) => void) | undefined;
}

export interface Rebuilt {
  readonly disk: GuestDisk;
  /** The same headers and libraries under the old kernel, which works whatever the changes have broken. */
  withOldKernel(): GuestDisk;
}

interface Build {
  /** The hash of each edited file that can be compiled again on its own. */
  readonly edits: Readonly<Record<string, string>>;
  readonly products: readonly Product[];
  /** The boot monitor's. */
  readonly settings: string;
  /** The file that it boots. */
  readonly kernel: string | undefined;
}

/** A makefile may not know who uses a header, a library or an included .c file. It does know a plain .c file. */
function plainEdits({ tree, original, changed }: ChangedSources): string[] {
  const included = [...tree]
    .filter(([path]) => /^src\/(kernel|mm|fs)\/.*\.[ch]$/.test(path))
    .flatMap(([, bytes]) => [...toText(bytes).matchAll(INCLUDED_C_FILE)].map(([, name = '']) => posix.basename(name)));
  return changed.filter(
    (path) =>
      SYSTEM_SOURCE.test(path) && path.endsWith('.c') && original.has(path) && !included.includes(posix.basename(path)),
  );
}

/** The disk as a rebuild from nothing finds it. After any but plain edits, no old object file can be trusted. */
function stage({ disk, sources }: RebuildRequest, plain: readonly string[]): GuestDisk {
  const staged = disk.copy();
  writeSources(staged, sources.tree);
  if (sources.changed.length > plain.length) {
    const time = staged.newestTime() + 1;
    for (const path of sources.tree.keys()) if (SYSTEM_SOURCE.test(path)) touch(staged, `/usr/${path}`, time);
  }
  return staged;
}

/** What the last build installed is left out, so that the command installs as it would have the first time. */
function resume(staged: GuestDisk, last: Build, edits: Build['edits']): GuestDisk {
  const disk = staged.copy();
  const time = disk.newestTime() + 1;
  const isAmongSources = (path: string): boolean => path.startsWith('/usr/src/');
  const objects = last.products.filter(
    (product) => isAmongSources(product.path) && (product.kind !== 'link' || isAmongSources(product.target)),
  );
  addProducts(disk, objects, time);
  for (const path of Object.keys({ ...last.edits, ...edits })) {
    if (last.edits[path] !== edits[path]) touch(disk, `/usr/${path}`, time + 1);
  }
  return disk;
}

async function runCommand(disk: GuestDisk, request: RebuildRequest): Promise<{ after: GuestDisk; output: string }> {
  const { command, password, sources, onProgress } = request;
  let step = '';
  const result = await runJob({
    image: disk.image,
    inPlace: true,
    name: disk.name,
    command: [`exec 2>&1\n${command}`],
    password,
    seconds: LIMIT_SECONDS,
    timeoutCure: 'check --rebuild',
    shutDown: true,
    onOutput: ({ stdout }) => {
      const lines = toText(stdout).split('\n').slice(0, -1);
      if (lines.length > 0) step = `, step ${lines.length}: ${lastLines(lines.at(-1) ?? '').trim()}`;
    },
    onProgress: (_, seconds) => onProgress?.(`Rebuilding: ${Math.floor(seconds)} guest s${step}`),
  }).catch((error: unknown) => {
    if (!(error instanceof JobError)) throw error;
    const printed = describeFailure(toText(error.output.stdout), asCompiled(sources));
    throw new GuestError(`the rebuild did not finish: ${error.message}\n${printed}`);
  });

  const output = toText(result.stdout);
  if (result.diskFull) {
    throw new InputError(`${disk.name} filled up during the rebuild. Delete some files in "minix-sched shell --save"`);
  }
  // A later part of the command line may hide the status of the part that failed.
  const compiled = asCompiled(sources);
  if (result.status !== 0 || compilerMessages(output, compiled).some(({ isWarning }) => !isWarning)) {
    const status = result.status === 0 ? '' : ` with status ${result.status}`;
    throw new BuildError(`the rebuild in the guest failed${status}.\n${describeFailure(output, compiled)}`);
  }
  return { after: new GuestDisk(result.image, disk.name), output };
}

function kernelOn(disk: GuestDisk): string | undefined {
  return disk.readText(installedKernel(disk)?.path ?? '/');
}

/** True unless a kernel was installed after the sources last changed. A mere copy of the old one does not count. */
function leavesOldKernel(staged: GuestDisk, after: GuestDisk, { tree }: ChangedSources, products: Product[]): boolean {
  const sourceTimes = [...tree.keys()]
    .filter((path) => SYSTEM_SOURCE.test(path))
    .map((path) => staged.stat(`/usr/${path}`)?.mtime ?? 0);
  const isOutdated = (disk: GuestDisk): boolean => (installedKernel(disk)?.time ?? 0) < Math.max(...sourceTimes);
  const compiled = products.some(({ path }) => path.startsWith('/usr/src/'));
  return isOutdated(after) || (isOutdated(staged) && !compiled && kernelOn(staged) === kernelOn(after));
}

async function build(
  staged: GuestDisk,
  edits: Build['edits'],
  last: Build | undefined,
  request: RebuildRequest,
): Promise<Build> {
  const { sources, onNote } = request;
  onNote?.(
    last
      ? 'Rebuilding in the guest, from the last rebuild'
      : 'Rebuilding in the guest; the result is kept for next time',
  );
  const { after, output } = await runCommand(last ? resume(staged, last, edits) : staged.copy(), request);
  const products = productsOf(staged, after);
  const kernel = installedKernel(after)?.path;
  const compiled = asCompiled(sources);
  if (leavesOldKernel(staged, after, sources, products)) {
    throw new BuildError(
      `the rebuild command leaves the old kernel booting${kernel ? ` (${kernel})` : ''}. ` +
        `It must build the kernel, MM and FS, and install them where the boot monitor looks.\n${describeFailure(output, compiled)}`,
    );
  }
  const warnings = compilerMessages(output, compiled).filter(({ source }) => !source.file.startsWith('/usr/'));
  if (warnings.length > 0) onNote?.(describeMessages(warnings));
  return { edits, products, settings: toText(settingsSector(after)), kernel };
}

/** A file that was only dated anew stays as it was, since which those are depends on the builds before. */
function finish(disk: GuestDisk, products: readonly Product[]): GuestDisk {
  const contents = products.filter(({ kind }) => kind !== 'touched');
  addProducts(disk, contents, disk.newestTime() + 1);
  return disk;
}

export async function rebuild(request: RebuildRequest): Promise<Rebuilt> {
  const { sha256, command, sources } = request;
  const plain = plainEdits(sources);
  const hashes = (paths: readonly string[]): Build['edits'] =>
    Object.fromEntries(paths.map((path) => [path, digest(sources.tree.get(path) ?? '')]));
  const edits = hashes(plain);
  const others = hashes(sources.changed.filter((path) => !plain.includes(path)));
  const lastKey = digest(FORMAT, sha256, command, JSON.stringify(others));
  const key = digest(lastKey, JSON.stringify(edits));

  // An entry appears whole or not at all, and any last build will do, so commands that run at once need no lock.
  const store = new Store('disks');
  const read = (name: string): Build | undefined => {
    const entry = store.read(name);
    return entry && (JSON.parse(toText(entry.bytes)) as Build);
  };
  const staged = stage(request, plain);
  let made = read(key);
  if (!made) {
    made = await build(staged, edits, read(lastKey), request);
    for (const name of [key, lastKey]) store.write(name, toBytes(JSON.stringify(made)));
  }

  const { products, settings, kernel } = made;
  const oldKernel = kernelOn(staged);
  const disk = finish(staged, products);
  settingsSector(disk).set(toBytes(settings));
  if (kernel) touch(disk, kernel, disk.newestTime() + 1);
  if (sources.changed.length > 0 && kernelOn(disk) === oldKernel) {
    request.onNote?.('The rebuilt kernel is the same as the old one, so the changes have no effect on it');
  }
  const inUsr = products.filter(({ path }) => path.startsWith('/usr/'));
  return { disk, withOldKernel: () => finish(stage(request, plain), inUsr) };
}
