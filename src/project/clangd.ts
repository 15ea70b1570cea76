// What clangd, and so most editors, need to find a definition in MINIX's sources.
import { resolve } from 'node:path';
import type { SourceTree } from '../patch/types.ts';

/** The headers choose the processor and the sizes of types by these, which the guest's compiler defines by itself. */
const FLAGS = [
  ...['-xc', '-std=gnu89', '--target=i386-unknown-none', '-nostdinc', '-fno-builtin', '-w', '-ferror-limit=0'],
  ...['-D__ACK__', '-D__minix', '-D__i386', '-D_EM_WSIZE=4', '-D_EM_PSIZE=4', '-D_EM_LSIZE=4', '-D_EM_SSIZE=2'],
  '-Iinclude',
];

export function editorFiles(folder: string, tree: SourceTree): [path: string, contents: string][] {
  const commands = [...tree.keys()]
    .filter((path) => /^src\/(kernel|mm|fs)\/[^/]+\.c$/.test(path))
    .map((file) => JSON.stringify({ directory: resolve(folder), file, arguments: ['cc', ...FLAGS, file] }));
  return [
    // This one lists the files to index, so that a jump can lead into another .c file. Its paths must be absolute.
    ['compile_commands.json', `[\n${commands.join(',\n')}\n]\n`],
    // A clone has only this one, which still leads into every header.
    ['compile_flags.txt', `${FLAGS.join('\n')}\n`],
  ];
}
