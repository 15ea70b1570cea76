// Compiles a user's own C files into a program for the guest.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readInput } from '../host.ts';
import { Builder, type BuildOptions } from './builder.ts';
import { linkProgram, type ProgramOptions } from './minnow.ts';
import { patchedSources, type SourceChoice } from './sources.ts';
import { studentSources } from './student-source.ts';

const FOLDER = 'program';

/** The headers then declare what src/hosted/ adds to the library, floating point in software among it. */
const HOSTED = ['-fhosted', '-fno-builtin', '-Xclang', '-msoft-float', '-mlong-double-64'];
/** What MINIX's own compiler lets pass. Without optimisation an empty loop stays, and takes time. */
const STUDENT_DIALECT = [...HOSTED, '-std=gnu99', '-O0', '-fwrapv', '-D_MINIX=', '-Wno-everything'];
/** These few point at real faults. They never stop the build. */
const STUDENT_WARNINGS = ['-Wformat', '-Wno-format-security', '-Wuninitialized'];

type Listeners = Pick<BuildOptions, 'onProgress' | 'onWarning'>;
export type StudentProgramOptions = SourceChoice & Listeners;

/** The sources may include Minnow's headers, the scheduler's calls among them, and the headers beside them. */
export async function compileProgram(
  paths: readonly string[],
  { onProgress, onWarning, ...options }: Pick<ProgramOptions, 'flags' | 'libc'> & Listeners = {},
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
  return Builder.use(tree, { onProgress, onWarning }, (builder) =>
    linkProgram(builder, paths.join(' '), sources, options),
  );
}

/** Compiles one file of old-style C against the headers of Minnow with these patches. */
export async function compileStudentProgram(
  path: string,
  { onProgress, onWarning, ...choice }: StudentProgramOptions = {},
): Promise<Uint8Array> {
  const { tree } = patchedSources(choice);
  for (const [name, bytes] of studentSources(path)) tree.set(`${FOLDER}/${name}`, bytes);
  return Builder.use(tree, { onProgress, onWarning }, async (builder) => {
    const [own, hosted, library] = await Promise.all([
      builder.compile([`${FOLDER}/${basename(path)}`], [...STUDENT_DIALECT, ...STUDENT_WARNINGS]),
      builder.compile(builder.sourcesIn('src/hosted'), HOSTED),
      builder.compile(builder.sourcesIn('src/lib')),
    ]);
    // The first definition wins, so a program may have a usage() or a rand() of its own.
    const objects = [...own, ...hosted];
    const flags = ['--allow-multiple-definition'];
    return builder.link({ name: path, script: 'src/lib/program.ld', objects, library, flags, format: 'a.out' });
  });
}
