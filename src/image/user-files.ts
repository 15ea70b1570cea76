// Finds a file that the user has named: on the host, or else inside the solution.
import { existsSync } from 'node:fs';
import { basename, dirname, join, posix, relative } from 'node:path';
import { besideOnHost, type ReadBeside } from '../build/student-source.ts';
import { InputError } from '../errors.ts';
import { readInput } from '../host.ts';
import { readSolution, type SolutionFiles } from '../solution/files.ts';
import { closest } from '../text/closest.ts';

export interface UserFile {
  /** For messages. An archive counts as a folder. */
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly beside: ReadBeside;
}

export function hostFile(path: string): UserFile {
  return { path, bytes: readInput(path), beside: besideOnHost(path) };
}

/** Another file of the same folder. */
export function neighbour({ path, beside }: UserFile, name: string): UserFile | undefined {
  const bytes = beside(name);
  return bytes && { path: join(dirname(path), name), bytes, beside };
}

/** `typed` is the end of a path within the solution, and may have the solution's own path before it. */
function solutionFile(typed: string, { name: solution, files }: SolutionFiles): UserFile {
  const slashed = (path: string): string => posix.normalize(path.replaceAll('\\', '/')).normalize();
  const within = slashed(relative(solution, typed));
  const ending = within.startsWith('../') ? slashed(typed) : within;
  const exact = files.filter(({ name }) => name === ending);
  const [found, ...others] = exact.length > 0 ? exact : files.filter(({ name }) => name.endsWith(`/${ending}`));
  if (!found) {
    const names = files.map(({ name }) => posix.basename(name));
    const meant = closest(basename(ending), names);
    const hint = meant && meant !== basename(ending) ? `. Did you mean "${meant}"?` : '';
    throw new InputError(`there is no file ${ending}, neither here nor in ${solution}${hint}`);
  }
  if (others.some(({ bytes }) => Buffer.compare(bytes, found.bytes) !== 0)) {
    const paths = [found, ...others].map(({ name }) => name).join(', ');
    throw new InputError(`${solution} has more than one ${ending} (${paths}); give the whole path of the one you mean`);
  }
  const folder = posix.dirname(found.name);
  return {
    path: join(solution, found.name),
    bytes: found.bytes,
    beside: (wanted) => files.find(({ name }) => name === posix.join(folder, wanted))?.bytes,
  };
}

/** In the order of `paths`. The solution is read only if the host lacks one of them. */
export function findFiles(paths: readonly string[], solution?: string): UserFile[] {
  let inside: SolutionFiles | undefined;
  return paths.map((path) => {
    if (solution === undefined || existsSync(path)) return hostFile(path);
    inside ??= readSolution(solution);
    return solutionFile(path, inside);
  });
}
