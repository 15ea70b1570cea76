// The course tutorial's own commands, edits and promised lines, as steps that a test can take.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/host.ts';
import { applyPatches } from '../../src/patch/apply.ts';

const page = readFileSync(packagePath('docs/course-tutorial.md'), 'utf8');

/** The page's words for a place, and the patch heading that finds it. */
const PLACES = [
  [/at the end/i, 'append to file'],
  [/Last in `struct (\w+)`/, 'append to struct $1'],
  [/Among the cases of `(\w+)`/, 'add case to $1'],
  [/below the includes/, 'insert after includes'],
];

export const patchOf = (file, heading, code) => `@@ in ${file}\n@@ ${heading}\n${code}\n`;

function editOf(words, code) {
  const file = /`((?:src|include|tests)\/[\w/.]+)`/.exec(words)[1];
  const [pattern, heading] = PLACES.find(([place]) => place.test(words)) ?? [];
  if (pattern) return { file, code, heading: pattern.exec(words)[0].replace(pattern, heading) };
  if (/Last in `call_vec`/.test(words)) return { file, code: `${code}\n`, replaces: /(?=^\};)/m };
  if (/In place of the old `NCALLS`/.test(words)) return { file, code, replaces: /^#define NCALLS.*/m };
  if (/at the start of\s`sched`/.test(words)) return { file, code, replaces: /(?<=^PRIVATE void sched\(\)\n\{\n)/m };
  if (/Change that line/.test(words)) return { file, code, replaces: /^.*p_extra\+\+.*\n/m };
  if (/in place of what is there/.test(words)) return { file, code, replaces: /.*/s };
  throw new Error(`the tutorial does not say where this goes: ${code}`);
}

/** Each is a `command` as a list of words, an `edit`, or a line that is `printed`. */
export const STEPS = [
  ...page.matchAll(/^(\| `(?:src|include)\/.*\|) `(.*)` \|$|((?:^.+\n)+\n)?^```(\w+)\n([^`]*)```$/gm),
].flatMap(([, row, cell, words, kind, body]) => {
  if (row) return { edit: editOf(row, cell) };
  if (kind === 'text') return { printed: body.trim() };
  if (kind !== 'sh') return { edit: editOf(words, body) };
  return body
    .trim()
    .split('\n')
    .map((line) => ({ command: line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')) }));
});

export function makeEdit(folder, { file, code, heading, replaces }) {
  const old = readFileSync(join(folder, file));
  const patch = { name: 'tutorial.patch', bytes: Buffer.from(patchOf(file, heading, code)) };
  const edited = heading
    ? applyPatches(new Map([[file, old]]), [patch]).tree.get(file)
    : Buffer.from(
        old.toString('latin1').replace(replaces, () => code),
        'latin1',
      );
  if (Buffer.compare(old, edited) === 0) throw new Error(`${file} has no place for ${code}`);
  writeFileSync(join(folder, file), edited);
}
