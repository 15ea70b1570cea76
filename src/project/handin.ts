// The zip that a student hands in: the changed files and the tests, checked as the teacher will read them.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { zipSync } from 'fflate';
import { InputError } from '../errors.ts';
import { loadExperiment } from '../experiment/load.ts';
import { withLastLineEnd } from '../guest/stock/sources.ts';
import { isFolder, readInput } from '../host.ts';
import { prepareSystem, type SystemOptions } from '../image/system.ts';
import { loadPatches } from '../patch/load.ts';
import { changedPaths } from '../patch/show.ts';
import type { SourceTree } from '../patch/types.ts';
import { describeLeftOut } from '../solution/describe.ts';
import { laySolution } from '../solution/lay.ts';
import { changeSources } from '../solution/sources.ts';
import { decodeText } from '../text/decode.ts';
import { diskSources, sourcesChecksum } from './disk.ts';
import type { Project } from './load.ts';

export const USUAL_HANDIN_FOLDER = 'minix_usr';
const TESTS = 'tests';
/** Hidden files, editors' backups, and what runs leave behind. */
const CLUTTER = /(^|\/)[.#]|(~|\.(bak|orig|rej|swp|log|img|zip|o))$/i;
const NOT_THEIRS = /^(src|include|tests|node_modules|package(-lock)?\.json|minix-sched\.yaml|compile_\w+\.\w+)$/;
/** The same files always give the same zip. */
const ZIP_TIME = '2000-01-01T12:00:00';

type Files = Map<string, Uint8Array>;

export interface Handin {
  /** By their paths in the zip. */
  readonly files: Files;
  readonly zip: Uint8Array;
  /** Builds the zip's own files, tests too, on the untouched disk. */
  check(): Promise<void>;
}

/** A file from outside the project goes into `otherwise`. */
function nameIn({ root }: Project, path: string, otherwise: string): string {
  const way = relative(root, path);
  const isOutside = way.split(sep)[0] === '..' || isAbsolute(way);
  return isOutside ? posix.join(otherwise, basename(path)) : way.replaceAll(sep, '/');
}

function testFiles(project: Project): Files {
  const folder = join(project.root, TESTS);
  const { experiment, solution } = project.settings;
  const paths = [
    ...(isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
      .filter((name) => !CLUTTER.test(name.replaceAll(sep, '/')))
      .map((name) => join(folder, name)),
    // It tells the teacher's grade how this kernel's call is made.
    join(project.root, 'join.yaml'),
    ...(experiment ? [experiment, ...loadExperiment(experiment, { solution }).programs] : []),
  ].filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return new Map(paths.map((path) => [nameIn(project, path, TESTS), readInput(path)]));
}

/** The student's own files and folders at the top of the project, of which the zip has nothing. */
export function passedOver({ root }: Project, { files }: Handin): string[] {
  const packed = new Set([...files.keys()].map((name) => name.split('/')[0]));
  return readdirSync(root).filter((name) => !packed.has(name) && !NOT_THEIRS.test(name) && !CLUTTER.test(name));
}

function patchFiles(project: Project, { patches = [] }: SystemOptions): Files {
  const files = patches.flatMap((path) => loadPatches(path));
  return new Map(files.map(({ name, bytes }) => [nameIn(project, name, '.'), bytes]));
}

function folderInZip({ file, settings }: Project): string {
  const folder = posix.normalize((settings['handin-folder'] ?? USUAL_HANDIN_FOLDER).replaceAll('\\', '/'));
  if (/^(\/|\.\.(\/|$)|\w:)/.test(folder)) {
    throw new InputError(`${file}: "handin-folder" must stay inside the zip, as ${USUAL_HANDIN_FOLDER} does`);
  }
  return folder;
}

async function originalSources({ file, settings }: Project, system: SystemOptions, image: string): Promise<SourceTree> {
  const original = await diskSources({ ...system, image });
  const expected = settings['disk-sources'];
  if (expected !== undefined && expected !== sourcesChecksum(original)) {
    throw new InputError(
      `the sources on ${image} are not those that this project began with, so a change of yours could be left out. ` +
        `Use an untouched copy of the course's disk. If the course has a new one, delete "disk-sources" from ${file}`,
    );
  }
  return original;
}

/** Whoever grades the zip must get the very sources that the student ran. */
function refuseMisreading(original: SourceTree, meant: SourceTree, files: Files): void {
  const read = laySolution(original, {
    name: 'the zip',
    files: [...files].map(([name, bytes]) => ({ name, bytes })),
    leftOut: [],
  });
  const textOf = (tree: SourceTree, path: string): string => decodeText(tree.get(path) ?? new Uint8Array()).trimEnd();
  const wrong = changedPaths(meant, read.tree).find((path) => textOf(meant, path) !== textOf(read.tree, path));
  if (wrong === undefined) return;
  const intruder = read.placed.find(({ from, to }) => to === wrong && !from.endsWith(wrong));
  if (intruder)
    throw new InputError(`in the zip, ${intruder.from} would be laid over ${wrong}; move it out of the way`);
  const reasons = describeLeftOut(read.leftOut.filter(({ from }) => from.endsWith(wrong)));
  throw new InputError(
    `${wrong} would not be read from the zip as you have it; rename or delete it.\n${reasons}`.trim(),
  );
}

/** `build` gets the zip's path, the folder that it is unpacked in, and the C programs among the tests. */
async function unpacked(
  { files, zip }: Omit<Handin, 'check'>,
  tests: Files,
  build: (zipPath: string, folder: string, programs: string[]) => Promise<unknown>,
): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'minix-sched-'));
  const [zipPath, folder] = [join(scratch, 'handin.zip'), join(scratch, 'files')];
  const tidy = (): void => rmSync(scratch, { recursive: true, force: true });
  process.on('exit', tidy);
  try {
    writeFileSync(zipPath, zip);
    for (const [name, bytes] of files) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
    const programs = [...tests].filter(([name, bytes]) => /\.c$/i.test(name) && /\bmain\s*\(/.test(decodeText(bytes)));
    await build(
      zipPath,
      folder,
      programs.map(([name]) => join(folder, name)),
    );
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replaceAll(folder + sep, '');
    throw error;
  } finally {
    process.off('exit', tidy);
    tidy();
  }
}

