// What the compiler reads for each C file of the kernel, MM and FS.
import { posix } from 'node:path';
import { originAt } from './text.ts';
import type { Directive, Token } from './tokens.ts';
import type { Workspace } from './workspace.ts';

/** The programs that make up the system. Each is linked from the C files in its folder. */
export const PROGRAM_FOLDERS = ['src/kernel', 'src/mm', 'src/fs'];

export function sourcesOf(workspace: Workspace, folder: string): string[] {
  return workspace.paths().filter((path) => posix.dirname(path) === folder && path.endsWith('.c'));
}

/** The file that an #include in `path` means, if the tree has it. */
export function includedFile(workspace: Workspace, path: string, { args }: Directive): string | undefined {
  const [, quote, header = ''] = /^(["<])(.+)[">]$/.exec(args.map(({ text }) => text).join('')) ?? [];
  const folders = quote === '"' ? [posix.dirname(path), 'include'] : ['include'];
  const candidates = header.startsWith('/')
    ? [posix.relative('/usr', header)]
    : folders.map((folder) => posix.join(folder, header));
  return candidates.find((candidate) => workspace.has(candidate));
}

/** The files that the compiler reads for one C file, each after those that it includes. */
export function unitOf(workspace: Workspace, path: string, seen = new Set<string>()): string[] {
  if (seen.has(path)) return [];
  seen.add(path);
  const included = workspace
    .parse(path)
    .directives.flatMap(
      (directive) => (directive.name === 'include' && includedFile(workspace, path, directive)) || [],
    );
  return [...included.flatMap((header) => unitOf(workspace, header, seen)), path];
}

/** Tells the tokens of a file that patches wrote from those that were there before. */
export function additionsTo(workspace: Workspace, path: string): (token: Token) => boolean {
  if (!workspace.changed.has(path)) return () => false;
  const lines = workspace.lines(path);
  const oldLines = new Set(workspace.original(path).map(({ origin }) => origin));
  return ({ start }) => !oldLines.has(originAt(lines, start));
}
