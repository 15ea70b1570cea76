// The host's files: where things live, and reading and writing them with errors that a user can act on.
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import envPaths from 'env-paths';
import { InputError } from './errors.ts';

/** A path inside this package. Both src/ and dist/ lie directly below its root. */
export function packagePath(...parts: string[]): string {
  return join(dirname(fileURLToPath(import.meta.url)), '..', ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}

/** A path inside the user's cache, which may be deleted at any time. */
export function cachePath(...parts: string[]): string {
  return resolve(process.env.MINIX_SCHED_CACHE || envPaths('minix-sched', { suffix: '' }).cache, ...parts);
}

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

/** An error that already explains itself is given back as it is. */
export function fileError(verb: 'read' | 'write', path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} ${path}: ${CAUSES[code] ?? message}`);
}

export function readInput(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Every file below a folder, sorted, keyed by its relative path with forward slashes. */
export function readFolder(folder: string): Map<string, Uint8Array> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => name.replaceAll(sep, '/'));
  return new Map(names.sort().map((name) => [name, readInput(join(folder, name))]));
}

/** Changes whenever one of the files does, and needs none of them read. */
export function stampOf(paths: readonly string[]): string {
  const stamps = paths.map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${path} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
  });
  return stamps.join('\n');
}

/** Writes a file so that it appears whole or not at all. */
export function writeWhole(path: string, contents: Uint8Array | string): void {
  const partial = `${path}.${process.pid}.partial`;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A rename would replace a device or pipe such as /dev/null with a plain file.
    if (existing && !existing.isFile()) {
      writeFileSync(path, contents);
      return;
    }
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, contents);
    renameSync(partial, path);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw fileError('write', path, error);
  }
}

/** Nothing may be written after this one, not even a report of it. */
export class OverwriteError extends InputError {}

/** Refuses an output that is one of the inputs, under any of its names. */
function refuseOverwrite(output: string, inputs: readonly string[]): void {
  if (!existsSync(output)) return;
  const target = statSync(output, { bigint: true });
  for (const input of inputs.filter((path) => existsSync(path))) {
    const source = statSync(input, { bigint: true });
    if (source.dev === target.dev && source.ino === target.ino) {
      throw new OverwriteError(`${output} is an input, and inputs are never changed; choose another output name`);
    }
  }
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function samePath(one: string, other: string): boolean {
  return resolve(one) === resolve(other);
}

function refuseUnwritable(path: string): void {
  let nearest = resolve(path);
  while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  const exists = samePath(nearest, path);
  if (exists === isFolder(nearest)) throw fileError('write', path, { code: exists ? 'EISDIR' : 'ENOTDIR' });
  try {
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Refuses, before long work, an output that cannot be written, or would replace an input or another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): void {
  const paths = outputs.filter((path) => path !== undefined);
  for (const [index, path] of paths.entries()) {
    refuseOverwrite(path, inputs);
    if (paths.slice(0, index).some((other) => samePath(path, other))) {
      throw new InputError(`two outputs are both named ${path}`);
    }
    refuseUnwritable(path);
  }
}
