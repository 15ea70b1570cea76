// Where a new file of a flat solution goes: where the files that name it would look for it.
import { posix } from 'node:path';
import { toText } from '../patch/text.ts';
import { type Course, shortened } from './course.ts';
import type { SolutionFile } from './files.ts';
import { type Match, sourceName } from './match.ts';
import { originalName } from './versions.ts';

/** `to` is missing for a test program. */
interface User {
  readonly bytes: Uint8Array;
  readonly to?: string;
}

function includedPaths({ bytes, to }: User, name: string): string[] {
  return [...toText(bytes).matchAll(/^[ \t]*#[ \t]*include[ \t]*(["<])([\w./+-]+)[">]/gm)].flatMap(
    ([, quote, header = '']) => {
      if (posix.basename(header).toLowerCase() !== name.toLowerCase()) return [];
      if (header.startsWith('/')) return posix.relative('/usr', header);
      const isBeside = quote === '"' && to && !/^(minix|sys)\//.test(header);
      return posix.join(isBeside ? posix.dirname(to) : 'include', header);
    },
  );
}

function compiledPaths({ bytes, to }: User, name: string): string[] {
  const { name: stem, ext } = posix.parse(name.toLowerCase());
  if (!to?.endsWith('/Makefile') || ext === '.h') return [];
  const object = toText(bytes)
    .match(/[\w+-]+(?=\.o\b)/g)
    ?.find((word) => word.toLowerCase() === stem);
  return object ? [`${posix.dirname(to)}/${object}${ext}`] : [];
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
  const placed: Match[] = [];
  const placeFor = (user: User, files: readonly SolutionFile[]): void => {
    for (const file of files) {
      const own = posix.basename(sourceName(file.name));
      const names = [...new Set([own, originalName(own)])];
      for (const to of names
        .flatMap((name) => [...includedPaths(user, name), ...compiledPaths(user, name)])
        .map(shortened)) {
        const isFree = !course.file(to) && !course.folder(to) && !isTaken(to) && /^(src|include)\//.test(to);
        if (!isFree || placed.some((match) => match.to === to && match.file === file)) continue;
        placed.push({ file, to });
        placeFor({ bytes: file.bytes, to }, files);
      }
    }
  };
  for (const user of users) placeFor(user, loose);
  // Other labs in the same repository have headers too, so only those that speak to MINIX count.
  const headers = loose.filter(
    ({ name, bytes }) => /\.h$/i.test(name) && /\b_syscall\b|<lib\.h>|<minix\//.test(toText(bytes)),
  );
  for (const program of loose.filter(({ name }) => /\.c$/i.test(name))) placeFor(program, headers);
  return placed;
}
