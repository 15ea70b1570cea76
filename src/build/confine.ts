// Keeps the tools inside the source tree when they work on a user's files, which may be a stranger's.
//
// The preprocessor sees a file system that holds only the step's inputs. The assembler bypasses that, and its macros
// can spell any directive, so it runs apart and cannot open files. The linker's script has no macros, and is checked.
import { BuildError } from '../errors.ts';
import type { Artifact } from './cache.ts';
import { placesOf } from './includes.ts';

const READS_FILES = /\b(INCLUDE|INPUT|GROUP|STARTUP|SEARCH_DIR|OUTPUT)\b/;
const FILE_DIRECTIVE = /^([ \t]*(?:[\w.$]+:[ \t]*)?)\.(incbin|include)[ \t]*"([^"\n]+)"/gim;
const ASSEMBLY_BYTES = 16 << 20;

export function checkTreePath(path: string): void {
  if (path.split(/[\\/]/).some((part) => part === '' || part === '..') || /^[-@]|[:\0]/.test(path)) {
    throw new BuildError(`${JSON.stringify(path)} cannot be the name of a file in the source tree`);
  }
}

/** For clang's -ivfsoverlay. */
export function overlayOf(paths: Iterable<string>): string {
  const roots = [...paths].map((name) => ({ type: 'file', name, 'external-contents': name }));
  return JSON.stringify({ version: 0, 'redirecting-with': 'redirect-only', 'use-external-names': false, roots });
}

export function checkLinkerScript(path: string, bytes: Uint8Array): void {
  const command = READS_FILES.exec(Buffer.from(bytes).toString('latin1'))?.[1];
  if (command) throw new BuildError(`${path} has the word ${command}, but a linker script may not name other files`);
}

/** Puts the tree's files in place of the directives that plainly name them. The assembler fails on all others. */
export function withFilesInlined(assembly: Buffer, source: string, inputs: ReadonlyMap<string, Artifact>): Buffer {
  let room = ASSEMBLY_BYTES;
  const inline = (text: string, within: readonly string[]): string =>
    text.replace(FILE_DIRECTIVE, (whole, before: string, directive: string, name: string) => {
      const path = placesOf(source, name).find((place) => inputs.has(place)) ?? '';
      const bytes = inputs.get(path)?.bytes;
      if (!bytes || within.includes(path)) return whole;
      room -= whole.length + bytes.length;
      if (room < 0) throw new BuildError(`cannot compile ${source}: it includes too much`);
      if (directive.toLowerCase() === 'incbin') return `${before}.byte ${bytes.join()}`;
      return `${before}${inline(Buffer.from(bytes).toString('latin1'), [...within, path])}\n`;
    });
  return Buffer.from(inline(assembly.toString('latin1'), []), 'latin1');
}
