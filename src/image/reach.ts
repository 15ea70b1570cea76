// How far the changes to a stock system's sources reach: which C and assembly files can see them.
// A makefile may not know who uses a header, so this goes by the #include lines, whatever #if is around them.
import { posix } from 'node:path';
import { IncludeGraph, placesOf } from '../build/includes.ts';
import { NAME_MAX } from '../disk/layout.ts';
import type { SourceTree } from '../patch/types.ts';
import { PROGRAM_FOLDERS } from '../patch/units.ts';

/** The folder of the kernel, MM or FS, if the path is below it. */
export function partOf(path: string): string | undefined {
  return PROGRAM_FOLDERS.find((folder) => path.startsWith(`${folder}/`));
}

export function isSystemSource(path: string): boolean {
  return /\.[cs]$/.test(path) && PROGRAM_FOLDERS.includes(posix.dirname(path));
}

/** The guest cuts long names. A header that is in none of the usual places may be in any that a makefile adds. */
function placesIn(tree: SourceTree, from: string, written: string): string[] {
  const cut = written.split('/').map((part) => part.slice(0, NAME_MAX));
  const name = cut.join('/');
  const usual = name.startsWith('/') ? [posix.relative('/usr', name)] : placesOf(from, name);
  if (usual.some((path) => tree.has(path))) return usual;
  const ending = `/${cut.at(-1)}`;
  return [...tree.keys()].filter((path) => path.endsWith(ending));
}

/** For each source of the kernel, MM and FS, the files that compiling it can read, itself first. */
export function filesRead(tree: SourceTree): Map<string, string[]> {
  const graph = new IncludeGraph(tree, (from, name) => placesIn(tree, from, name));
  return new Map([...tree.keys()].filter(isSystemSource).map((path) => [path, graph.closure(path)]));
}
