// A copy of a system's /usr on the host: reading its sources, and writing a patched copy of it.
import {
  chmodSync,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../errors.ts';
import { fileError, isFolder, readInput } from '../host.ts';
import { changedPaths } from '../patch/show.ts';
import type { SourceTree } from '../patch/types.ts';
import { changeSources, type PatchReport, type SourceChanges } from './sources.ts';

const ROOTS = ['src', 'include'];
const OWNER_ACCESS = 0o700;

interface SourceFolder {
  readonly path: string;
  /** What leads from `path` to src/ and include/: nothing, or one folder such as `usr/`. */
  readonly prefix: string;
  readonly tree: SourceTree;
  /** The latest modification time of a source or object file, in seconds since 1970. */
  readonly newestTime: number;
}

function findPrefix(path: string): string {
  const holdsSources = (prefix: string): boolean => ROOTS.every((root) => isFolder(join(path, prefix, root)));
  if (holdsSources('')) return '';
  const [only, ...others] = readdirSync(path).sort().filter(holdsSources);
  if (only && others.length === 0) return `${only}/`;
  if (only)
    throw new InputError(`${path} holds several source trees (${[only, ...others].join(', ')}); name one of them`);
  const cure = isFolder(join(path, 'kernel')) ? 'name the folder above it' : "name a copy of the system's /usr";
  throw new InputError(`${path} has no src/ and include/ in it; ${cure}, or a disk image`);
}

/** Links are followed, but not round in a circle. */
function* filesBelow(folder: string, path: string, above: readonly string[] = []): Generator<string> {
  const real = realpathSync(join(folder, path));
  if (above.includes(real)) return;
  for (const name of readdirSync(real).sort()) {
    if (name.startsWith('.') || !existsSync(join(real, name))) continue;
    const status = statSync(join(real, name));
    if (status.isDirectory()) yield* filesBelow(folder, `${path}/${name}`, [...above, real]);
    else if (status.isFile()) yield `${path}/${name}`;
  }
}

function readSourceFolder(path: string): SourceFolder {
  try {
    const prefix = findPrefix(path);
    const usr = join(path, prefix);
    const names = ROOTS.flatMap((root) => [...filesBelow(usr, root, [realpathSync(usr)])]);
    const tree = new Map(names.map((name) => [name, readInput(join(usr, name))]));
    const newest = names.reduce((time, name) => Math.max(time, statSync(join(usr, name)).mtimeMs), 0);
    return { path, prefix, tree, newestTime: Math.floor(newest / 1000) };
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
  }
}

/** With links resolved as far as the path exists. */
function realPath(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

function refuseOutput({ path, prefix }: SourceFolder, out: string): void {
  for (const input of [path, ...ROOTS.map((root) => join(path, prefix, root))]) {
    const way = relative(realPath(input), realPath(resolve(out)));
    if (way.split(sep)[0] !== '..' && !isAbsolute(way)) {
      throw new InputError(`${out} would change ${path}, and inputs are never changed; choose an output outside it`);
    }
  }
  if (existsSync(out) && !(isFolder(out) && readdirSync(out).length === 0)) {
    throw new InputError(`${out} exists already; remove it or choose another output name`);
  }
}

/**
 * Copies with modes and times. Links stay links, except on the way to one of the `changed` files: writing through
 * those would change the input.
 */
function copy(from: string, to: string, changed: readonly string[]): void {
  const leadsToChange = changed.some((path) => path === to || path.startsWith(to + sep));
  const status = leadsToChange ? statSync(from) : lstatSync(from);
  if (status.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  else if (status.isFile()) copyFileSync(from, to);
  else if (status.isDirectory()) {
    mkdirSync(to, { mode: status.mode | OWNER_ACCESS });
    for (const name of readdirSync(from)) copy(join(from, name), join(to, name), changed);
  }
  if (status.isFile() || status.isDirectory()) utimesSync(to, status.atime, status.mtime);
}

function replaceFile(path: string, bytes: Uint8Array | undefined, time: number): void {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode;
  rmSync(path, { force: true });
  if (!bytes) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  utimesSync(path, time, time);
  if (mode !== undefined) chmodSync(path, mode);
}

/**
 * Writes a copy of the whole folder with the files of `patched` in it. The copy appears whole or not at all.
 * Changed files are dated just after the newest object: `make` notices that, and no emulator's clock is behind it.
 */
function writeSourceFolder(source: SourceFolder, patched: SourceTree, out: string): void {
  refuseOutput(source, out);
  const target = realPath(resolve(out));
  const partial = `${target}.${process.pid}.partial`;
  const changed = changedPaths(source.tree, patched);
  const inCopy = (path: string): string => join(partial, source.prefix, path);
  try {
    mkdirSync(dirname(target), { recursive: true });
    copy(realPath(source.path), partial, changed.map(inCopy));
    for (const path of changed) replaceFile(inCopy(path), patched.get(path), source.newestTime + 1);
    if (existsSync(target)) rmdirSync(target);
    renameSync(partial, target);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial, { recursive: true });
    const { path = out } = error as NodeJS.ErrnoException;
    throw path.startsWith(realPath(source.path) + sep)
      ? fileError('read', path, error)
      : fileError('write', out, error);
  }
}

export interface PatchFolderOptions extends SourceChanges {
  /** A new or empty folder for the patched copy. Without it, nothing is written. */
  readonly out?: string | undefined;
}

/** `path` has src/ and include/ in it, or one level down. It stays as it is. */
export function patchFolder(path: string, options: PatchFolderOptions = {}): PatchReport {
  const source = readSourceFolder(path);
  const report = changeSources(source.tree, path, options, source.prefix);
  if (options.out) writeSourceFolder(source, report.tree, options.out);
  return report;
}
