// Which project file, if any, a command belongs to.
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isFolder } from '../host.ts';
import { PROJECT_FILE } from '../solution/working-copy.ts';

function isWithin(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The folder and what its links lead to, since a class may be a folder of links. */
function placesOf(folder: string): string[] {
  if (!isFolder(folder)) return [];
  const entries = readdirSync(folder).map((name) => join(folder, name));
  return [folder, ...entries].filter((path) => existsSync(path)).map((path) => realpathSync(path));
}

/** The nearest one in the working folder or above it. One that lies within `submissions` is a student's, and is passed over. */
export function findProjectFile(submissions?: string): string | undefined {
  const untrusted = submissions === undefined ? [] : placesOf(submissions);
  for (let folder = resolve('.'); ; folder = dirname(folder)) {
    const file = join(folder, PROJECT_FILE);
    if (existsSync(file) && !untrusted.some((place) => isWithin(realpathSync(folder), place)))
      return relative('.', file);
    if (dirname(folder) === folder) return undefined;
  }
}