export async function prepareHandin(project: Project, system: SystemOptions): Promise<Handin> {
  const { image, patches = [] } = system;
  const tests = testFiles(project);
  const pack = (changes: Files): Omit<Handin, 'check'> => {
    if (changes.size === 0) throw new InputError('no source file is changed yet, so there is nothing to hand in');
    const files = new Map([...changes, ...tests]);
    return { files, zip: zipSync(Object.fromEntries(files), { mtime: ZIP_TIME }) };
  };
  const quiet = { ...system, onNote: undefined };

  if (image === undefined) {
    const packed = pack(patchFiles(project, system));
    const build = (_: string, folder: string, programs: string[]) =>
      prepareSystem({ ...quiet, patches: [folder], programs });
    return { ...packed, check: () => unpacked(packed, tests, build) };
  }
  const original = await originalSources(project, system, image);
  const { tree } = changeSources(original, image, { ...system, patches });
  const folder = folderInZip(project);
  const changed = changedPaths(original, tree).filter((path) => tree.has(path));
  // Our rebuild supplies a last line end, but a teacher's own MINIX would not.
  const contentsOf = (path: string): Uint8Array => withLastLineEnd(path, tree.get(path) ?? new Uint8Array());
  const packed = pack(new Map(changed.map((path) => [posix.join(folder, path), contentsOf(path)])));
  const build = (solution: string, _: string, programs: string[]) =>
    prepareSystem({ ...quiet, patches: [], solution, programs });
  const check = async (): Promise<void> => {
    refuseMisreading(original, tree, packed.files);
    // Built from the folder first, an error names the student's file. The zip's build then finds the result in the cache.
    await prepareSystem(quiet);
    await unpacked(packed, tests, build);
  };
  return { ...packed, check };
}
