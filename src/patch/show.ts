// What patching did, as a unified diff and as a list for people.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { toBytes, toText } from './text.ts';
import type { Change, SourceTree } from './types.ts';

export function changedPaths(before: SourceTree, after: SourceTree): string[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .sort();
}

/** For `patch -p1` and `git apply`. It holds the files' own bytes, whatever their encoding and line ends. */
export function unifiedDiff(before: SourceTree, after: SourceTree, prefix = ''): Uint8Array {
  const side = (tree: SourceTree, letter: string, path: string): [name: string, text: string] => {
    const bytes = tree.get(path);
    return bytes ? [`${letter}/${prefix}${path}`, toText(bytes)] : ['/dev/null', ''];
  };
  const diffs = changedPaths(before, after).map((path) => {
    const [[oldName, oldText], [newName, newText]] = [side(before, 'a', path), side(after, 'b', path)];
    if (oldText === newText) return '';
    const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
    // The labels put a tab after each name, without which patch would end a name at its first space.
    return createTwoFilesPatch(oldName, newName, oldText, newText, 'original', 'patched', options);
  });
  return toBytes(diffs.join(''));
}

/** A replaced body is quoted in full, since it may have held the user's own work. */
export function describeChanges(changes: readonly Change[]): string {
  const paths = [...new Set(changes.map(({ path }) => path))].sort();
  const describe = ({ description, removed }: Change): string[] =>
    removed
      ? [`  ${description}, which was:`, ...removed.split(/\r?\n/).map((line) => `    |${line}`)]
      : [`  ${description}`];
  return paths
    .flatMap((path) => [path, ...changes.filter((change) => change.path === path).flatMap(describe)])
    .join('\n');
}
