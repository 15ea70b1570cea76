// Compiles a user's own C files into a program for the guest.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readInput } from '../host.ts';
import { Builder } from './builder.ts';
import { linkProgram, type ProgramOptions } from './minnow.ts';
import { patchedSources } from './sources.ts';

const FOLDER = 'program';

/** The sources may include Minnow's headers, the scheduler's calls among them, and the headers beside them. */
export async function compileProgram(
  paths: readonly string[],
  options: Pick<ProgramOptions, 'flags' | 'libc'> = {},
): Promise<Uint8Array> {
  const { tree } = patchedSources();
  const add = (path: string): string => {
    const name = `${FOLDER}/${basename(path)}`;
    tree.set(name, readInput(path));
    return name;
  };
  const sources = paths.map(add);
  for (const folder of new Set(paths.map(dirname))) {
    for (const name of readdirSync(folder)) if (name.endsWith('.h')) add(join(folder, name));
  }
  return Builder.use(tree, {}, (builder) => linkProgram(builder, paths.join(' '), sources, options));
}
