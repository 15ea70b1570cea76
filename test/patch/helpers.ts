import { applyPatches } from '../../src/patch/apply.ts';

export const bytes = (text) => Buffer.from(text, 'latin1');
export const text = (contents) => Buffer.from(contents).toString('latin1');
export const treeOf = (files) => new Map(Object.entries(files).map(([path, contents]) => [path, bytes(contents)]));
export const patchOf = (contents, name = 'a.c.patch') => ({ name, bytes: bytes(contents) });

/** The text of src/a.c after some patches. */
export function patched(source, patches, options = {}) {
  const files = [patches].flat().map((contents) => patchOf(contents));
  return text(applyPatches(treeOf({ 'src/a.c': source }), files, options).tree.get('src/a.c'));
}

/** A copy of a tree with one piece of one file replaced. */
export function edited(tree, path, from, to) {
  const before = text(tree.get(path));
  const after = before.replace(from, to);
  if (after === before) throw new Error(`${path} has no ${from}`);
  return new Map(tree).set(path, bytes(after));
}
