// Finds the source file that a patch means by a path.
import { PlaceError } from './c-file.ts';

export function components(path: string): string[] {
  return path.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
}

function sharedEnding(a: readonly string[], b: readonly string[]): number {
  let length = 0;
  while (length < Math.min(a.length, b.length) && a.at(-1 - length) === b.at(-1 - length)) length++;
  return length;
}

/**
 * The files whose paths have the longest ending in common with `wanted`; none if not even a base name fits.
 * With `whole`, one of the two paths must be all of that ending.
 */
export function findTargets(paths: readonly string[], wanted: string, whole = false): string[] {
  const parts = components(wanted);
  const baseName = parts.at(-1) ?? '/';
  const scored = paths
    .filter((path) => path.endsWith(baseName))
    .map((path) => ({ path, own: components(path) }))
    .map(({ path, own }) => ({ path, own, score: sharedEnding(own, parts) }))
    .filter(({ own, score }) => score >= (whole ? Math.min(own.length, parts.length) : 1));
  const best = Math.max(...scored.map(({ score }) => score));
  const tied = scored.filter(({ score }) => score === best);
  const exact = tied.find(({ own }) => own.length === best);
  return (exact ? [exact] : tied).map(({ path }) => path);
}

export function onlyTarget(found: readonly string[], wanted: string): string | undefined {
  if (found.length > 1) throw new PlaceError(`${components(wanted).at(-1)} could be ${found.join(' or ')}`);
  return found[0];
}

export function findTarget(paths: readonly string[], wanted: string, whole = false): string | undefined {
  return onlyTarget(findTargets(paths, wanted, whole), wanted);
}

/** The path below /usr of a file that does not exist yet: from its `src` or `include` folder on. */
export function newTarget(wanted: string): string {
  const parts = components(wanted);
  const root = parts.findLastIndex((part) => part === 'src' || part === 'include');
  if (root < 0 || parts.includes('..')) throw new PlaceError(`the new file ${wanted} is not below src/ or include/`);
  return parts.slice(root).join('/');
}
