// Where a new file of a flat solution goes: where the files that name it would look for it.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';
import { type Course, shortened } from './course.ts';
import type { SolutionFile } from './files.ts';
import { type Match, sourceName } from './match.ts';
import { originalName } from './versions.ts';

/** A header that includes itself from a folder further down would be placed without end. */
const MOST_NEW_FILES = 1000;

/** `to` is missing for a test program. */
interface User {
  readonly bytes: Uint8Array;
  readonly to?: string;
}

function includedPaths({ bytes, to }: User): string[] {
  return [...toText(bytes).matchAll(/^[ \t]*#[ \t]*include[ \t]*(["<])([\w./+-]+)[">]/gm)].map(
    ([, quote, header = '']) => {
      if (header.startsWith('/')) return posix.relative('/usr', header);
      const isBeside = quote === '"' && to && !/^(minix|sys)\//.test(header);
      return posix.join(isBeside ? posix.dirname(to) : 'include', header);
    },
  );
}

function compiledPaths({ bytes, to }: User): string[] {
  if (!to?.endsWith('/Makefile')) return [];
  const objects = toText(bytes).match(/(?<![\w+-])[\w+-]+(?=\.o\b)/g) ?? [];
  return objects.flatMap((object) => ['c', 's'].map((ending) => `${posix.dirname(to)}/${object}.${ending}`));
}

function namedPaths(user: User): string[] {
  return [...new Set([...includedPaths(user), ...compiledPaths(user)])];
}

/** The places below /usr in which a file's `#include` lines, or a makefile's objects, look for others. */
export function filesUsedBy(user: User): string[] {
  return namedPaths(user).map(shortened);
}

function byFileName(files: readonly SolutionFile[]): Map<string, SolutionFile[]> {
  const found = new Map<string, SolutionFile[]>();
  for (const file of files) {
    const own = posix.basename(sourceName(file.name)).toLowerCase();
    for (const name of new Set([own, originalName(own)])) found.set(name, [...(found.get(name) ?? []), file]);
  }
  return found;
}

/**
 * Places for those of `loose` that the system's files include or compile, and for the headers of test programs.
 * `users` are the system's files so far; `isTaken` says that the solution has filled a place already.
 */
export function placeNewFiles(
  course: Course,
  loose: readonly SolutionFile[],
  users: readonly Required<User>[],
  isTaken: (path: string) => boolean,
): Match[] {
  const placed = new Map<string, Match>();
  const placeFor = (first: readonly User[], files: readonly SolutionFile[]): void => {
    const [waiting, named] = [[...first], byFileName(files)];
    for (const user of waiting) {
      for (const path of namedPaths(user)) {
        const to = shortened(path);
        if (course.file(to) || course.folder(to) || isTaken(to) || !/^(src|include)\//.test(to)) continue;
        for (const file of named.get(posix.basename(path).toLowerCase()) ?? []) {
          if (placed.has(`${to}\n${file.name}`)) continue;
          if (placed.size >= MOST_NEW_FILES)
            throw new InputError(`there are over ${MOST_NEW_FILES} new files to place`);
          placed.set(`${to}\n${file.name}`, { file, to });
          waiting.push({ bytes: file.bytes, to });
        }
      }
    }
  };
  placeFor(users, loose);
  // Other labs in the same repository have headers too, so only those that speak to MINIX count.
  const headers = loose.filter(
    ({ name, bytes }) => /\.h$/i.test(name) && /\b_syscall\b|<lib\.h>|<minix\//.test(toText(bytes)),
  );
  const programs = loose.filter(({ name }) => /\.c$/i.test(name));
  placeFor(programs, headers);
  return [...placed.values()];
}
