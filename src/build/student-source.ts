// A program written for MINIX's own compiler: the files that it consists of, and those as sources for our compiler.
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, sep } from 'node:path';
import { readInput } from '../host.ts';
import type { SourceTree } from '../patch/types.ts';
import { decodeText } from '../text/decode.ts';

const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(["<])([^">\n]+)[">]/gm;
/** The guest's headers, named from its root or from a folder below its /usr. */
const GUEST_HEADER = /^(?:\/usr\/|(?:\.\.\/)+(?:usr\/)?)include\/(.+)/;
/** As an int function, main ends with status 0 rather than with whatever is left in a register. */
const VOID_MAIN = /\bvoid(?=\s+main\s*\()/g;

/** A program may come from someone else's hand, so it includes nothing outside its own folder. */
function isFileWithin(folder: string, name: string): boolean {
  try {
    const path = realpathSync(join(folder, name));
    return !name.startsWith('../') && path.startsWith(join(realpathSync(folder), sep)) && statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Reads a file by its path from a program's folder. Undefined if there is none. */
export type ReadBeside = (name: string) => Uint8Array | undefined;

export function besideOnHost(program: string): ReadBeside {
  const folder = dirname(program);
  return (name) =>
    name === basename(program) || isFileWithin(folder, name) ? readInput(join(folder, name)) : undefined;
}

/** The text of the program, first, and of each file of its folder that it includes, by path from that folder. */
export function programFiles(program: string, read: ReadBeside = besideOnHost(program)): Map<string, string> {
  const files = new Map([[basename(program), decodeText(read(basename(program)) ?? new Uint8Array())]]);
  for (const [name, text] of files) {
    for (const [, , quote, wanted = ''] of text.matchAll(INCLUDE)) {
      const own = posix.join(posix.dirname(name), wanted);
      const bytes = quote === '"' && !posix.isAbsolute(wanted) && !files.has(own) && read(own);
      if (bytes) files.set(own, decodeText(bytes));
    }
  }
  return files;
}

/** Lines keep their numbers, and diagnostics name the user's own files. */
export function studentSources(program: string): SourceTree {
  const files = programFiles(program);
  const adapt = (name: string, text: string): Uint8Array => {
    const toGuestHeader = (line: string, directive: string, _quote: string, wanted: string): string => {
      const header = GUEST_HEADER.exec(wanted)?.[1];
      return header && !files.has(posix.join(posix.dirname(name), wanted)) ? `${directive}<${header}>` : line;
    };
    const adapted = text.replace(INCLUDE, toGuestHeader).replace(VOID_MAIN, 'int ');
    return Buffer.from(`#line 1 ${JSON.stringify(join(dirname(program), name))}\n${adapted}`);
  };
  return new Map([...files].map(([name, text]) => [name, adapt(name, text)]));
}
